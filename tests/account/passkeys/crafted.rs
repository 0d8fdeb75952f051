//! Assertions that the recordings lack. Each is judged by the validator, and by an account in both
//! signature forms.

use alloy_primitives::uint;
use stile_client::account::AbiAssertion;
use stile_core::{
    Revert,
    webauthn::{encode_challenge, flags},
};
use stile_tests::{
    dice::with_word,
    prelude::{ProofErrors::*, *},
};

use super::{verification, verify};
use crate::vectors::sha256;

const P256_ORDER: U256 =
    uint!(0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551_U256);
const VERIFIED: u8 = flags::USER_PRESENT | flags::USER_VERIFIED;
const ANDROID: &str = "android:apk-key-hash:c3RpbGU";
/// Client data, with `$C` for the challenge and `$O` for the pinned web origin.
const USUAL: &str = r#"{"type":"webauthn.get","challenge":"$C","origin":"$O","crossOrigin":false}"#;

/// An account with one passkey, which is pinned to a web origin and an Android app.
struct Bench {
    world: World,
    passkey: SoftwarePasskey,
    account: Account,
}

impl Bench {
    async fn new() -> Self {
        let world = World::new().await;
        let origins = [SoftwarePasskey::ORIGIN, ANDROID];
        let passkey = world.passkey().pinned_to(SoftwarePasskey::RP_ID, &origins);
        let account = world.account(config([passkey.factor()])).await;
        Self { world, passkey, account }
    }

    /// Signs `data` and `template` properly, and expects `fault` of every judge.
    async fn judge(&self, data: &[u8], template: &str, fault: Option<Revert>) {
        let Self { world, passkey, account } = self;
        let operation = world.operation(account, &payment(world.address()), &[passkey]).await;
        let (hash, key) = (operation.hash(), passkey.key());
        let json = template.replace("$O", SoftwarePasskey::ORIGIN);
        let json = json.replace("$C", &encode_challenge(hash.as_slice()));
        let assertion = passkey.sign(data.to_vec(), json.into_bytes());

        let verdict = verify(world, &verification(&key, &hash.0, &assertion.to_abi(), true)).await;
        match &fault {
            None => verdict.expect(template),
            Some(fault) => assert_fails(verdict, fault.clone()),
        }
        let proof = Proof::Passkey { key, assertion };
        let abi_form = signature::abi_form(0, &proof.signature_data());
        let compact = signature::compact(&operation.message(), &[(Seat::Factor(0), proof)]);
        for signature in [abi_form, compact.unwrap()] {
            let bundle = Bundle::from(&Operation { signature, ..operation.clone() });
            let verdict = bundle.simulate(&world.chain, world.sender.address()).await;
            match &fault {
                None => verdict.expect(template),
                Some(fault) => drop(assert_wrong(verdict, fault.clone())),
            }
        }
    }

    async fn judge_each(&self, templates: &[&str], fault: Option<Revert>) {
        for template in templates {
            self.judge(&authenticator_data(VERIFIED), template, fault.clone()).await;
        }
    }
}

fn authenticator_data(flags: u8) -> Vec<u8> {
    [sha256(SoftwarePasskey::RP_ID).as_slice(), &[flags, 0, 0, 0, 7]].concat()
}

#[tokio::test]
async fn any_order_of_keys_added_members_escapes_and_an_android_origin_verify() {
    let templates = [
        USUAL,
        r#"{"challenge":"$C","origin":"$O","type":"webauthn.get"}"#,
        "{ \"origin\" : \"$O\",\n\t\"type\" : \"webauthn.get\",\r\"challenge\" : \"$C\" }",
        r#"{"type":"webauthn.get","challenge":"$C","origin":"https:\/\/w\u0061llet.example"}"#,
        r#"{"a":{"type":"x","b":[1,-2.5e3,null]},"type":"webauthn.get","challenge":"$C","origin":"$O"}"#,
        &USUAL.replace("$O", ANDROID),
        &USUAL.replace('}', &format!("{}}}", SoftwarePasskey::CHROME_MEMBER)),
    ];

    Bench::new().await.judge_each(&templates, None).await;
}

