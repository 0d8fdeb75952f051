//! A thief has a copy of one factor, and the owner has both.

use stile_interface::{
    ApprovalErrors::{HookRefused, OwnerNotFound, WrongNonce},
    IAccountRecovery::{FreezeAlreadyUsed, ProposalNotPending},
    IAccountSettings::changePolicyCall,
    ICrypto2FAHook::{applyChange2FACall, initiateChange2FACall},
};

use crate::support::*;

#[tokio::test]
async fn the_second_factor_vetoes_a_stolen_passkey_and_the_owner_removes_it() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::usual(&world).await;
    let (thief, new) = (world.ecdsa(), world.passkey());
    let takeover = keys.replace_second(thief.factor());
    let pending = wallet.propose(Role::First, takeover.clone(), &[&keys.passkey], &[&thief]).await;
    let pending = pending.unwrap();

    wallet.veto(pending.hash, &[&keys.second]).await.unwrap();
    assert_fails(wallet.wait_and_finish(&pending).await, ProposalNotPending { hash: pending.hash });
    let change = keys.replace_passkey(new.factor());
    wallet.set(&changePolicyCall { change }, &keys.both()).await.unwrap();

    let stolen = keys.passkey.at(Seat::Factor(FIRST_ID));
    let again = wallet.propose(Role::First, takeover, &[&stolen], &[&thief]).await;
    assert_fails(again, OwnerNotFound { id: U256::ZERO });
    wallet.assert_belongs_to(&[&new, &keys.second]).await;
}

#[tokio::test]
async fn the_2fa_key_vetoes_a_stolen_passkey_and_the_owner_removes_it() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::hooked(&world).await;
    let (thief, new) = (world.hook_key(), world.passkey());
    let pending =
        wallet.propose(Role::First, new_hook_key(&thief), &[&keys.passkey], &[&thief]).await;
    let pending = pending.unwrap();

    wallet.veto(pending.hash, &[&keys.hook]).await.unwrap();
    assert_fails(wallet.wait_and_finish(&pending).await, ProposalNotPending { hash: pending.hash });
    let change = keys.replace_passkey(new.factor());
    wallet.set(&changePolicyCall { change }, &keys.both_hooked()).await.unwrap();

    wallet.assert_belongs_to(&[&new, &keys.hook]).await;
}

#[tokio::test]
async fn the_passkey_vetoes_a_proposal_that_only_adds_an_owner() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::usual(&world).await;
    let (thief, new) = (world.ecdsa(), world.ecdsa());
    let change = addition(Role::First, thief.factor());
    let pending = wallet.propose(Role::Second, change, &[&keys.second], &[&thief]).await.unwrap();

    wallet.veto(pending.hash, &[&keys.passkey]).await.unwrap();
    assert_fails(wallet.wait_and_finish(&pending).await, ProposalNotPending { hash: pending.hash });
    let change = keys.replace_second(new.factor());
    wallet.set(&changePolicyCall { change }, &keys.both()).await.unwrap();

    wallet.assert_belongs_to(&[&keys.passkey, &new]).await;
}

#[tokio::test]
async fn replacing_a_stolen_2fa_key_voids_what_it_proposed_at_the_last_moment() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::hooked(&world).await;
    let (thief, new) = (world.passkey(), world.hook_key());
    let initiate = call::function(new.hook, &initiateChange2FACall { new2FA: new.key.address() });
    wallet.relay(&[initiate], &keys.both_hooked()).await.unwrap();
    world.advance(DAY).await;
    let change = keys.replace_passkey(thief.factor());
    let pending = wallet.propose(Role::Second, change, &[&keys.hook], &[&thief]).await.unwrap();

    let apply = call::function(new.hook, &applyChange2FACall {});
    wallet.run(&[apply], &keys.both_hooked()).await.unwrap().executed().unwrap();

    assert_fails(wallet.wait_and_finish(&pending).await, ProposalNotPending { hash: pending.hash });
    assert_refused(wallet.drain(&keys.both_hooked()).await, HookRefused { hook: new.hook });
    wallet.assert_belongs_to(&[&keys.passkey, &new]).await;
}

#[tokio::test]
async fn a_vetoed_proposal_cannot_be_replayed() {
    let world = World::new().await;
    let ((wallet, keys), thief) = (Wallet::usual(&world).await, world.ecdsa());
    let (change, deadline) = (keys.replace_second(thief.factor()), world.deadline().await);
    let signed =
        wallet.sign_proposal(Role::First, change, deadline, &[&keys.passkey], &[&thief]).await;
    let signed = signed.unwrap();
    let pending = wallet.submit_proposal(&signed).await.unwrap();
    wallet.veto(pending.hash, &[&keys.second]).await.unwrap();

    let replay = wallet.submit_proposal(&signed).await;

    assert_fails(replay, WrongNonce { nonce: U256::ZERO, expected: U256::ONE });
    wallet.assert_belongs_to(&keys.both()).await;
}

#[tokio::test]
async fn a_thief_freezes_the_account_once_and_not_for_good() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::usual(&world).await;
    wallet.freeze(&keys.passkey).await.unwrap();

    world.advance(FREEZE_DURATION - 1).await;
    assert_fails(wallet.freeze(&keys.passkey).await, FreezeAlreadyUsed {});
    world.advance(1).await;
    assert_fails(wallet.freeze(&keys.passkey).await, FreezeAlreadyUsed {});

    wallet.assert_belongs_to(&keys.both()).await;
}

#[tokio::test]
async fn a_thief_spends_none_of_the_accounts_eth_on_gas() {
    let world = World::new().await;
    let ((wallet, keys), thief) = (Wallet::usual(&world).await, world.ecdsa());

    assert_refused(wallet.drain(&[&keys.passkey]).await, missing(Role::Second));
    assert_refused(wallet.drain(&[&keys.second]).await, missing(Role::First));
    for _ in 0..2 {
        let change = keys.replace_second(thief.factor());
        wallet.propose(Role::First, change, &[&keys.passkey], &[&thief]).await.unwrap();
    }
    wallet.freeze(&keys.passkey).await.unwrap();

    assert_eq!(wallet.balance().await.unwrap(), ETHER);
}
