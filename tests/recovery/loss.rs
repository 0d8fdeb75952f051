//! A factor is lost, and the funds are not.

use stile_interface::{
    ApprovalErrors::{HookRefused, OwnerNotFound, ProviderUnavailable},
    IAccountRecovery::{RecoveryFinished, RecoveryProposed},
};

use crate::support::*;

#[tokio::test]
async fn the_passkey_alone_replaces_a_lost_2fa_key() {
    let Some(world) = World::on_devnet().await else { return };
    let ((wallet, keys), new) = (Wallet::hooked(&world).await, world.hook_key());

    let pending = wallet.propose(Role::First, new_hook_key(&new), &[&keys.passkey], &[&new]).await;
    let pending = pending.unwrap();
    assert_eq!(pending.ready_at, world.now().await + u64::from(DELAYS.byFirst));
    assert_refused(wallet.drain(&[&keys.passkey, &new]).await, HookRefused { hook: new.hook });
    wallet.wait_and_finish(&pending).await.unwrap();

    assert_refused(wallet.drain(&keys.both_hooked()).await, HookRefused { hook: new.hook });
    wallet.assert_belongs_to(&[&keys.passkey, &new]).await;
}

#[tokio::test]
async fn the_passkey_alone_replaces_a_lost_second_factor_under_either_entry_point() {
    let Some(world) = World::on_devnet().await else { return };
    for entry_point in EntryPoint::ALL {
        let (keys, new) = (Keys::new(&world), world.ecdsa());
        let config = Config { entryPoint: entry_point.address(), ..keys.config() };
        let wallet = Wallet::open(&world, config).await;

        let change = keys.replace_second(new.factor());
        let pending = wallet.propose(Role::First, change, &[&keys.passkey], &[&new]).await.unwrap();
        wallet.wait_and_finish(&pending).await.unwrap();

        let old = keys.second.at(Seat::Factor(SECOND_ID));
        let gone = OwnerNotFound { id: U256::from(SECOND_ID) };
        assert_refused(wallet.drain(&[&keys.passkey, &old]).await, gone);
        wallet.assert_belongs_to(&[&keys.passkey, &new]).await;
    }
}

#[tokio::test]
async fn a_hook_that_always_reverts_cannot_block_its_own_replacement() {
    let Some(world) = World::on_devnet().await else { return };
    let (keys, new) = (Keys::new(&world), world.hook_key());
    let hook = world.deploy_solidity(MOCKS, "BrokenHook", ()).await;
    let broken = HookKey { hook, key: world.ecdsa() };
    let config = Config { hooks: vec![broken.installation()], ..keys.hooked_config() };
    let wallet = Wallet::open(&world, config).await;
    assert_refused(wallet.drain(&[&keys.passkey, &broken]).await, HookRefused { hook });

    let change = Change { removeHooks: vec![hook], ..new_hook_key(&new) };
    let pending = wallet.propose(Role::First, change, &[&keys.passkey], &[&new]).await.unwrap();
    wallet.wait_and_finish(&pending).await.unwrap();

    assert_eq!(wallet.policy().await.unwrap().hooks, [new.hook]);
    wallet.assert_belongs_to(&[&keys.passkey, &new]).await;
}

#[tokio::test]
async fn the_passkey_alone_replaces_a_provider_that_has_gone_away() {
    let Some(world) = World::on_devnet().await else { return };
    let (keys, new) = (Keys::new(&world), world.ecdsa());
    let provider = world.deploy_solidity(MOCKS, "VanishingProvider", ()).await;
    let validator = world.validator_at(provider, world.ecdsa()).await;
    let config = Config { secondFactors: vec![validator.factor()], ..keys.config() };
    let wallet = Wallet::open(&world, config).await;
    wallet.relay(&[], &[&keys.passkey, &validator]).await.unwrap();
    world.send(provider, &vanishCall {}).await;
    let attempt = wallet.relay(&[], &[&keys.passkey, &validator]).await;
    assert_fails(attempt, ProviderUnavailable { provider });

    let remove = vec![removal(SECOND_ID, validator.factor())];
    let change = Change { remove, ..addition(Role::Second, new.factor()) };
    let pending = wallet.propose(Role::First, change, &[&keys.passkey], &[&new]).await.unwrap();
    wallet.wait_and_finish(&pending).await.unwrap();

    wallet.assert_belongs_to(&[&keys.passkey, &new]).await;
}

