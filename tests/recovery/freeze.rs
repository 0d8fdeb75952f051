//! One factor locks the account for a week.

use stile_interface::{
    ApprovalErrors::{AccountFrozen, DeadlinePassed, OwnerNotFound, WrongNonce},
    IAccountRecovery::{
        FreezeAlreadyUsed, FreezeRearmed, Frozen, NotFrozen, Unfrozen, rearmFreezeCall,
    },
    IAccountSessions::SessionNotFound,
    ProofErrors::InvalidSignature,
};

use crate::support::*;

#[tokio::test]
async fn a_frozen_account_refuses_every_approval_still_receives_funds_and_thaws_by_itself() {
    let Some(world) = World::on_devnet().await else { return };
    let loan = Loan::new(&world).await;
    let (wallet, owner) = (&loan.wallet, loan.keys.both());
    let (hash, thaws_at) = (world.seed(), world.now().await + 7 * DAY);
    let message = wallet.sign_hash(hash, &owner).await.unwrap();
    let payment = [call::transfer(loan.payee, milli(10))];

    let receipt = wallet.freeze(&loan.keys.second).await.unwrap();
    world.advance_to(thaws_at - 1).await;

    assert_eq!(events::<Frozen>(receipt.logs(), wallet.address())[0].thawsAt, thaws_at);
    assert_refused(wallet.run(&payment, &owner).await, AccountFrozen { thawsAt: thaws_at });
    assert_refused(loan.run(&payment).await, AccountFrozen { thawsAt: thaws_at });
    assert_fails(wallet.relay(&payment, &owner).await, AccountFrozen { thawsAt: thaws_at });
    assert!(!wallet.is_valid_signature(hash, &message).await.unwrap());
    world.fund(wallet.address(), milli(5)).await;
    let nft = world.erc721().await;
    let mint = stile_tests::mocks::IMockERC721::mintCall { to: wallet.address(), id: U256::ONE };
    world.send(nft, &mint).await;
    assert_eq!(wallet.balance().await.unwrap(), ETHER + milli(5));

    world.advance(1).await;
    wallet.run(&payment, &owner).await.unwrap().executed().unwrap();
    loan.run(&payment).await.unwrap().executed().unwrap();
    wallet.relay(&payment, &owner).await.unwrap();
    assert!(wallet.is_valid_signature(hash, &message).await.unwrap());
    assert_eq!(world.balance(loan.payee).await, milli(30));
    wallet.assert_spent(milli(30) - milli(5)).await;
}

#[tokio::test]
async fn the_account_thaws_in_the_same_second_under_entry_point_0_8() {
    let Some(world) = World::on_devnet().await else { return };
    let keys = Keys::new(&world);
    let config = Config { entryPoint: EntryPoint::V08.address(), ..keys.config() };
    let (wallet, thaws_at) = (Wallet::open(&world, config).await, world.now().await + 7 * DAY);
    wallet.freeze(&keys.second).await.unwrap();

    world.advance_to(thaws_at - 1).await;
    assert_refused(wallet.drain(&keys.both()).await, AccountFrozen { thawsAt: thaws_at });
    world.advance(1).await;

    wallet.assert_belongs_to(&keys.both()).await;
}

#[tokio::test]
async fn a_freeze_stops_operations_that_its_own_bundle_has_validated() {
    let Some(world) = World::on_devnet().await else { return };
    let (loan, courier) = (Loan::new(&world).await, world.ecdsa());
    let (wallet, thaws_at) = (&loan.wallet, world.now().await + FREEZE_DURATION);
    let freeze = wallet.sign_freeze(world.deadline().await, &loan.keys.second).await.unwrap();
    let freeze = [Call { target: freeze.to, value: U256::ZERO, data: freeze.data }];
    let other = world.account(config([courier.factor()])).await;
    let payment = [call::transfer(loan.payee, milli(10))];
    let bundle = [
        &world.operation(&other, &freeze, &[&courier]).await,
        &world.operation(wallet, &payment, &loan.keys.both()).await,
        &loan.payment(milli(10), |operation| operation.nonce += U256::ONE).await,
    ];

    let outcomes = world.try_bundle(&bundle).await.unwrap();

    for outcome in outcomes.into_iter().skip(1) {
        assert_reverted(wallet.book(Ok(outcome)), AccountFrozen { thawsAt: thaws_at });
    }
    loan.assert_paid(U256::ZERO).await;
}

#[tokio::test]
async fn any_one_factor_or_guardian_freezes_and_nobody_else() {
    let world = World::new().await;
    let (keys, stranger) = (Keys::new(&world), world.ecdsa());
    let config = Config { hooks: vec![keys.hook.installation()], ..keys.config() };
    let wallet = Wallet::open(&world, config).await;
    let policy: [&dyn Approver; 3] = [&keys.passkey, &keys.second, &keys.hook];

    assert_fails(wallet.freeze(&stranger.at(Seat::Factor(SECOND_ID))).await, InvalidSignature {});
    let unknown = OwnerNotFound { id: U256::from(9) };
    assert_fails(wallet.freeze(&stranger.at(Seat::Factor(9))).await, unknown);
    let no_factor = ApprovalErrors::SurplusHookSignature { index: 0 };
    assert_fails(wallet.freeze(&keys.hook).await, no_factor);

    for freezer in [policy[0], policy[1], &keys.guardians[1]] {
        wallet.freeze(freezer).await.unwrap();
        expect_error::<AccountFrozen>(wallet.relay(&[], &policy).await);
        wallet.unfreeze(Change::default(), true, &policy).await.unwrap();
    }
    wallet.assert_belongs_to(&policy).await;
}

