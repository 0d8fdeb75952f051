//! Who may propose what, and when it can finish.

use stile_core::recovery::{MAX_DELAY, MIN_DELAY};
use stile_interface::{
    ApprovalErrors::{
        DeadlinePassed, HookRefused, MissingHookSignature, ThresholdNotMet, WrongNonce,
    },
    IAccountRecovery::{
        OutsideRecoverableRole, ProposalNotPending, RecoveryDelaysSet, RecoveryIsOff,
        proposeRecoveryCall, setRecoveryDelaysCall,
    },
    IAccountSettings::addOwnerAddressCall,
    PolicyErrors::{InvalidDelay, Lapsed, NotReady},
    ProofErrors::InvalidSignature,
};

use crate::support::*;

/// The passkey proposes a new second factor.
async fn propose_second(wallet: &Wallet<'_>, keys: &Keys, new: &EcdsaKey) -> PendingRecovery {
    let change = keys.replace_second(new.factor());
    wallet.propose(Role::First, change, &[&keys.passkey], &[new]).await.unwrap()
}

#[tokio::test]
async fn a_proposal_finishes_once_and_not_a_second_early() {
    let Some(world) = World::on_devnet().await else { return };
    let ((wallet, keys), new) = (Wallet::usual(&world).await, world.ecdsa());
    let pending = propose_second(&wallet, &keys, &new).await;

    world.advance_to(pending.ready_at - 1).await;
    assert_fails(wallet.finish(&pending).await, NotReady { readyAt: pending.ready_at });
    wallet.wait_and_finish(&pending).await.unwrap();

    assert_fails(wallet.finish(&pending).await, ProposalNotPending { hash: pending.hash });
    wallet.assert_belongs_to(&[&keys.passkey, &new]).await;
}

#[tokio::test]
async fn a_proposal_finishes_in_its_last_second_and_not_after_it_lapsed() {
    let Some(world) = World::on_devnet().await else { return };
    let ((wallet, keys), new) = (Wallet::usual(&world).await, world.ecdsa());

    let late = propose_second(&wallet, &keys, &new).await;
    world.advance_to(late.ready_at + GRACE).await;
    assert_fails(wallet.finish(&late).await, Lapsed { readyAt: late.ready_at });
    assert_eq!(wallet.pending_recovery().await.unwrap(), None);

    let timely = propose_second(&wallet, &keys, &new).await;
    world.advance_to(timely.ready_at + GRACE - 1).await;
    wallet.finish(&timely).await.unwrap();
    wallet.assert_belongs_to(&[&keys.passkey, &new]).await;
}

#[tokio::test]
async fn a_change_of_the_policy_or_the_delays_voids_pending_and_signed_proposals() {
    let Some(world) = World::on_devnet().await else { return };
    let ((wallet, keys), new) = (Wallet::usual(&world).await, world.ecdsa());
    let edits = [
        wallet.self_call(&addOwnerAddressCall { owner: world.address() }),
        wallet.self_call(&setRecoveryDelaysCall { delays: DELAYS }),
    ];
    for (nonce, edit) in (0_u8..).zip(edits) {
        let pending = propose_second(&wallet, &keys, &new).await;
        let (two, deadline) = (keys.two_guardians(), world.deadline().await);
        let signed =
            wallet.sign_proposal(Role::Guardian, Change::default(), deadline, &two, &[]).await;

        wallet.relay(&[edit], &keys.both()).await.unwrap();

        let stale = WrongNonce { nonce: U256::from(nonce), expected: U256::from(nonce + 1) };
        assert_fails(wallet.submit_proposal(&signed.unwrap()).await, stale);
        let void = ProposalNotPending { hash: pending.hash };
        assert_fails(wallet.wait_and_finish(&pending).await, void);
    }
    wallet.assert_belongs_to(&keys.both()).await;
}

#[tokio::test]
async fn only_the_change_that_was_proposed_finishes() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::usual(&world).await;
    let mut forged = propose_second(&wallet, &keys, &world.ecdsa()).await;

    forged.proposal.change = keys.replace_second(world.ecdsa().factor());

    let hash = wallet.domain().digest(&forged.proposal);
    assert_fails(wallet.wait_and_finish(&forged).await, ProposalNotPending { hash });
}

#[tokio::test]
async fn each_way_of_recovery_is_off_until_it_is_turned_on() {
    let world = World::new().await;
    let keys = Keys::new(&world);
    let config = Config { recovery: RecoveryDelays::default(), ..keys.config() };
    let wallet = Wallet::open(&world, config).await;
    let proposers: [&[&dyn Approver]; 3] =
        [&[&keys.passkey], &[&keys.second], &keys.two_guardians()];

    for role in Role::ALL {
        let propose =
            async || wallet.propose(role, Change::default(), role.pick(proposers), &[]).await;
        let [first, second, guardians] = Role::ALL.map(|it| u32::from(it != role) * DAY as u32);
        let others = RecoveryDelays { byFirst: first, bySecond: second, byGuardians: guardians };
        assert_fails(propose().await, RecoveryIsOff { role: role as u8 });
        wallet.set(&setRecoveryDelaysCall { delays: others }, &keys.both()).await.unwrap();
        assert_fails(propose().await, RecoveryIsOff { role: role as u8 });

        wallet.set(&setRecoveryDelaysCall { delays: DELAYS }, &keys.both()).await.unwrap();
        propose().await.unwrap();
        let delays = RecoveryDelays::default();
        wallet.set(&setRecoveryDelaysCall { delays }, &keys.both()).await.unwrap();
    }
}