#[tokio::test]
async fn a_registration_a_longer_challenge_or_a_key_inside_another_value_does_not_verify() {
    let templates = [
        &USUAL.replace("webauthn.get", "webauthn.create"),
        &USUAL.replace("webauthn.get", "webauthn.get2"),
        &USUAL.replace("$C", "$CA"),
        &USUAL.replace("$C", "$C="),
        r#"{"type":"webauthn.get","a":"\"challenge\":\"$C\"","challenge":"AA","origin":"$O"}"#,
        r#"{"type":"webauthn.get","a":{"challenge":"$C"},"origin":"$O"}"#,
        r#"{"a":{"type":"webauthn.get"},"type":"webauthn.create","challenge":"$C","origin":"$O"}"#,
    ];

    Bench::new().await.judge_each(&templates, Some(InvalidChallenge {}.into())).await;
}

#[tokio::test]
async fn client_data_that_repeats_a_member_or_is_no_json_does_not_verify() {
    let nested = format!(r#","a":{}{}}}"#, "[".repeat(2000), "]".repeat(2000));
    let templates = [
        &USUAL.replace('}', r#","challenge":"$C"}"#),
        &USUAL.replace('}', r#","\u006frigin":"https://elsewhere.example"}"#),
        &USUAL.replace('}', &nested),
        &USUAL.replace('}', "}}"),
        USUAL.trim_end_matches('}'),
        "",
    ];

    Bench::new().await.judge_each(&templates, Some(InvalidChallenge {}.into())).await;
}

#[tokio::test]
async fn an_index_cannot_point_at_a_challenge_inside_another_member() {
    let world = World::new().await;
    let (passkey, challenge) = (world.passkey().unpinned(), encode_challenge(b"right"));
    let json =
        format!(r#"{{"type":"webauthn.get","a":{{"challenge":"{challenge}"}},"challenge":""}}"#);
    let inner = U256::from(json.find(r#""challenge""#).unwrap());
    let abi = passkey.sign(authenticator_data(VERIFIED), json.into_bytes()).to_abi();

    let abi = AbiAssertion { challengeIndex: inner, ..abi };
    let verdict = verify(&world, &verification(&passkey.key(), b"right", &abi, true)).await;

    assert_fails(verdict, InvalidChallenge {});
}

#[tokio::test]
async fn a_phishing_origin_a_frame_or_another_relying_party_is_an_invalid_origin() {
    let (bench, fault) = (Bench::new().await, Some(Revert::from(InvalidOrigin {})));
    let templates = [
        &USUAL.replace("$O", "$O.elsewhere.example"),
        &USUAL.replace("$O", "http://wallet.example"),
        &USUAL.replace("false", "true"),
        &USUAL.replace('}', r#","crossOrigin":true}"#),
        &USUAL.replace('}', r#","topOrigin":"https://elsewhere.example"}"#),
        r#"{"type":"webauthn.get","challenge":"$C","a":{"origin":"$O"}}"#,
    ];
    bench.judge_each(&templates, fault.clone()).await;

    let mut data = authenticator_data(VERIFIED);
    data[..32].copy_from_slice(sha256("example").as_slice());
    bench.judge(&data, USUAL, fault).await;
}

#[tokio::test]
async fn extension_data_is_signed_and_otherwise_ignored() {
    const HAS_EXTENSIONS: u8 = 0x80;
    let bench = Bench::new().await;
    let data = [&authenticator_data(VERIFIED | HAS_EXTENSIONS)[..], b"\xa1\x65appid\xf5"].concat();
    bench.judge(&data, USUAL, None).await;

    let json = bench.passkey.assertion(b"challenge").client_data_json;
    let mut stripped = bench.passkey.sign(data, json);
    stripped.authenticator_data.truncate(37);
    let call = verification(&bench.passkey.key(), b"challenge", &stripped.to_abi(), true);
    assert_fails(verify(&bench.world, &call).await, InvalidSignature {});
}

#[tokio::test]
async fn well_signed_data_with_bad_flags_or_no_counter_is_invalid_flags() {
    let bench = Bench::new().await;
    let bad = [flags::USER_PRESENT, flags::USER_VERIFIED, VERIFIED | flags::BACKED_UP];
    let short = authenticator_data(VERIFIED)[..36].to_vec();

    for data in bad.map(authenticator_data).into_iter().chain([short]) {
        bench.judge(&data, USUAL, Some(InvalidFlags {}.into())).await;
    }
    let synced = VERIFIED | flags::BACKUP_ELIGIBLE | flags::BACKED_UP;
    bench.judge(&authenticator_data(synced), USUAL, None).await;
}

#[tokio::test]
async fn a_high_s_verifies() {
    let bench = Bench::new().await;
    let bench = Bench { passkey: bench.passkey.with_high_s(), ..bench };
    assert!(bench.passkey.assertion(b"any").to_abi().s > P256_ORDER >> 1);

    bench.judge_each(&[USUAL], None).await;
}

#[tokio::test]
async fn leading_zero_bytes_in_x_y_r_and_s_verify_with_and_without_the_precompile() {
    // The first seeds that put a zero byte at the start of each word in turn.
    const SEEDS: [u32; 4] = [539, 162, 179, 101];
    let worlds = [Some(World::new().await), World::without_p256().await];
    for (word, seed) in SEEDS.into_iter().enumerate() {
        let passkey = SoftwarePasskey::from_seed(seed.to_be_bytes());
        let (key, assertion) = (passkey.key(), passkey.assertion(b"challenge"));
        assert_eq!([&key[..64], assertion.signature.as_flattened()].concat()[32 * word], 0);

        for world in worlds.iter().flatten() {
            let call = verification(&key, b"challenge", &assertion.to_abi(), true);
            verify(world, &call).await.unwrap();
        }
    }
}

#[tokio::test]
async fn scalars_out_of_range_and_keys_off_the_curve_verify_nothing() {
    let world = World::new().await;
    let passkey = world.passkey();
    let (key, abi) = (passkey.key(), passkey.assertion(b"challenge").to_abi());

    for bad in [U256::ZERO, P256_ORDER, U256::MAX] {
        let changed =
            [AbiAssertion { r: bad, ..abi.clone() }, AbiAssertion { s: bad, ..abi.clone() }];
        for abi in changed {
            let call = verification(&key, b"challenge", &abi, true);
            assert_fails(verify(&world, &call).await, InvalidSignature {});
        }
    }
    for key in [vec![0; 64], with_word(&key, 1, U256::ONE), world.passkey().key().to_vec()] {
        let call = verification(&key, b"challenge", &abi, true);
        assert_fails(verify(&world, &call).await, InvalidSignature {});
    }
}

#[tokio::test]
async fn a_key_or_an_assertion_of_the_wrong_shape_is_named() {
    let world = World::new().await;
    let passkey = world.passkey();
    let abi = passkey.assertion(b"challenge").to_abi();

    for length in [0, 63, 65, 96, 129, 256] {
        let call = verification(&vec![1; length], b"challenge", &abi, true);
        assert_fails(verify(&world, &call).await, InvalidKey { key: call.publicKey.clone() });
    }
    let whole = abi.abi_encode_params();
    let mut dirty_padding = whole.clone();
    *dirty_padding.last_mut().unwrap() = 1;
    let mut gap = with_word(&whole, 0, U256::from(7 * 32));
    gap = with_word(&gap, 1, U256::from_be_slice(&whole[32..64]) + U256::from(32));
    gap.splice(6 * 32..6 * 32, [0; 32]);
    assert_eq!(AbiAssertion::abi_decode_params(&gap).unwrap(), abi);
    let (cut, padded) = (whole[..whole.len() - 1].to_vec(), [&whole[..], &[0; 32]].concat());

    for data in [Vec::new(), cut, padded, dirty_padding, gap] {
        let mut call = verification(&passkey.key(), b"challenge", &abi, true);
        let length = U256::from(data.len());
        call.signatureData = data.into();
        assert_fails(verify(&world, &call).await, MalformedSignature { length });
    }
}
