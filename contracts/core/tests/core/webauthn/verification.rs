//! Each step that an assertion must pass.

use alloy_primitives::uint;
use stile_core::webauthn::{ClientData, PasskeyKey, encode_challenge, verify};

use crate::support::*;

const ORDER: U256 = uint!(0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551_U256);

/// Also asserts that the signature is checked, whatever else is wrong.
fn verdict(factor: &Factor, signed: &Signed, requires_verification: bool) -> Result {
    let (key, assertion) = (PasskeyKey::parse(&factor.key).unwrap(), signed.assertion());
    let (data, host) = (ClientData::parse(assertion.client_data_json), Host::default());
    let challenge = encode_challenge(&HASH[..]);
    let verdict = verify(&key, &challenge, &assertion, &data, requires_verification, &host);
    assert_eq!(host.checks.get(), 1);
    verdict
}

fn pinned(ceremony: Ceremony) -> Result {
    verdict(&passkey(1, &["android:app", ORIGIN]), &ceremony.sign(1), true)
}

#[test]
fn a_key_is_a_point_alone_or_with_a_party_and_one_to_four_origins() {
    let words = [1, 2, 3, 4, 5, 6, 7, 8].map(|byte| [byte; 32]);
    let bytes = words.as_flattened();
    let lengths = (0..=bytes.len()).filter(|&length| PasskeyKey::parse(&bytes[..length]).is_some());
    assert_eq!(Vec::from_iter(lengths), [64, 128, 160, 192, 224]);

    let PasskeyKey { point, pins } = PasskeyKey::parse(&bytes[..160]).unwrap();
    assert_eq!(point, &words[..2]);
    assert_eq!(pins.map(|it| (it.rp_id_hash, it.origins)), Some((&words[2], &words[3..5])));
}

#[test]
fn a_challenge_is_spelt_in_base64url_without_padding() {
    assert_eq!(encode_challenge(&[0xfb, 0xff]), "-_8");
}

#[test]
fn the_type_and_the_challenge_must_be_there_and_exact() {
    assert_eq!(pinned(Ceremony::default()), Ok(()));
    for (old, new) in [
        (".get", ".create"),
        ("type", "Type"),
        ("challenge", "other"),
        ("-_v7", "+/v7"),
        (r#"","origin"#, r#"=","origin"#),
        ("}", ""),
    ] {
        let verdict = pinned(Ceremony::default().with(old, new));
        assert_eq!(verdict, refused(InvalidChallenge {}), "{new}");
    }
}

#[test]
fn the_origin_and_the_party_must_be_pinned_ones_and_the_page_not_framed() {
    let usual = Ceremony::default;
    assert_eq!(pinned(usual().with(ORIGIN, "android:app")), Ok(()));
    assert_eq!(pinned(usual().with(r#","crossOrigin":false"#, "")), Ok(()));
    for ceremony in [
        usual().with(ORIGIN, "https://a.example.b.example"),
        usual().with(r#""origin""#, r#""other""#),
        usual().with("false", "true"),
        usual().with("false", r#""false""#),
        usual().with("}", r#","topOrigin":false}"#),
        usual().for_party("example"),
    ] {
        assert_eq!(pinned(ceremony.clone()), refused(InvalidOrigin {}), "{ceremony:?}");
    }
}

#[test]
fn the_user_must_be_present_and_verified_if_asked_and_only_an_eligible_key_backed_up() {
    let factor = passkey(1, &[]);
    let accepted = |requires_verification| {
        Vec::from_iter((0..0x20).filter(|flags| flags & 2 == 0).filter(|&flags| {
            let signed = Ceremony::default().with_flags(flags).sign(1);
            let verdict = verdict(&factor, &signed, requires_verification);
            assert!([Ok(()), refused(InvalidFlags {})].contains(&verdict));
            verdict.is_ok()
        }))
    };

    assert_eq!(accepted(true), [0x05, 0x0d, 0x1d]);
    assert_eq!(accepted(false), [0x01, 0x05, 0x09, 0x0d, 0x19, 0x1d]);
    assert_eq!(pinned(Ceremony::default().with_flags(0xe7)), Ok(()));
}

#[test]
fn authenticator_data_that_is_cut_short_has_no_flags() {
    let mut ceremony = Ceremony::default();
    ceremony.authenticator_data.pop();
    let signed = ceremony.sign(1);

    assert!(!signed.assertion().is_user_verified());
    assert_eq!(verdict(&passkey(1, &[]), &signed, false), refused(InvalidFlags {}));
}

#[test]
fn the_signature_covers_both_byte_strings() {
    let Signed { ceremony, signature } = Ceremony::default().sign(1);
    for ceremony in [ceremony.clone().with_flags(0x0d), ceremony.with("}", "} ")] {
        let verdict = verdict(&passkey(1, &[]), &Signed { ceremony, signature }, true);
        assert_eq!(verdict, refused(InvalidSignature {}));
    }
}

#[test]
fn the_verifier_gets_the_low_s_of_a_pair_and_one_out_of_range_as_it_is() {
    let (half, one) = (ORDER >> 1, U256::ONE);
    for (given, passed) in [
        (one, one),
        (half, half),
        (half + one, half),
        (ORDER - one, one),
        (ORDER + one, ORDER + one),
    ] {
        let mut signed = Ceremony::default().sign_with_s(1, passed);
        signed.signature[1] = given.to_be_bytes();
        assert_eq!(verdict(&passkey(1, &[]), &signed, true), Ok(()), "{given:x}");
    }
}