#[tokio::test]
async fn a_role_that_is_empty_or_unknown_proposes_nothing() {
    let world = World::new().await;
    let owner = world.ecdsa();
    let wallet =
        Wallet::open(&world, Config { recovery: DELAYS, ..config([owner.factor()]) }).await;

    for role in 1..=3 {
        let proposal = Proposal { role, deadline: u64::MAX, ..Proposal::default() };
        let signature = wallet.sign_struct(&proposal, &[&owner]).await.unwrap();
        let call = proposeRecoveryCall { proposal, signature, cosignatures: Bytes::new() };

        assert_fails(world.try_send(wallet.address(), &call).await, RecoveryIsOff { role });
    }
}

#[tokio::test]
async fn a_delay_is_between_a_day_and_a_year() {
    let world = World::new().await;
    let (wallet, keys) = Wallet::usual(&world).await;
    let (least, most) = (MIN_DELAY as u32, MAX_DELAY as u32);
    let set = async |delays| wallet.set(&setRecoveryDelaysCall { delays }, &keys.both()).await;

    for delay in [least - 1, most + 1] {
        assert_fails(
            set(RecoveryDelays { byFirst: delay, ..DELAYS }).await,
            InvalidDelay { delay },
        );
        let delays = RecoveryDelays { bySecond: delay, ..DELAYS };
        assert_fails(set(delays).await, InvalidDelay { delay });
        let delays = RecoveryDelays { byGuardians: delay, ..DELAYS };
        assert_fails(set(delays).await, InvalidDelay { delay });
    }
    let delays = RecoveryDelays { byFirst: least, bySecond: most, byGuardians: 0 };
    let receipt = set(delays).await.unwrap();

    assert_eq!((least, most), (86_400, 365 * 86_400));
    assert_eq!(events::<RecoveryDelaysSet>(receipt.logs(), wallet.address())[0].delays, delays);
    assert_eq!(wallet.recovery_status().await.unwrap().delays, delays);
}

#[tokio::test]
async fn a_proposal_needs_the_whole_of_its_role_and_nobody_else() {
    let world = World::new().await;
    let (keys, partner, stranger) = (Keys::new(&world), world.ecdsa(), world.hook_key());
    let mut config = Config { hooks: vec![keys.hook.installation()], ..keys.config() };
    config.firstFactors.push(partner.factor());
    config.thresholds.first = 2;
    let wallet = Wallet::open(&world, config).await;
    let propose = async |role, proposers: &[&dyn Approver]| {
        wallet.propose(role, Change::default(), proposers, &[]).await
    };

    let one_of_two = ThresholdNotMet { role: 0, proofs: U256::ONE, needed: U256::from(2) };
    assert_fails(propose(Role::First, &[&partner]).await, one_of_two);
    assert_fails(propose(Role::First, &[&partner, &keys.second]).await, unwanted(Role::Second));
    let forged = stranger.key.at(Seat::Factor(1));
    assert_fails(propose(Role::First, &[&keys.passkey, &forged]).await, InvalidSignature {});
    assert_fails(propose(Role::Second, &[&keys.hook]).await, missing(Role::Second));
    assert_fails(propose(Role::Second, &[&keys.second]).await, MissingHookSignature { index: 0 });
    let refused = HookRefused { hook: stranger.hook };
    assert_fails(propose(Role::Second, &[&keys.second, &stranger]).await, refused);

    propose(Role::First, &[&keys.passkey, &partner]).await.unwrap();
    propose(Role::Second, &[&keys.second, &keys.hook]).await.unwrap();
}

#[tokio::test]
async fn no_role_changes_itself_or_the_guardians() {
    let world = World::new().await;
    let ((wallet, keys), new) = (Wallet::usual(&world).await, world.ecdsa());
    let none = Change::default;
    let touching = |role: Role| {
        let member = role.pick([keys.passkey.factor(), keys.second.factor(), new.factor()]);
        let [first, second, guardians] = Role::ALL.map(|it| u8::from(it == role));
        vec![
            addition(role, new.factor()),
            // The first factor of each role has the role's number for its id.
            Change { remove: vec![removal(role as u32, member)], ..none() },
            Change { thresholds: Thresholds { first, second, guardians }, ..none() },
        ]
    };
    let hooks = vec![
        Change { addHooks: vec![keys.hook.installation()], ..none() },
        Change { removeHooks: vec![keys.hook.hook], ..none() },
    ];
    let cases: [(_, &[&dyn Approver], _); 3] = [
        (Role::First, &[&keys.passkey], touching(Role::First)),
        (Role::Second, &[&keys.second], [touching(Role::Second), hooks].concat()),
        (Role::Guardian, &keys.two_guardians(), vec![]),
    ];

    for (role, proposers, own) in cases {
        for change in [own, touching(Role::Guardian)].concat() {
            let attempt = wallet.propose(role, change, proposers, &[]).await;
            assert_fails(attempt, OutsideRecoverableRole { role: role as u8 });
        }
    }
}

#[tokio::test]
async fn a_signed_proposal_holds_for_one_account_until_its_deadline() {
    let Some(world) = World::on_devnet().await else { return };
    let (wallet, keys) = Wallet::usual(&world).await;
    let twin = Wallet::open(&world, Config { feeCap: 1, ..keys.config() }).await;
    let sign = async |deadline| {
        let proposers: [&dyn Approver; 1] = [&keys.second];
        wallet.sign_proposal(Role::Second, Change::default(), deadline, &proposers, &[]).await
    };
    let now = world.now().await;
    let (late, timely) = (sign(now - 1).await.unwrap(), sign(now).await.unwrap());

    assert_fails(wallet.submit_proposal(&late).await, DeadlinePassed { deadline: now - 1 });
    let elsewhere = Transaction { to: twin.address(), ..timely.clone() };
    assert_fails(twin.submit_proposal(&elsewhere).await, InvalidSignature {});
    wallet.submit_proposal(&timely).await.unwrap();
}