#[tokio::test]
async fn only_the_full_policy_unfreezes_and_it_drops_the_stolen_factor_in_the_same_step() {
    let world = World::new().await;
    let ((wallet, keys), new) = (Wallet::usual(&world).await, world.passkey());
    let change = keys.replace_passkey(new.factor());
    assert_fails(wallet.unfreeze(change.clone(), true, &keys.both()).await, NotFrozen {});
    wallet.freeze(&keys.passkey).await.unwrap();
    let unfreeze =
        async |approvers: &[&dyn Approver]| wallet.unfreeze(change.clone(), true, approvers).await;

    assert_fails(unfreeze(&[&keys.passkey]).await, missing(Role::Second));
    assert_fails(unfreeze(&[&keys.second]).await, missing(Role::First));
    assert_fails(unfreeze(&[&keys.guardians[0]]).await, unwanted(Role::Guardian));
    let receipt = unfreeze(&keys.both()).await.unwrap();

    assert_eq!(events::<Unfrozen>(receipt.logs(), wallet.address()).len(), 1);
    let stolen = keys.passkey.at(Seat::Factor(FIRST_ID));
    assert_fails(wallet.freeze(&stolen).await, OwnerNotFound { id: U256::ZERO });
    wallet.assert_belongs_to(&[&new, &keys.second]).await;
}

#[tokio::test]
async fn the_freeze_stays_used_until_the_full_policy_rearms_it() {
    let world = World::new().await;
    let (wallet, keys) = Wallet::usual(&world).await;
    wallet.freeze(&keys.second).await.unwrap();
    wallet.unfreeze(Change::default(), false, &keys.both()).await.unwrap();
    assert_fails(wallet.freeze(&keys.guardians[0]).await, FreezeAlreadyUsed {});
    assert!(!wallet.recovery_status().await.unwrap().canFreeze);

    let receipt = wallet.set(&rearmFreezeCall {}, &keys.both()).await.unwrap();

    assert_eq!(events::<FreezeRearmed>(receipt.logs(), wallet.address()).len(), 1);
    wallet.freeze(&keys.guardians[0]).await.unwrap();
}

#[tokio::test]
async fn a_freeze_and_its_end_each_hold_once_until_their_deadlines() {
    let Some(world) = World::on_devnet().await else { return };
    let ((wallet, keys), now) = (Wallet::usual(&world).await, world.now().await);
    let late = || DeadlinePassed { deadline: now - 1 };
    let stale =
        |nonce: u8| WrongNonce { nonce: U256::from(nonce), expected: U256::from(nonce + 2) };
    let sign_freeze = async |deadline| wallet.sign_freeze(deadline, &keys.second).await.unwrap();
    let sign_unfreeze = async |deadline| {
        wallet.sign_unfreeze(Change::default(), true, deadline, &keys.both()).await.unwrap()
    };

    assert_fails(world.try_submit(sign_freeze(now - 1).await).await, late());
    let freeze = sign_freeze(now).await;
    world.submit(freeze.clone()).await;
    assert_fails(world.try_submit(sign_unfreeze(now - 1).await).await, late());
    let unfreeze = sign_unfreeze(now).await;
    world.submit(unfreeze.clone()).await;

    assert_fails(world.try_submit(freeze).await, stale(0));
    wallet.freeze(&keys.second).await.unwrap();
    assert_fails(world.try_submit(unfreeze).await, stale(1));
}

#[tokio::test]
async fn recovery_goes_on_while_the_account_is_frozen_and_does_not_thaw_it() {
    let Some(world) = World::on_devnet().await else { return };
    let ((wallet, keys), new) = (Wallet::usual(&world).await, world.ecdsa());
    let thaws_at = world.now().await + FREEZE_DURATION;
    wallet.freeze(&keys.passkey).await.unwrap();
    let propose = async || {
        let change = keys.replace_second(new.factor());
        wallet.propose(Role::First, change, &[&keys.passkey], &[&new]).await.unwrap()
    };

    wallet.veto(propose().await.hash, &[&keys.second]).await.unwrap();
    wallet.wait_and_finish(&propose().await).await.unwrap();

    assert_refused(wallet.drain(&[&keys.passkey, &new]).await, AccountFrozen { thawsAt: thaws_at });
    world.advance_to(thaws_at).await;
    assert_fails(
        wallet.unfreeze(Change::default(), true, &[&keys.passkey, &new]).await,
        NotFrozen {},
    );
    wallet.assert_belongs_to(&[&keys.passkey, &new]).await;
}

#[tokio::test]
async fn unfreezing_does_not_wake_a_stolen_session_key() {
    let world = World::new().await;
    let loan = Loan::new(&world).await;
    loan.wallet.freeze(&loan.keys.second).await.unwrap();

    loan.wallet.unfreeze(Change::default(), true, &loan.keys.both()).await.unwrap();

    assert_refused(loan.pay(milli(1)).await, SessionNotFound { id: loan.id });
    loan.assert_paid(U256::ZERO).await;
}
