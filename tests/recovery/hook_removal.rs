//! A hook leaves after a day, whichever way it is asked to.

use stile_interface::{
    CallErrors::NotEnoughGas,
    IAccountSettings::{changePolicyCall, scheduleHookRemovalCall, uninstallHookCall},
    PolicyErrors::{HookNotFound, Lapsed, NotReady, NotScheduled},
};

use crate::support::*;

#[tokio::test]
async fn a_hook_is_uninstalled_a_day_after_that_was_scheduled() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::hooked(&world).await;
    let (hook, owner, ready_at) = (keys.hook.hook, keys.both_hooked(), world.now().await + DAY);
    let uninstall = async || wallet.book(wallet.uninstall_hook(&world.sender, hook, &owner).await);
    assert_fails(uninstall().await, NotScheduled {});

    wallet.book(wallet.schedule_hook_removal(&world.sender, hook, &owner).await).unwrap();
    assert_eq!(wallet.hooks().await.unwrap(), [HookInfo { hook, removableAt: ready_at }]);
    world.advance_to(ready_at - 1).await;
    assert_fails(uninstall().await, NotReady { readyAt: ready_at });
    world.advance(1).await;
    uninstall().await.unwrap();

    assert_eq!(wallet.hook_key().await.unwrap(), None);
    wallet.assert_belongs_to(&[&keys.passkey]).await;
}

#[tokio::test]
async fn a_removal_that_was_cancelled_or_has_lapsed_is_refused() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::hooked(&world).await;
    let (hook, owner) = (keys.hook.hook, keys.both_hooked());

    wallet.set(&scheduleHookRemovalCall { hook }, &owner).await.unwrap();
    world.advance(DAY).await;
    wallet.cancel_hook_removal(&world.sender, hook, &owner).await.unwrap();
    assert_fails(wallet.set(&uninstallHookCall { hook }, &owner).await, NotScheduled {});

    wallet.set(&scheduleHookRemovalCall { hook }, &owner).await.unwrap();
    let ready_at = world.now().await + DAY;
    world.advance_to(ready_at + GRACE).await;
    assert_fails(
        wallet.set(&uninstallHookCall { hook }, &owner).await,
        Lapsed { readyAt: ready_at },
    );

    let hook = world.address();
    assert_fails(wallet.set(&uninstallHookCall { hook }, &owner).await, HookNotFound { hook });
}

#[tokio::test]
async fn neither_installing_it_anew_nor_unfreezing_skips_the_day() {
    let world = World::new().await;
    let (wallet, keys) = Wallet::hooked(&world).await;
    let (change, owner) = (new_hook_key(&world.hook_key()), keys.both_hooked());

    let anew = wallet.set(&changePolicyCall { change: change.clone() }, &owner).await;
    assert_fails(anew, NotScheduled {});
    wallet.freeze(&keys.passkey).await.unwrap();
    assert_fails(wallet.unfreeze(change, true, &owner).await, NotScheduled {});

    assert_eq!(wallet.hook_key().await.unwrap(), Some(keys.hook.key.address()));
}

#[tokio::test]
async fn a_hook_that_is_installed_anew_does_not_inherit_its_removal() {
    let Some(world) = World::on_devnet().await else { return };
    let ((wallet, keys), new) = (Wallet::hooked(&world).await, world.hook_key());
    let hook = new.hook;
    wallet.set(&scheduleHookRemovalCall { hook }, &keys.both_hooked()).await.unwrap();
    world.advance(DAY).await;

    wallet
        .set(&changePolicyCall { change: new_hook_key(&new) }, &keys.both_hooked())
        .await
        .unwrap();

    let attempt = wallet.set(&uninstallHookCall { hook }, &[&keys.passkey, &new]).await;
    assert_fails(attempt, NotScheduled {});
}

#[tokio::test]
async fn whoever_finishes_a_recovery_cannot_starve_a_leaving_hook_of_gas() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::hooked(&world).await;
    let change = Change { removeHooks: vec![keys.hook.hook], ..Change::default() };
    let pending = wallet.propose(Role::First, change, &[&keys.passkey], &[]).await.unwrap();
    world.advance_to(pending.ready_at).await;
    let finish = IAccountRecovery::finishRecoveryCall { proposal: pending.proposal };
    let finish = Transaction::call(wallet.address(), &finish);
    let sender = world.sender.address();
    let enough = world.chain.estimate_gas(sender, &finish, None).await.unwrap();

    let starved = world.try_submit(finish.clone().gas(enough - 50_000)).await;
    assert_fails(starved, NotEnoughGas { needed: 225_000 });
    world.submit(finish.gas(enough)).await;

    assert_eq!(wallet.hook_key().await.unwrap(), None);
    wallet.assert_belongs_to(&[&keys.passkey]).await;
}
