//! A thief and the owner hold one factor each, and guardians break the tie.

use stile_interface::{
    ApprovalErrors::ThresholdNotMet,
    IAccountRecovery::{GuardianProposalPending, ProposalNotPending, RecoveryCancelled},
};

use crate::support::*;

#[tokio::test]
async fn a_thief_with_the_passkey_can_neither_veto_displace_nor_outrun_the_guardians() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::usual(&world).await;
    let (thief, new) = (world.ecdsa(), world.passkey());
    let steal = async || {
        let change = keys.replace_second(thief.factor());
        wallet.propose(Role::First, change, &[&keys.passkey], &[&thief]).await
    };
    // Signed first, so that the thief's proposals have their chance to void it.
    let (change, deadline) = (keys.replace_passkey(new.factor()), world.now().await + 9 * DAY);
    let signed = wallet
        .sign_proposal(Role::Guardian, change, deadline, &keys.two_guardians(), &[&new])
        .await;
    let theft = steal().await.unwrap();
    world.advance_to(theft.ready_at - 1).await;

    let rescue = wallet.submit_proposal(&signed.unwrap()).await.unwrap();

    assert_fails(wallet.wait_and_finish(&theft).await, ProposalNotPending { hash: theft.hash });
    assert_fails(wallet.veto(rescue.hash, &[&keys.passkey]).await, missing(Role::Second));
    assert_fails(steal().await, GuardianProposalPending { hash: rescue.hash });
    wallet.freeze(&keys.passkey).await.unwrap();
    wallet.wait_and_finish(&rescue).await.unwrap();
    wallet.unfreeze(Change::default(), true, &[&new, &keys.second]).await.unwrap();
    wallet.assert_belongs_to(&[&new, &keys.second]).await;
}

#[tokio::test]
async fn a_thief_with_the_2fa_key_can_neither_veto_nor_displace_the_guardians() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::hooked(&world).await;
    let (thief, new) = (world.passkey(), world.hook_key());

    let rescue =
        wallet.propose(Role::Guardian, new_hook_key(&new), &keys.two_guardians(), &[&new]).await;
    let rescue = rescue.unwrap();

    assert_fails(wallet.veto(rescue.hash, &[&keys.hook]).await, missing(Role::First));
    let change = keys.replace_passkey(thief.factor());
    let theft = wallet.propose(Role::Second, change, &[&keys.hook], &[&thief]).await;
    assert_fails(theft, GuardianProposalPending { hash: rescue.hash });
    wallet.wait_and_finish(&rescue).await.unwrap();
    wallet.assert_belongs_to(&[&keys.passkey, &new]).await;
}

#[tokio::test]
async fn only_the_full_policy_vetoes_guardians() {
    let Some(world) = World::on_devnet().await else { return };
    let ((wallet, keys), thief) = (Wallet::usual(&world).await, world.ecdsa());
    let change = keys.replace_passkey(thief.factor());
    let coup = wallet.propose(Role::Guardian, change, &keys.two_guardians(), &[&thief]).await;
    let coup = coup.unwrap();

    assert_fails(wallet.veto(coup.hash, &[&keys.second]).await, missing(Role::First));
    assert_fails(wallet.veto(coup.hash, &[&keys.guardians[1]]).await, unwanted(Role::Guardian));
    wallet.veto(coup.hash, &keys.both()).await.unwrap();

    assert_fails(wallet.wait_and_finish(&coup).await, ProposalNotPending { hash: coup.hash });
    wallet.assert_belongs_to(&keys.both()).await;
}

#[tokio::test]
async fn one_guardian_proposes_nothing_and_no_guardian_spends() {
    let world = World::new().await;
    let (wallet, keys) = Wallet::usual(&world).await;
    let guardian = &keys.guardians[0];

    let alone = wallet.propose(Role::Guardian, Change::default(), &[guardian], &[]).await;

    assert_fails(alone, ThresholdNotMet { role: 2, proofs: U256::ONE, needed: U256::from(2) });
    assert_refused(wallet.drain(&[&keys.passkey, guardian]).await, unwanted(Role::Guardian));
    wallet.assert_belongs_to(&keys.both()).await;
}

#[tokio::test]
async fn guardians_replace_their_own_proposal_and_the_clock_restarts() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::usual(&world).await;
    let two = keys.two_guardians();
    let first = wallet.propose(Role::Guardian, Change::default(), &two, &[]).await.unwrap();
    world.advance(DAY).await;

    let deadline = world.deadline().await;
    let signed = wallet.sign_proposal(Role::Guardian, Change::default(), deadline, &two, &[]).await;
    let receipt = world.submit(signed.unwrap()).await;

    assert_eq!(events::<RecoveryCancelled>(receipt.logs(), wallet.address())[0].hash, first.hash);
    assert_eq!(wallet.recovery_status().await.unwrap().readyAt, first.ready_at + DAY);
}

#[tokio::test]
async fn the_guardians_proposal_blocks_others_until_it_lapses() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::usual(&world).await;
    let theirs =
        wallet.propose(Role::Guardian, Change::default(), &keys.two_guardians(), &[]).await;
    let theirs = theirs.unwrap();
    let propose =
        async || wallet.propose(Role::First, Change::default(), &[&keys.passkey], &[]).await;

    world.advance_to(theirs.ready_at + GRACE - 1).await;
    assert_fails(propose().await, GuardianProposalPending { hash: theirs.hash });
    world.advance(1).await;

    assert_eq!(propose().await.unwrap().proposal.role, Role::First as u8);
}
