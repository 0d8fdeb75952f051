//! Who must sign together, and when.

use stile_tests::prelude::{
    ApprovalErrors::{OutsideWindow, SurplusProof},
    IAccountSettings::*,
    ProofErrors::InvalidSignature,
    *,
};

use crate::support::{Signers, not_found, too_few};

fn surplus(role: Role, proofs: u8, needed: u8) -> SurplusProof {
    SurplusProof { role: role as u8, proofs: U256::from(proofs), needed: U256::from(needed) }
}

#[tokio::test]
async fn any_two_of_three_owners_with_either_second_factor_approve_and_no_fewer_or_more() {
    let world = World::new().await;
    let (a, b, c) = (world.passkey(), world.ecdsa(), world.contract_key());
    let (x, y) = (world.ecdsa(), world.passkey());
    let settings = Config {
        secondFactors: vec![x.factor(), y.factor()],
        thresholds: Thresholds { first: 2, ..Thresholds::default() },
        ..config([a.factor(), b.factor(), c.factor()])
    };
    let account = world.account(settings).await;
    let by = async |keys: &[&dyn Approver]| Signers::new(&world, &account, keys).try_pay().await;

    let enough: [[&dyn Approver; 3]; 4] = [[&a, &b, &x], [&a, &b, &y], [&a, &c, &x], [&b, &c, &y]];
    for keys in enough {
        by(&keys).await.unwrap();
    }
    assert_wrong(by(&[&a, &x]).await, too_few(Role::First, 1, 2));
    assert_wrong(by(&[&a, &b]).await, too_few(Role::Second, 0, 1));
    assert_rejected(by(&[&a, &b, &c, &x]).await, surplus(Role::First, 3, 2));
    assert_rejected(by(&[&a, &x, &y]).await, surplus(Role::Second, 2, 1));
}

#[tokio::test]
async fn one_key_cannot_fill_both_roles_and_a_guardian_fills_neither() {
    let world = World::new().await;
    let (owner, second, guardian) = (world.ecdsa(), world.ecdsa(), world.ecdsa());
    let settings = Config {
        secondFactors: vec![second.factor()],
        guardians: vec![guardian.factor()],
        thresholds: Thresholds { guardians: 1, ..Thresholds::default() },
        ..config([owner.factor()])
    };
    let account = world.account(settings).await;
    let by = async |keys: &[&dyn Approver]| Signers::new(&world, &account, keys).try_pay().await;

    let twice = by(&[&owner, &owner.at(Seat::Factor(1))]).await;
    assert_wrong(twice, InvalidSignature {});
    assert_rejected(by(&[&owner, &guardian]).await, surplus(Role::Guardian, 1, 0));
}

#[tokio::test]
async fn a_factor_counts_from_the_first_to_the_last_second_of_its_window() {
    let Some(world) = World::on_devnet().await else { return };
    for entry_point in EntryPoint::ALL {
        let (timed, start) = (world.passkey(), world.deadline().await);
        let window = OutsideWindow { validAfter: start, validUntil: start + DAY };
        let factor = Factor { validAfter: start, validUntil: start + DAY, ..timed.factor() };
        let factors = [factor, world.ecdsa().factor()];
        let account =
            world.account(Config { entryPoint: entry_point.address(), ..config(factors) }).await;
        let signers = Signers::new(&world, &account, &[&timed]);

        for (time, counts) in
            [(start - 1, false), (start, true), (start + DAY, true), (start + DAY + 1, false)]
        {
            world.advance_to(time).await;
            match signers.try_pay().await {
                result if counts => drop(result.unwrap()),
                result => drop(assert_untimely(result, window.clone())),
            }
        }
    }
}

#[tokio::test]
async fn a_time_locked_owner_does_not_become_a_usual_signer_and_skip_its_lock() {
    let world = World::new().await;
    let (owner, start) = (world.ecdsa(), world.deadline().await);
    let account = world.account(config([Factor { validAfter: start, ..owner.factor() }])).await;

    let result = Signers::new(&world, &account, &[&owner]).try_pay().await;

    let window = OutsideWindow { validAfter: start, validUntil: 0 };
    assert_untimely(result, window);
}

// The account keeps a digest of its usual signers, and reads no factor when they sign. Each test
// below changes the policy under them.

#[tokio::test]
async fn the_usual_signer_is_refused_once_it_is_removed() {
    let world = World::new().await;
    let (usual, heir) = (world.passkey(), world.contract_key());
    let account = world.account(config([usual.factor(), heir.factor()])).await;
    let seated = usual.at(Seat::Factor(0));
    let signers = Signers::new(&world, &account, &[&seated]);

    signers.set(&removeFirstFactorCall { id: 0, key: usual.key() }).await;

    assert_wrong(signers.try_pay().await, not_found(0));
    Signers::new(&world, &account, &[&heir]).assert_can_pay().await;
}

#[tokio::test]
async fn the_usual_signer_is_not_enough_once_a_threshold_rises_and_is_again_when_it_falls() {
    let world = World::new().await;
    let (usual, other) = (world.ecdsa(), world.contract_key());
    let account = world.account(config([usual.factor(), other.factor()])).await;
    let alone = Signers::new(&world, &account, &[&usual]);
    let together = Signers::new(&world, &account, &[&usual, &other]);
    let owners =
        |first| setThresholdsCall { thresholds: Thresholds { first, ..Thresholds::default() } };

    alone.set(&owners(2)).await;
    assert_wrong(alone.try_pay().await, too_few(Role::First, 1, 2));

    together.set(&owners(1)).await;
    assert_rejected(together.try_pay().await, surplus(Role::First, 2, 1));
    alone.assert_can_pay().await;
}

#[tokio::test]
async fn the_usual_signers_change_with_each_second_factor_that_comes_or_goes() {
    let world = World::new().await;
    let (owner, old, new) = (world.passkey(), world.ecdsa(), world.ecdsa());
    let account = world.account(config([owner.factor()])).await;
    let seated = old.at(Seat::Factor(1));
    let alone = Signers::new(&world, &account, &[&owner]);
    let with_old = Signers::new(&world, &account, &[&owner, &seated]);

    alone.set(&addSecondFactorCall { factor: old.factor() }).await;
    assert_wrong(alone.try_pay().await, too_few(Role::Second, 0, 1));

    with_old
        .set(&updateSecondFactorCall { id: 1, key: old.factor().key, factor: new.factor() })
        .await;
    assert_wrong(with_old.try_pay().await, not_found(1));

    let remove = removeSecondFactorCall { id: 2, key: new.factor().key };
    Signers::new(&world, &account, &[&owner, &new]).set(&remove).await;
    alone.assert_can_pay().await;
}
