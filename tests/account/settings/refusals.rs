//! The changes that an account will not make.

use alloy_primitives::uint;
use stile_core::{
    Revert,
    factor::{Kind, MAX_KEY_LENGTH},
    policy::Policy,
    time::NEVER,
};
use stile_tests::{
    dice::with_word,
    prelude::{IAccountSettings::*, PolicyErrors::*, ProofErrors::InvalidKey, *},
};

use super::{factors, thresholds};
use crate::support::{Signers, not_found};

const P256_PRIME: U256 =
    uint!(0xffffffff00000001000000000000000000000000ffffffffffffffffffffffff_U256);

/// An account whose factor 0 is the passkey, and whose factor 1 is the second factor.
async fn two_factors(world: &World) -> (Account, SoftwarePasskey, EcdsaKey) {
    let (passkey, second) = (world.passkey(), world.ecdsa());
    let settings = Config { secondFactors: vec![second.factor()], ..config([passkey.factor()]) };
    (world.account(settings).await, passkey, second)
}

fn unreachable(role: Role, threshold: u8) -> ThresholdUnreachable {
    ThresholdUnreachable { role: role as u8, threshold }
}

#[tokio::test]
async fn a_key_that_nobody_could_approve_with_is_refused() {
    let world = World::new().await;
    let (account, passkey, second) = two_factors(&world).await;
    let signers = Signers::new(&world, &account, &[&passkey, &second]);
    let (good, validator) = (world.passkey().key(), world.deployment.passkey_validator);
    let bad_keys = [
        (Kind::Passkey, vec![0; 64]),
        (Kind::Passkey, with_word(&good, 1, U256::ONE)),
        (Kind::Passkey, with_word(&good, 0, P256_PRIME)),
        (Kind::Passkey, good[..63].to_vec()),
        (Kind::Passkey, good[..96].to_vec()),
        (Kind::Passkey, [&good[..], &[1; 4 * 32]].concat()),
        (Kind::Ecdsa, vec![0; 20]),
        (Kind::Ecdsa, world.address().into_word().to_vec()),
        (Kind::Contract, vec![0; 21]),
        (Kind::Contract, validator[..19].to_vec()),
        (Kind::Contract, [validator.as_slice(), &[1; MAX_KEY_LENGTH - 19]].concat()),
    ];

    for (kind, key) in bad_keys {
        let result = signers.try_set(&addFirstFactorCall { factor: kind.factor(&key) }).await;
        assert_fails(result, InvalidKey { key: key.into() });
    }
    let longest =
        Kind::Contract.factor(&[validator.as_slice(), &[1; MAX_KEY_LENGTH - 20]].concat());
    signers.set(&addFirstFactorCall { factor: longest.clone() }).await;
    assert_eq!(factors(&account).await[2], (2, Role::First, longest));
}

#[tokio::test]
async fn an_unknown_kind_a_pointless_waiver_a_bad_window_or_a_missing_validator_is_refused() {
    let world = World::new().await;
    let (account, passkey, second) = two_factors(&world).await;
    let signers = Signers::new(&world, &account, &[&passkey, &second]);
    let (plain, target) = (world.ecdsa().factor(), world.address());
    let window = |after, until| {
        let factor = Factor { validAfter: after, validUntil: until, ..plain.clone() };
        (factor, InvalidWindow { validAfter: after, validUntil: until }.into())
    };
    let cases: [(Factor, Revert); 7] = [
        (Factor { kind: 0, ..plain.clone() }, UnknownKind { kind: 0 }.into()),
        (Factor { kind: 5, ..plain.clone() }, UnknownKind { kind: 5 }.into()),
        (
            Factor { waiveUserVerification: true, ..plain.clone() },
            NothingToWaive { kind: 2 }.into(),
        ),
        (Kind::Contract.factor(target.as_slice()), NoCode { target }.into()),
        window(2, 1),
        window(NEVER, 0),
        window(0, NEVER + 2),
    ];

    for (factor, error) in cases {
        assert_fails(signers.try_set(&addSecondFactorCall { factor }).await, error);
    }
}

#[tokio::test]
async fn a_key_cannot_be_added_again_in_either_role_under_other_pins_or_negated() {
    let world = World::new().await;
    let (account, passkey, second) = two_factors(&world).await;
    let signers = Signers::new(&world, &account, &[&passkey, &second]);
    let key = passkey.key();
    let negated = with_word(&key, 1, P256_PRIME - U256::from_be_slice(&key[32..64]));
    let repeats = [
        (passkey.factor(), 0),
        (passkey.clone().unpinned().factor(), 0),
        (passkey.clone().pinned_to("other.example", &["https://other.example"]).factor(), 0),
        (Kind::Passkey.factor(&negated), 0),
        (Factor { validAfter: 1, ..second.factor() }, 1),
    ];

    for (factor, id) in repeats {
        let as_owner = signers.try_set(&addFirstFactorCall { factor: factor.clone() }).await;
        assert_fails(as_owner, DuplicateFactor { existingId: id });
        let as_second = signers.try_set(&addSecondFactorCall { factor }).await;
        assert_fails(as_second, DuplicateFactor { existingId: id });
    }
    let change = Change { addFirst: vec![world.ecdsa().factor(); 2], ..Change::default() };
    assert_fails(
        signers.try_set(&changePolicyCall { change }).await,
        DuplicateFactor { existingId: 2 },
    );
}

