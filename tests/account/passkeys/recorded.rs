//! Assertions that real clients made.

use stile_client::account::AbiAssertion;
use stile_core::webauthn::flags;
use stile_tests::prelude::{ProofErrors::*, *};

use super::{verification, verify};
use crate::vectors::Recorded;

const FLAGS: usize = 32;
const ELSEWHERE: &str = "https://elsewhere.example";

/// The 36 that have a relying party and are not cross-origin, each with its pinned key.
fn pinnable() -> Option<Vec<(Recorded, Bytes)>> {
    let at_home = Recorded::all()?.into_iter().filter(|it| !it.is_cross_origin());
    let pinned: Vec<_> = at_home.filter_map(|it| it.pinned_key().map(|key| (it, key))).collect();
    assert_eq!(pinned.len(), 36);
    Some(pinned)
}

fn with_flags(assertion: &AbiAssertion, change: impl Fn(u8) -> u8) -> AbiAssertion {
    let mut data = assertion.authenticatorData.to_vec();
    data[FLAGS] = change(data[FLAGS]);
    AbiAssertion { authenticatorData: data.into(), ..assertion.clone() }
}

#[tokio::test]
async fn all_39_verify_unpinned_as_six_values_and_as_a_struct() {
    let Some(recorded) = Recorded::all() else { return };
    let world = World::new().await;
    for it in recorded {
        let mut call = verification(&it.point(), &it.challenge, &it.abi(), it.user_verified);
        verify(&world, &call).await.expect(&it.id);

        call.signatureData = it.abi().abi_encode().into();
        verify(&world, &call).await.expect(&it.id);
    }
}

#[tokio::test]
async fn the_36_at_home_verify_pinned_alone_and_as_the_last_of_four_origins() {
    let Some(pinned) = pinnable() else { return };
    let world = World::new().await;
    for (it, key) in pinned {
        let origins = [ELSEWHERE, "android:apk-key-hash:other", "http://localhost", &it.origin];
        for key in [key, it.key_at(it.rp_id.as_ref().unwrap(), &origins)] {
            let call = verification(&key, &it.challenge, &it.abi(), it.user_verified);
            verify(&world, &call).await.expect(&it.id);
        }
    }
}

#[tokio::test]
async fn a_cross_origin_assertion_is_refused_by_a_pinned_key() {
    let Some(recorded) = Recorded::all() else { return };
    let world = World::new().await;
    let framed: Vec<_> = recorded.iter().filter(|it| it.is_cross_origin()).collect();
    assert_eq!(framed.len(), 2);
    for it in framed {
        let call = verification(&it.pinned_key().unwrap(), &it.challenge, &it.abi(), false);
        assert_fails(verify(&world, &call).await, InvalidOrigin {});
    }
}

#[tokio::test]
async fn another_challenge_or_a_misplaced_index_is_an_invalid_challenge() {
    let Some(pinned) = pinnable() else { return };
    let world = World::new().await;
    for (it, key) in pinned {
        let (abi, challenge) = (it.abi(), &it.challenge[..]);
        let (last, shorter) = challenge.split_last().unwrap();
        let (other, longer) = ([shorter, &[last ^ 1]].concat(), [challenge, &[0]].concat());
        let cases = [
            (&other[..], abi.clone()),
            (shorter, abi.clone()),
            (&longer, abi.clone()),
            (challenge, AbiAssertion { challengeIndex: abi.typeIndex, ..abi.clone() }),
            (challenge, AbiAssertion { typeIndex: U256::MAX, ..abi.clone() }),
        ];
        for (challenge, abi) in cases {
            let call = verification(&key, challenge, &abi, false);
            assert_fails(verify(&world, &call).await, InvalidChallenge {});
        }
    }
}

#[tokio::test]
async fn another_origin_or_relying_party_is_an_invalid_origin() {
    let Some(pinned) = pinnable() else { return };
    let world = World::new().await;
    for (it, _) in pinned {
        let (rp_id, origin) = (it.rp_id.as_ref().unwrap(), it.origin.as_str());
        let near_misses = [ELSEWHERE, &origin[..origin.len() - 1], &format!("{origin}/")];
        for key in [it.key_at(rp_id, &near_misses), it.key_at("elsewhere.example", &[origin])] {
            let call = verification(&key, &it.challenge, &it.abi(), false);
            assert_fails(verify(&world, &call).await, InvalidOrigin {});
        }
    }
}

#[tokio::test]
async fn an_absent_or_unverified_user_or_an_ineligible_backup_is_invalid_flags() {
    let Some(pinned) = pinnable() else { return };
    let world = World::new().await;
    for (it, key) in pinned {
        let changed = |change: fn(u8) -> u8| with_flags(&it.abi(), change);
        let cases = [
            (changed(|bits| bits & !flags::USER_PRESENT), false),
            (changed(|bits| bits & !flags::USER_VERIFIED), true),
            (changed(|bits| bits & !flags::BACKUP_ELIGIBLE | flags::BACKED_UP), false),
        ];
        for (abi, require_user_verification) in cases {
            let call = verification(&key, &it.challenge, &abi, require_user_verification);
            assert_fails(verify(&world, &call).await, InvalidFlags {});
        }
    }
}

#[tokio::test]
async fn a_changed_signature_or_changed_signed_data_is_an_invalid_signature() {
    let Some(pinned) = pinnable() else { return };
    let world = World::new().await;
    for (it, key) in pinned {
        let abi = it.abi();
        let spaced = [&abi.clientDataJSON[..], b" "].concat().into();
        let cases = [
            AbiAssertion { r: abi.r ^ U256::ONE, ..abi.clone() },
            AbiAssertion { s: abi.s ^ U256::ONE, ..abi.clone() },
            AbiAssertion { clientDataJSON: spaced, ..abi.clone() },
            with_flags(&abi, |bits| bits ^ flags::USER_VERIFIED),
        ];
        for abi in cases {
            let call = verification(&key, &it.challenge, &abi, false);
            assert_fails(verify(&world, &call).await, InvalidSignature {});
        }
    }
}

#[tokio::test]
async fn validate_user_op_answers_0_only_for_the_right_hash_and_a_verified_user() {
    let Some(pinned) = pinnable() else { return };
    let world = World::new().await;
    for (it, key) in pinned {
        let Ok(hash) = B256::try_from(&it.challenge[..]) else { continue };
        for (hash, is_approved) in [(hash, it.user_verified), (!hash, false)] {
            let call = IFactorValidator::validateUserOpCall {
                publicKey: key.clone(),
                messageHash: hash,
                signatureData: it.abi().abi_encode_params().into(),
            };
            let verdict = world.view(world.deployment.passkey_validator, &call).await;
            assert_eq!(verdict, U256::from(!is_approved), "{}", it.id);
        }
    }
}
