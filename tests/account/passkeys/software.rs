//! The software verifier, and when it stands in for the precompile.

use alloy_primitives::hex;
use stile_client::{account::AbiAssertion, arbitrum::P256_VERIFY};
use stile_tests::{
    dice::with_word,
    prelude::{ProofErrors::InvalidSignature, *},
};

use super::{verification, verify};
use crate::{
    support::simulate_with_code,
    vectors::{Nist, Recorded, sha256},
};

const VALID: B256 = B256::with_last_byte(1);

async fn ask_verifier(world: &World, input: Vec<u8>) -> Bytes {
    let transaction = Transaction::new(world.deployment.p256_verifier, input);
    world.chain.simulate(Address::ZERO, &transaction, None).await.unwrap()
}

/// A call of `verify` that is right, and one with a wrong `r`.
fn right_and_forged(world: &World) -> [IPasskeyValidator::verifyCall; 2] {
    let passkey = world.passkey();
    let right = passkey.assertion(b"challenge").to_abi();
    let forged = AbiAssertion { r: right.r ^ U256::ONE, ..right.clone() };
    [right, forged].map(|abi| verification(&passkey.key(), b"challenge", &abi, true))
}

/// Whether `call` succeeds, and whether the software verifier runs in it.
fn observe(world: &World, call: &IPasskeyValidator::verifyCall) -> (bool, bool) {
    let (validator, verifier) =
        (world.deployment.passkey_validator, world.deployment.p256_verifier);
    let profile = world.devnet().profile(Address::ZERO, validator, call.abi_encode()).unwrap();
    (profile.success, profile.frames.iter().any(|frame| frame.code_address == verifier))
}

#[tokio::test]
async fn it_gives_nists_15_answers_in_the_precompiles_format() {
    let Some(cases) = Nist::all() else { return };
    let world = World::new().await;
    for case in cases {
        let expected = if case.valid { VALID.as_slice() } else { &[] };

        assert_eq!(ask_verifier(&world, case.input()).await[..], *expected, "{}", case.id);
    }
}

#[tokio::test]
async fn it_answers_nothing_to_input_of_the_wrong_length_or_out_of_range() {
    let world = World::new().await;
    let passkey = world.passkey().unpinned();
    let assertion = passkey.assertion(b"challenge");
    let json_hash = sha256(&assertion.client_data_json);
    let hash = sha256([&assertion.authenticator_data, json_hash.as_slice()].concat());
    let valid = [hash.as_slice(), assertion.signature.as_flattened(), &passkey.key()].concat();
    assert_eq!(ask_verifier(&world, valid.clone()).await[..], VALID.0);

    let mut inputs = vec![Vec::new(), valid[..159].to_vec(), [&valid[..], &[0]].concat()];
    inputs.push([&valid[..96], &[0; 64]].concat());
    for word in 1..5 {
        inputs.extend([U256::ZERO, U256::MAX].map(|value| with_word(&valid, word, value)));
    }
    for input in inputs {
        assert_eq!(ask_verifier(&world, input).await, Bytes::new());
    }
}

#[tokio::test]
async fn it_is_not_asked_where_the_precompile_accepts_or_refuses() {
    let Some(world) = World::on_devnet().await else { return };
    let [right, forged] = right_and_forged(&world);

    assert_eq!(observe(&world, &right), (true, false));
    assert_eq!(observe(&world, &forged), (false, false));
}

#[tokio::test]
async fn it_takes_over_for_the_validator_where_the_precompile_is_absent() {
    let Some(world) = World::without_p256().await else { return };
    let [right, forged] = right_and_forged(&world);

    assert_eq!(observe(&world, &right), (true, true));
    assert_eq!(observe(&world, &forged), (false, true));
    assert_fails(verify(&world, &forged).await, InvalidSignature {});
    for it in Recorded::all().unwrap_or_default() {
        let call = verification(&it.point(), &it.challenge, &it.abi(), false);
        verify(&world, &call).await.expect(&it.id);
    }
}

#[tokio::test]
async fn it_takes_over_for_an_account_too() {
    let Some(world) = World::without_p256().await else { return };
    let passkey = world.passkey().with_high_s();
    let account = world.account(config([passkey.factor()])).await;

    world.pay(&account, world.address(), milli(1), &[&passkey]).await;

    let mut operation = account.build(&[], &[&passkey], &Options::default()).await.unwrap();
    let mut assertion = passkey.assertion(operation.hash().as_slice());
    assertion.signature[0][31] ^= 1;
    operation.signature = signature::abi_form(0, &assertion.to_abi().abi_encode());
    assert_wrong(world.try_operation(&operation).await, InvalidSignature {});
}

#[tokio::test]
async fn only_success_with_exactly_the_word_1_counts_as_a_verifiers_yes() {
    const YES: &[u8] = &hex!("6001 5f 52 6020 5f f3");
    const NEAR_MISSES: [&[u8]; 6] = [
        &[],                            // no code
        &hex!("6020 5f f3"),            // the word 0
        &hex!("6002 5f 52 6020 5f f3"), // the word 2
        &hex!("6001 5f 52 6040 5f f3"), // 1, and another word
        &hex!("6001 5f 53 6001 5f f3"), // the byte 1
        &hex!("6001 5f 52 6020 5f fd"), // a revert with the word 1
    ];
    let Some(world) = World::without_p256().await else { return };
    let [_, forged] = right_and_forged(&world);
    let transaction = Transaction::call(world.deployment.passkey_validator, &forged);
    let answered_by = async |precompile: &[u8], verifier: &[u8]| {
        let code = [(P256_VERIFY, precompile), (world.deployment.p256_verifier, verifier)];
        simulate_with_code(&world, Address::ZERO, &transaction, &code).await
    };

    answered_by(YES, &[]).await.unwrap();
    answered_by(&[], YES).await.unwrap();
    for code in NEAR_MISSES {
        assert_fails(answered_by(code, code).await, InvalidSignature {});
    }
}
