//! A proposal must leave a policy that can be met, by keys that somebody holds.

use stile_interface::{
    ApprovalErrors::OwnerNotFound,
    IAccountRecovery::MissingCosignature,
    IPolicyInternal::Rehearsed,
    PolicyErrors::{DuplicateFactor, HookFailed, KeyMismatch, NotAHook, ThresholdUnreachable},
    ProofErrors::{InvalidSignature, MalformedSignature},
};

use crate::support::*;

fn unsigned(index: u8) -> MissingCosignature {
    MissingCosignature { index: U256::from(index) }
}

#[tokio::test]
async fn a_proposal_is_refused_without_the_signature_of_each_new_factor() {
    let world = World::new().await;
    let (wallet, keys) = Wallet::usual(&world).await;
    let (one, two, stranger) = (world.ecdsa(), world.passkey(), world.ecdsa());
    let change = Change { addSecond: vec![one.factor(), two.factor()], ..Change::default() };
    let propose = async |newcomers: &[&dyn Approver]| {
        wallet.propose(Role::First, change.clone(), &[&keys.passkey], newcomers).await
    };

    assert_fails(propose(&[]).await, unsigned(0));
    assert_fails(propose(&[&two]).await, unsigned(0));
    assert_fails(propose(&[&one]).await, unsigned(1));
    assert_fails(propose(&[&stranger.at(Seat::Factor(0)), &two]).await, InvalidSignature {});
    propose(&[&one, &two]).await.unwrap();

    wallet.assert_belongs_to(&keys.both()).await;
}

#[tokio::test]
async fn a_proposal_is_refused_without_the_signature_of_a_new_hooks_key() {
    let world = World::new().await;
    let ((wallet, keys), new) = (Wallet::hooked(&world).await, world.hook_key());
    let propose = async |newcomers: &[&dyn Approver]| {
        wallet.propose(Role::First, new_hook_key(&new), &[&keys.passkey], newcomers).await
    };

    assert_fails(propose(&[]).await, unsigned(0));
    assert_fails(propose(&[&keys.hook]).await, unsigned(0));
    propose(&[&new]).await.unwrap();

    // The rehearsal installed the new key, and left no trace of it.
    wallet.assert_belongs_to(&keys.both_hooked()).await;
}

#[tokio::test]
async fn surplus_and_misplaced_cosignatures_are_malformed() {
    let world = World::new().await;
    let (wallet, keys) = Wallet::usual(&world).await;
    let (key, hook) = (world.ecdsa(), world.hook_key());
    let install = Change { addHooks: vec![hook.installation()], ..Change::default() };
    let cases = [
        (Change::default(), key.at(Seat::Factor(0))),
        (Change::default(), hook.at(Seat::Hook(0))),
        (install, hook.at(Seat::Hook(1))),
    ];

    for (change, newcomer) in cases {
        let attempt = wallet.propose(Role::First, change, &[&keys.passkey], &[&newcomer]).await;
        expect_error::<MalformedSignature>(attempt);
    }
}

#[tokio::test]
async fn a_provider_a_contract_and_a_factor_whose_window_lies_ahead_can_cosign() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::usual(&world).await;
    let (validator, contract, later) =
        (world.validator().await, world.contract_key(), world.ecdsa());
    let locked = Factor { validAfter: world.now().await + DAY, ..later.factor() };
    let change = Change {
        addSecond: vec![validator.factor(), contract.factor(), locked],
        ..keys.replace_second(Factor::default())
    };

    let newcomers: [&dyn Approver; 3] = [&validator, &contract, &later];
    let pending = wallet.propose(Role::First, change, &[&keys.passkey], &newcomers).await.unwrap();
    wallet.wait_and_finish(&pending).await.unwrap();

    wallet.assert_belongs_to(&[&keys.passkey, &contract]).await;
}

#[tokio::test]
async fn a_change_that_could_not_be_applied_is_refused_when_it_is_proposed() {
    let world = World::new().await;
    let (wallet, keys) = Wallet::usual(&world).await;
    let propose = async |change, newcomers: &[&dyn Approver]| {
        wallet.propose(Role::Second, change, &[&keys.second], newcomers).await
    };
    let remove = |id, factor| Change { remove: vec![removal(id, factor)], ..Change::default() };

    let no_owner = propose(remove(FIRST_ID, keys.passkey.factor()), &[]).await;
    assert_fails(no_owner, ThresholdUnreachable { role: 0, threshold: 1 });
    let wrong_key = propose(remove(FIRST_ID, keys.second.factor()), &[]).await;
    assert_fails(wrong_key, KeyMismatch { id: FIRST_ID, key: keys.second.factor().key });
    let unknown = propose(remove(9, keys.second.factor()), &[]).await;
    assert_fails(unknown, OwnerNotFound { id: U256::from(9) });
    let both_roles = propose(addition(Role::First, keys.second.factor()), &[&keys.second]).await;
    assert_fails(both_roles, DuplicateFactor { existingId: SECOND_ID });
}

#[tokio::test]
async fn neither_an_empty_address_nor_a_lying_hook_passes_the_rehearsal() {
    let world = World::new().await;
    let (wallet, keys) = Wallet::usual(&world).await;
    let propose = async |hook| {
        let new = HookKey { hook, key: world.ecdsa() };
        let change = Change { addHooks: vec![new.installation()], ..Change::default() };
        wallet.propose(Role::First, change, &[&keys.passkey], &[&new]).await
    };

    let hook = world.address();
    assert_fails(propose(hook).await, NotAHook { hook });
    let hook = world.deploy_solidity(MOCKS, "LyingHook", ()).await;
    assert_fails(propose(hook).await, HookFailed { hook, reason: Rehearsed::SELECTOR.into() });
}
