//! What a key started does not outlive that key.

use stile_interface::{
    ApprovalErrors::InvalidSigner,
    IAccountSettings::{changePolicyCall, scheduleHookRemovalCall},
    IAccountUpgrades::{getScheduledUpgradeCall, scheduleUpgradeCall},
    ICrypto2FAHook::{applyChange2FACall, initiateChange2FACall},
    IProviderRegistry::{addValidatorCall, removeValidatorCall},
};

use crate::support::*;

/// Schedules an upgrade and the hook's removal.
async fn start_clocks(wallet: &Wallet<'_>, keys: &Keys) {
    let implementation = wallet.implementation().await.unwrap();
    let calls = [
        wallet.self_call(&scheduleUpgradeCall {
            newImplementation: implementation,
            data: Bytes::new(),
        }),
        wallet.self_call(&scheduleHookRemovalCall { hook: keys.hook.hook }),
    ];
    wallet.relay(&calls, &keys.both_hooked()).await.unwrap();
    assert_eq!(running_clocks(wallet).await, [true; 2]);
}

async fn running_clocks(wallet: &Wallet<'_>) -> [bool; 2] {
    let upgrade = wallet.read(&getScheduledUpgradeCall {}).await.unwrap().readyAt;
    [upgrade != 0, wallet.hooks().await.unwrap()[0].removableAt != 0]
}

#[tokio::test]
async fn replacing_a_factor_stops_the_clocks_and_adding_one_does_not() {
    let world = World::new().await;
    let (wallet, keys) = Wallet::hooked(&world).await;
    let change = async |change| wallet.set(&changePolicyCall { change }, &keys.both_hooked()).await;
    start_clocks(&wallet, &keys).await;

    change(addition(Role::First, world.ecdsa().factor())).await.unwrap();
    assert_eq!(running_clocks(&wallet).await, [true; 2]);
    change(keys.replace_passkey(world.passkey().factor())).await.unwrap();

    assert_eq!(running_clocks(&wallet).await, [false; 2]);
}

#[tokio::test]
async fn a_new_2fa_key_stops_the_clocks() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::hooked(&world).await;
    let initiate = initiateChange2FACall { new2FA: world.address() };
    let owner = keys.both_hooked();
    wallet.relay(&[call::function(keys.hook.hook, &initiate)], &owner).await.unwrap();
    start_clocks(&wallet, &keys).await;
    world.advance(DAY).await;

    wallet.relay(&[call::function(keys.hook.hook, &applyChange2FACall {})], &owner).await.unwrap();

    assert_eq!(running_clocks(&wallet).await, [false; 2]);
}

#[tokio::test]
async fn a_recovery_stops_the_clocks_though_it_removes_nothing() {
    let Some(world) = World::on_devnet().await else { return };
    let ((wallet, keys), new) = (Wallet::hooked(&world).await, world.passkey());
    start_clocks(&wallet, &keys).await;
    let change = addition(Role::First, new.factor());
    let pending = wallet.propose(Role::Second, change, &[&keys.hook], &[&new]).await.unwrap();

    wallet.wait_and_finish(&pending).await.unwrap();

    assert_eq!(running_clocks(&wallet).await, [false; 2]);
}

#[tokio::test]
async fn a_recovery_finishes_only_while_each_validator_that_vouched_for_it_is_one() {
    let Some(world) = World::on_devnet().await else { return };
    let (keys, new) = (Keys::new(&world), world.passkey());
    let validators = [world.validator().await, world.validator().await];
    let guardians = validators.iter().map(ValidatorKey::factor).collect();
    let wallet = Wallet::open(&world, Config { guardians, ..keys.config() }).await;
    let (change, [one, other]) = (keys.replace_passkey(new.factor()), &validators);
    let pending = wallet.propose(Role::Guardian, change, &[one, other], &[&new]).await.unwrap();
    world.advance_to(pending.ready_at).await;

    for key in &validators {
        let Credential::Provider { key, validator } = key.credential() else { unreachable!() };
        world.send(key.provider, &removeValidatorCall { validator }).await;
        assert_fails(wallet.finish(&pending).await, InvalidSigner {});
        world.send(key.provider, &addValidatorCall { validator }).await;
    }

    wallet.finish(&pending).await.unwrap();
    wallet.assert_belongs_to(&[&new, &keys.second]).await;
}

#[tokio::test]
async fn the_validator_of_a_vetoed_proposal_has_no_say_in_the_next() {
    let Some(world) = World::on_devnet().await else { return };
    let (keys, email, new) = (Keys::new(&world), world.validator().await, world.passkey());
    let config = Config { secondFactors: vec![email.factor()], ..keys.config() };
    let wallet = Wallet::open(&world, config).await;
    let change = keys.replace_passkey(new.factor());
    let first = wallet.propose(Role::Second, change.clone(), &[&email], &[&new]).await.unwrap();
    wallet.veto(first.hash, &[&keys.passkey]).await.unwrap();
    let Credential::Provider { key, validator } = email.credential() else { unreachable!() };
    world.send(key.provider, &removeValidatorCall { validator }).await;

    let next = wallet.propose(Role::Guardian, change, &keys.two_guardians(), &[&new]).await;

    wallet.wait_and_finish(&next.unwrap()).await.unwrap();
    assert_eq!(wallet.pending_recovery().await.unwrap(), None);
}
