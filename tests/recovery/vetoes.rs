//! Who may stop a proposal that the factors made.

use stile_interface::{
    ApprovalErrors::{DeadlinePassed, HookRefused, OutsideWindow, SurplusHookSignature},
    IAccountRecovery::{HookAsksForNoKey, ProposalNotPending, RecoveryCancelled},
    ProofErrors::InvalidSignature,
};

use crate::support::*;

async fn propose(wallet: &Wallet<'_>, role: Role, proposers: &[&dyn Approver]) -> B256 {
    wallet.propose(role, Change::default(), proposers, &[]).await.unwrap().hash
}

#[tokio::test]
async fn any_one_key_of_the_role_vetoes_whatever_its_threshold_and_so_does_the_full_policy() {
    let world = World::new().await;
    let (keys, third) = (Keys::new(&world), world.ecdsa());
    let mut config = Config { hooks: vec![keys.hook.installation()], ..keys.config() };
    config.secondFactors.push(third.factor());
    config.thresholds.second = 2;
    let wallet = Wallet::open(&world, config).await;
    let everyone: &[&dyn Approver] = &[&keys.passkey, &keys.second, &third, &keys.hook];

    for vetoers in [&everyone[1..2], &everyone[2..3], &everyone[3..], everyone] {
        let hash = propose(&wallet, Role::First, &[&keys.passkey]).await;

        let receipt = wallet.veto(hash, vetoers).await.unwrap();

        assert_eq!(events::<RecoveryCancelled>(receipt.logs(), wallet.address())[0].hash, hash);
        assert_eq!(wallet.pending_recovery().await.unwrap(), None);
    }
}

#[tokio::test]
async fn neither_the_proposing_role_nor_a_guardian_nor_a_stranger_vetoes() {
    let world = World::new().await;
    let (keys, stranger) = (Keys::new(&world), world.hook_key());
    let config = Config { hooks: vec![keys.hook.installation()], ..keys.config() };
    let wallet = Wallet::open(&world, config).await;

    let hash = propose(&wallet, Role::First, &[&keys.passkey]).await;
    assert_fails(wallet.veto(hash, &[&keys.passkey]).await, missing(Role::Second));
    assert_fails(wallet.veto(hash, &[&keys.guardians[0]]).await, unwanted(Role::Guardian));
    let forged = stranger.key.at(Seat::Factor(SECOND_ID));
    assert_fails(wallet.veto(hash, &[&forged]).await, InvalidSignature {});
    assert_fails(wallet.veto(hash, &[&stranger]).await, HookRefused { hook: stranger.hook });
    // An empty place in the list of hooks has no code, so it would approve anything.
    let beyond = stranger.at(Seat::Hook(1));
    assert_fails(wallet.veto(hash, &[&beyond]).await, SurplusHookSignature { index: 1 });

    let hash = propose(&wallet, Role::Second, &[&keys.second, &keys.hook]).await;
    assert_fails(wallet.veto(hash, &[&keys.second]).await, missing(Role::First));
    assert_fails(wallet.veto(hash, &[&keys.hook]).await, missing(Role::First));
    assert_eq!(wallet.recovery_status().await.unwrap().proposal, hash);
}

#[tokio::test]
async fn a_veto_holds_for_one_proposal_until_its_deadline() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::usual(&world).await;
    let (hash, now) = (propose(&wallet, Role::First, &[&keys.passkey]).await, world.now().await);
    let late = wallet.sign_veto(hash, now - 1, &[&keys.second]).await.unwrap();
    let timely = wallet.sign_veto(hash, now, &[&keys.second]).await.unwrap();

    assert_fails(world.try_submit(late).await, DeadlinePassed { deadline: now - 1 });
    world.submit(timely.clone()).await;
    assert_fails(world.try_submit(timely.clone()).await, ProposalNotPending { hash });
    propose(&wallet, Role::First, &[&keys.passkey]).await;
    assert_fails(world.try_submit(timely).await, ProposalNotPending { hash });
}

#[tokio::test]
async fn an_expired_factor_neither_proposes_vetoes_nor_freezes() {
    let Some(world) = World::on_devnet().await else { return };
    let (keys, expired, until) = (Keys::new(&world), world.ecdsa(), world.now().await - 1);
    let mut config = keys.config();
    config.secondFactors.push(Factor { validUntil: until, ..expired.factor() });
    let wallet = Wallet::open(&world, config).await;
    let hash = propose(&wallet, Role::First, &[&keys.passkey]).await;
    let over = || OutsideWindow { validAfter: 0, validUntil: until };

    assert_fails(wallet.propose(Role::Second, Change::default(), &[&expired], &[]).await, over());
    assert_fails(wallet.veto(hash, &[&expired]).await, over());
    assert_fails(wallet.freeze(&expired).await, over());
}

#[tokio::test]
async fn a_factor_that_is_locked_until_later_can_already_veto() {
    let Some(world) = World::on_devnet().await else { return };
    let (keys, after) = (Keys::new(&world), world.now().await + 365 * DAY);
    let locked = Factor { validAfter: after, ..keys.second.factor() };
    let wallet =
        Wallet::open(&world, Config { secondFactors: vec![locked], ..keys.config() }).await;

    let thiefs = propose(&wallet, Role::First, &[&keys.passkey]).await;
    wallet.veto(thiefs, &[&keys.second]).await.unwrap();
    let guardians = propose(&wallet, Role::Guardian, &keys.two_guardians()).await;
    wallet.veto(guardians, &keys.both()).await.unwrap();

    assert_eq!(wallet.pending_recovery().await.unwrap(), None);
    let early = wallet.propose(Role::Second, Change::default(), &[&keys.second], &[]).await;
    assert_fails(early, OutsideWindow { validAfter: after, validUntil: 0 });
    wallet.assert_spent(U256::ZERO).await;
}

#[tokio::test]
async fn a_hook_that_approves_anything_lets_no_stranger_propose_or_veto() {
    let world = World::new().await;
    let keys = Keys::new(&world);
    let hook = world.deploy_solidity("KeylessHook.sol", "KeylessHook", ()).await;
    let stranger = HookKey { hook, ..world.hook_key() };
    let config = Config { hooks: vec![stranger.installation()], ..keys.hooked_config() };
    let wallet = Wallet::open(&world, config).await;

    let takeover = wallet.propose(Role::Second, Change::default(), &[&stranger], &[]).await;
    assert_fails(takeover, HookAsksForNoKey {});
    let hash = propose(&wallet, Role::First, &[&keys.passkey]).await;
    assert_fails(wallet.veto(hash, &[&stranger]).await, HookAsksForNoKey {});

    wallet.assert_belongs_to(&[&keys.passkey, &stranger]).await;
}
