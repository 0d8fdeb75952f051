//! A passkey's proof, in the compact form and in the ABI form.

use super::*;

const ORIGINS: [&str; 4] = ["https://w.a.example", ORIGIN, "http://a.example", "android:app"];

fn assert_both_forms(factor: &Factor, signed: &Signed, expected: Result) {
    let compact = verdict_alone(factor, Evidence::Passkey(signed.proof(factor)));
    let abi = verdict_alone(factor, Evidence::Untyped(&signed.signature_data()));
    assert_eq!([compact, abi], [expected.clone(), expected], "{signed:?}");
}

#[test]
fn a_pinned_passkey_approves_from_each_of_its_origins_and_from_no_other() {
    for count in 1..=ORIGINS.len() {
        let factor = passkey(1, &ORIGINS[..count]);
        for (place, origin) in ORIGINS.iter().enumerate() {
            let expected = if place < count { Ok(()) } else { refused(InvalidOrigin {}) };
            assert_both_forms(&factor, &Ceremony::default().with(ORIGIN, origin).sign(1), expected);
        }
    }
}

#[test]
fn another_party_or_a_frame_is_refused_only_under_pins() {
    let usual = Ceremony::default;
    for ceremony in [
        usual().for_party("example"),
        usual().for_party("b.example"),
        usual().with("false", "true"),
        usual().with("}", r#","topOrigin":"https://b.example"}"#),
    ] {
        let signed = ceremony.sign(1);
        assert_both_forms(&passkey(1, &[ORIGIN]), &signed, refused(InvalidOrigin {}));
        assert_both_forms(&passkey(1, &[]), &signed, Ok(()));
    }
}

#[test]
fn a_proof_cannot_leave_out_the_pins() {
    let (signed, unpinned) = (Ceremony::default().sign(1), passkey(1, &[]));

    let verdict = verdict_alone(&passkey(1, &[ORIGIN]), Evidence::Passkey(signed.proof(&unpinned)));

    assert_eq!(verdict, refused(InvalidOrigin {}));
}

#[test]
fn another_passkey_is_refused_whichever_key_its_proof_carries() {
    let (factor, other) = (passkey(1, &[ORIGIN]), passkey(2, &[ORIGIN]));
    let signed = Ceremony::default().sign(2);

    assert_both_forms(&factor, &signed, refused(InvalidSignature {}));
    let verdict = verdict_alone(&factor, Evidence::Passkey(signed.proof(&other)));
    assert_eq!(verdict, refused(InvalidSignature {}));
}

#[test]
fn an_assertion_for_another_challenge_is_refused() {
    let signed = Ceremony::default().with("-_v7", "AAAA").sign(1);

    assert_both_forms(&passkey(1, &[]), &signed, refused(InvalidChallenge {}));
}

#[test]
fn an_unverified_user_approves_only_with_the_waiver_and_an_absent_one_never() {
    let strict = passkey(1, &[ORIGIN]);
    let lenient = Factor { waiveUserVerification: true, ..strict.clone() };
    let signed = |flags| Ceremony::default().with_flags(flags).sign(1);

    assert_both_forms(&strict, &signed(0x01), refused(InvalidFlags {}));
    assert_both_forms(&lenient, &signed(0x01), Ok(()));
    assert_both_forms(&lenient, &signed(0x05), Ok(()));
    assert_both_forms(&lenient, &signed(0x04), refused(InvalidFlags {}));
}

#[test]
fn further_members_and_extension_outputs_are_signed_and_ignored() {
    let mut extended = Ceremony::default();
    extended.authenticator_data.extend(b"outputs");
    for ceremony in [Ceremony::default().with("}", r#","other":{"a":1}}"#), extended] {
        assert_both_forms(&passkey(1, &[ORIGIN]), &ceremony.sign(1), Ok(()));
    }
}

#[test]
fn each_index_of_the_abi_form_must_be_that_of_its_member() {
    let data = Ceremony::default().sign(1).signature_data();
    for (word, right) in [(2, 23), (3, 1)] {
        assert_eq!(with_word(&data, word, uint(right)), data);
        for wrong in [uint(right - 1), uint(right + 1), uint(right) + (U256::ONE << 32)] {
            let data = with_word(&data, word, wrong);
            let verdict = verdict_alone(&passkey(1, &[]), Evidence::Untyped(&data));
            assert_eq!(verdict, refused(InvalidChallenge {}));
        }
    }
}
