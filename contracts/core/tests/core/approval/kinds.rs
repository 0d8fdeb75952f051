//! One proof of each kind.

use stile_core::{
    crypto::{EcdsaSignature, eip191},
    signature::malformed,
};

use super::*;

#[test]
fn an_address_approves_in_either_form_with_its_own_signature_of_the_hash() {
    let no_signer = [&ecdsa_bytes(address(1), HASH)[..64], &[29]].concat();
    for (bytes, expected) in [
        (ecdsa_bytes(address(1), HASH), Ok(())),
        (ecdsa_bytes(address(2), HASH), refused(InvalidSignature {})),
        (ecdsa_bytes(address(1), !HASH), refused(InvalidSignature {})),
        (no_signer, refused(InvalidSignature {})),
    ] {
        let compact = Evidence::Ecdsa(EcdsaSignature::from_long(&bytes).unwrap());
        assert_eq!(verdict_alone(&owner(1), compact), expected);
        assert_eq!(verdict_alone(&owner(1), Evidence::Untyped(&bytes)), expected);
    }
}

#[test]
fn a_signature_by_nobody_does_not_count_for_the_zero_address() {
    let evidence = Evidence::Ecdsa(ecdsa(Address::ZERO, HASH));

    assert_eq!(verdict_alone(&owner(0), evidence), refused(InvalidSignature {}));
}

#[test]
fn an_address_that_starts_with_zeros_is_not_taken_for_a_misplaced_passkey() {
    let factor = Kind::Ecdsa.factor(&Address::with_last_byte(1)[..]);

    assert_eq!(verdict_alone(&factor, by_address(0, 2).evidence), refused(InvalidSignature {}));
}

#[test]
fn an_address_signs_a_hash_that_is_not_typed_data_in_its_eip_191_form() {
    let (quorum, roster) = (Quorum::of(Role::First, 1), roster(&[(Role::First, owner(1))]));
    let message = Message { hash: HASH, is_typed_data: false };
    let is_granted = |digest| {
        let signature =
            Proof { id: 0, evidence: Evidence::Ecdsa(ecdsa(address(1), digest)) }.into();
        approve(&quorum, &message, &signature, &roster, &Host::default()).unwrap().is_granted()
    };

    assert_eq!([eip191(HASH), HASH].map(is_granted), [true, false]);
}

#[test]
fn a_provider_approves_in_either_form_until_its_voucher_expires() {
    let key = identity(1, 0, 1);
    let (right, wrong) = (voucher(&key, 9, HASH, 50), voucher(&key, 9, !HASH, 50));
    let window = Window { after: 0, until: 50 };
    for (proof, refusal) in [(right, None), (wrong, Some(InvalidSigner {}.into()))] {
        let expected = Ok(Approval { refusal, window });
        assert_eq!(judge_alone(&key.factor(), Evidence::Provider(proof)), expected);
        assert_eq!(judge_alone(&key.factor(), Evidence::Untyped(&proof.encode())), expected);
    }
}

#[test]
fn a_contract_factor_approves_in_either_form_with_what_its_validator_accepts() {
    let factor = contract(1, b"key");
    for (hash, expected) in [(HASH, Ok(())), (!HASH, refused(InvalidSignature {}))] {
        let proof = contract_proof(&factor.key, hash);
        assert_eq!(verdict_alone(&factor, Evidence::Contract(&proof)), expected);
        assert_eq!(verdict_alone(&factor, Evidence::Untyped(&proof)), expected);
    }
}

#[test]
fn a_proof_counts_only_for_a_factor_of_its_own_kind() {
    let key = identity(1, 0, 1);
    let factors = [passkey(1, &[]), owner(1), key.factor(), contract(1, b"")];
    let (signed, bytes) = (Ceremony::default().sign(1), contract_proof(&factors[3].key, HASH));
    let proofs = [
        Evidence::Passkey(signed.proof(&factors[0])),
        by_address(0, 1).evidence,
        Evidence::Provider(voucher(&key, 1, HASH, 50)),
        Evidence::Contract(&bytes),
    ];
    for (row, factor) in factors.iter().enumerate() {
        for (column, proof) in proofs.iter().enumerate() {
            let expected = if row == column { Ok(()) } else { refused(InvalidSignature {}) };
            assert_eq!(verdict_alone(factor, proof.clone()), expected, "{row}, {column}");
        }
    }
}

#[test]
fn a_passkey_does_not_stand_for_a_contract_factor_with_the_same_bytes() {
    let (passkey, signed) = (passkey(1, &[]), Ceremony::default().sign(1));

    let verdict = verdict_alone(
        &Kind::Contract.factor(&passkey.key),
        Evidence::Passkey(signed.proof(&passkey)),
    );

    assert_eq!(verdict, refused(InvalidSignature {}));
}

#[test]
fn signature_data_that_does_not_fit_the_factors_kind_is_malformed() {
    for factor in [passkey(1, &[]), owner(1), identity(1, 0, 1).factor()] {
        assert_eq!(judge_alone(&factor, Evidence::Untyped(&[1; 64])), Err(malformed(&[1; 64])));
    }
}

#[test]
fn a_stored_key_that_cannot_be_read_approves_nothing() {
    let assertion = Ceremony::default().sign(1).signature_data();
    let voucher = voucher(&identity(1, 0, 1), 1, HASH, 50).encode();
    for (kind, data) in
        [(Kind::Passkey, &assertion), (Kind::Provider, &voucher), (Kind::Contract, &voucher)]
    {
        let verdict = verdict_alone(&kind.factor(b"short"), Evidence::Untyped(data));
        assert_eq!(verdict, refused(InvalidSignature {}));
    }
}