#[tokio::test]
async fn the_second_factor_replaces_a_lost_passkey() {
    let Some(world) = World::on_devnet().await else { return };
    let ((wallet, keys), new) = (Wallet::usual(&world).await, world.passkey());
    let (change, deadline) = (keys.replace_passkey(new.factor()), world.deadline().await);
    let ready_at = world.now().await + u64::from(DELAYS.bySecond);

    let signed =
        wallet.sign_proposal(Role::Second, change, deadline, &[&keys.second], &[&new]).await;
    let proposed = world.submit(signed.unwrap()).await;
    let pending = wallet.pending_recovery().await.unwrap().unwrap();
    let finished = wallet.wait_and_finish(&pending).await.unwrap();

    let event = &events::<RecoveryProposed>(proposed.logs(), wallet.address())[0];
    assert_eq!((event.hash, event.role, event.readyAt), (pending.hash, 1, ready_at));
    assert_eq!(events::<RecoveryFinished>(finished.logs(), wallet.address())[0].hash, pending.hash);
    let old = keys.passkey.at(Seat::Factor(FIRST_ID));
    assert_refused(wallet.drain(&[&old, &keys.second]).await, OwnerNotFound { id: U256::ZERO });
    wallet.assert_belongs_to(&[&new, &keys.second]).await;
}

#[tokio::test]
async fn the_2fa_key_replaces_a_lost_passkey() {
    let Some(world) = World::on_devnet().await else { return };
    let ((wallet, keys), new) = (Wallet::hooked(&world).await, world.passkey());

    let change = keys.replace_passkey(new.factor());
    let pending = wallet.propose(Role::Second, change, &[&keys.hook], &[&new]).await.unwrap();
    wallet.wait_and_finish(&pending).await.unwrap();

    wallet.assert_belongs_to(&[&new, &keys.hook]).await;
}

#[tokio::test]
async fn two_of_three_guardians_of_any_kind_replace_a_lost_passkey() {
    let Some(world) = World::on_devnet().await else { return };
    let (passkey, address) = (world.passkey(), world.ecdsa());
    let (validator, contract) = (world.validator().await, world.contract_key());
    let cases: [(_, [&dyn Approver; 2]); 2] = [
        ([passkey.factor(), address.factor(), contract.factor()], [&passkey, &address]),
        ([address.factor(), validator.factor(), contract.factor()], [&validator, &contract]),
    ];
    for (guardians, two) in cases {
        let (keys, new) = (Keys::new(&world), world.passkey());
        let wallet =
            Wallet::open(&world, Config { guardians: guardians.to_vec(), ..keys.config() }).await;

        let change = keys.replace_passkey(new.factor());
        let pending = wallet.propose(Role::Guardian, change, &two, &[&new]).await.unwrap();
        assert_eq!(pending.ready_at, world.now().await + u64::from(DELAYS.byGuardians));
        wallet.wait_and_finish(&pending).await.unwrap();

        wallet.assert_belongs_to(&[&new, &keys.second]).await;
    }
}

#[tokio::test]
async fn guardians_replace_the_passkey_and_the_2fa_key_together() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::hooked(&world).await;
    let (passkey, hook) = (world.passkey(), world.hook_key());
    let Change { remove, addFirst, .. } = keys.replace_passkey(passkey.factor());
    let change = Change { remove, addFirst, ..new_hook_key(&hook) };

    let pending =
        wallet.propose(Role::Guardian, change, &keys.two_guardians(), &[&passkey, &hook]).await;
    wallet.wait_and_finish(&pending.unwrap()).await.unwrap();

    wallet.assert_belongs_to(&[&passkey, &hook]).await;
}