#[tokio::test]
async fn a_removal_must_name_the_id_its_key_and_its_role() {
    let world = World::new().await;
    let (account, passkey, second) = two_factors(&world).await;
    let signers = Signers::new(&world, &account, &[&passkey, &second]);
    let (key, factor) = (second.factor().key, world.ecdsa().factor());

    let wrong_key = signers.try_set(&removeFirstFactorCall { id: 0, key: key.clone() }).await;
    assert_fails(wrong_key, KeyMismatch { id: 0, key: key.clone() });
    let unpinned = passkey.key().slice(..64);
    let update = updateFirstFactorCall { id: 0, key: unpinned.clone(), factor: factor.clone() };
    assert_fails(signers.try_set(&update).await, KeyMismatch { id: 0, key: unpinned });
    let wrong_id = signers.try_set(&removeSecondFactorCall { id: 2, key: key.clone() }).await;
    assert_fails(wrong_id, not_found(2));
    let remove = vec![Removal { id: 1, key: key.clone() }; 2];
    let twice = changePolicyCall { change: Change { remove, ..Change::default() } };
    assert_fails(signers.try_set(&twice).await, not_found(1));
    let wrong_role = signers.try_set(&removeFirstFactorCall { id: 1, key }).await;
    assert_fails(wrong_role, WrongRole { id: 1, role: Role::Second as u8 });
    let update = updateSecondFactorCall { id: 0, key: passkey.key(), factor };
    assert_fails(signers.try_set(&update).await, WrongRole { id: 0, role: Role::First as u8 });
}

#[tokio::test]
async fn the_last_owner_that_never_expires_cannot_go() {
    let world = World::new().await;
    let (account, passkey, second) = two_factors(&world).await;
    let signers = Signers::new(&world, &account, &[&passkey, &second]);
    let remove = removeFirstFactorCall { id: 0, key: passkey.key() };
    let expiring = Factor { validUntil: world.deadline().await, ..world.ecdsa().factor() };
    assert_fails(signers.try_set(&remove).await, unreachable(Role::First, 1));

    let update = updateFirstFactorCall { id: 0, key: passkey.key(), factor: expiring.clone() };
    assert_fails(signers.try_set(&update).await, unreachable(Role::First, 1));
    let update =
        updateSecondFactorCall { id: 1, key: second.factor().key, factor: expiring.clone() };
    assert_fails(signers.try_set(&update).await, unreachable(Role::Second, 1));
    signers.set(&addFirstFactorCall { factor: expiring }).await;
    assert_fails(signers.try_set(&remove).await, unreachable(Role::First, 1));
}

#[tokio::test]
async fn a_threshold_cannot_rise_above_its_factors_nor_they_fall_below_it() {
    let world = World::new().await;
    let (a, b) = (world.ecdsa(), world.ecdsa());
    let settings = Config { thresholds: thresholds(2, 0), ..config([a.factor(), b.factor()]) };
    let account = world.account(settings).await;
    let signers = Signers::new(&world, &account, &[&a, &b]);
    let cases = [
        (thresholds(3, 0), unreachable(Role::First, 3)),
        (thresholds(0, 1), unreachable(Role::Second, 1)),
        (Thresholds { guardians: 1, ..thresholds(0, 0) }, unreachable(Role::Guardian, 1)),
    ];

    for (thresholds, error) in cases {
        assert_fails(signers.try_set(&setThresholdsCall { thresholds }).await, error);
    }
    let remove = removeFirstFactorCall { id: 1, key: b.factor().key };
    assert_fails(signers.try_set(&remove).await, unreachable(Role::First, 2));
}

#[tokio::test]
async fn an_account_holds_32_factors_in_both_roles_together_and_no_more() {
    let world = World::new().await;
    let keys = [(); 31].map(|()| world.ecdsa());
    let account = world.account(config(keys.iter().map(EcdsaKey::factor))).await;
    let (last, surplus) = (world.passkey(), world.ecdsa().factor());

    Signers::new(&world, &account, &[&keys[0]])
        .set(&addSecondFactorCall { factor: last.factor() })
        .await;

    let signers = Signers::new(&world, &account, &[&keys[30], &last]);
    let error = TooManyFactors { count: U256::from(33), limit: U256::from(32) };
    assert_fails(
        signers.try_set(&addFirstFactorCall { factor: surplus.clone() }).await,
        error.clone(),
    );
    assert_fails(signers.try_set(&addSecondFactorCall { factor: surplus.clone() }).await, error);
    signers.set(&updateFirstFactorCall { id: 0, key: keys[0].factor().key, factor: surplus }).await;
    assert_eq!(factors(&account).await.len(), 32);
}

#[test]
fn ids_run_out_rather_than_start_again() {
    let add =
        |seed| Change { addFirst: vec![EcdsaKey::from_seed(seed).factor()], ..Change::default() };
    let nearly = Policy { next_id: u16::MAX - 1, ..Policy::default() };

    let exhausted = nearly.apply(&add("last")).unwrap();

    assert_eq!(exhausted.apply(&add("one more")), Err(IdsExhausted {}.into()));
}
