//! The compact form: what is written is read back, and nothing else reads as it.

use stile_core::{
    crypto::EcdsaSignature,
    packed::MAX_VARINT,
    signature::{HookProof, PasskeyProof, ProviderProof, is_session, malformed},
};

use super::*;

const RS: [u8; 64] = [7; 64];

fn by_contract(id: u32, data: &[u8]) -> Proof<'_> {
    Proof { id, evidence: Evidence::Contract(data) }
}

#[test]
fn proofs_and_hook_signatures_are_written_in_order_in_their_documented_layouts() {
    let signature = EcdsaSignature::from_short(&RS).unwrap();
    let voucher = ProviderProof { signer: address(8), expiry: 0x01_0203_0405, signature };
    let proofs = vec![
        Proof { id: 0, evidence: Evidence::Ecdsa(signature) },
        Proof { id: 127, evidence: Evidence::Provider(voucher) },
        by_contract(128, b"abc"),
    ];
    let hooks = vec![HookProof { index: 0, data: b"" }, HookProof { index: 255, data: b"de" }];
    let mut signature = Signature { proofs, hooks };
    let bytes = [
        &[2, 0][..],
        &RS,
        &[3, 127],
        &[8; 20],
        &[1, 2, 3, 4, 5],
        &RS,
        b"\x04\x80\x01\x03abc",
        b"\x05\x00\x00",
        b"\x05\xff\x01\x02de",
    ]
    .concat();

    assert_eq!(Signature::parse(&bytes).as_ref(), Ok(&signature));
    signature.proofs.reverse();
    signature.hooks.reverse();
    assert_eq!(signature.encode(), Some(bytes));
}

#[test]
fn a_number_has_one_spelling_of_at_most_four_bytes() {
    for (id, spelling) in
        [(300, &[0xac, 2][..]), (16_384, &[0x80, 0x80, 1]), (MAX_VARINT, &[0xff, 0xff, 0xff, 0x7f])]
    {
        let (signature, bytes) =
            (Signature::from(by_contract(id, b"")), [&[4], spelling, &[0]].concat());
        assert_eq!(Signature::parse(&bytes).as_ref(), Ok(&signature));
        assert_eq!(signature.encode(), Some(bytes));
    }
    for spelling in [&[0x80, 0][..], &[0x81, 0x80, 0], &[0x80, 0x80, 0x80, 0x80, 1]] {
        assert_malformed(&[&[4], spelling, &[0]].concat());
    }
}

#[test]
fn ids_and_indexes_must_rise_and_hooks_come_last() {
    for bytes in [
        [4, 1, 0, 4, 1, 0],
        [4, 1, 0, 4, 0, 0],
        [5, 1, 0, 5, 1, 0],
        [5, 1, 0, 5, 0, 0],
        [5, 0, 0, 4, 1, 0],
    ] {
        assert_malformed(&bytes);
    }
}

#[test]
fn no_bytes_an_unknown_tag_an_index_above_255_and_an_expiry_of_zero_are_malformed() {
    assert_malformed(&[]);
    assert_malformed(&[7, 0, 0]);
    assert_malformed(&[5, 0x80, 2, 0]);
    assert_malformed(&[&[3, 0][..], &[8; 20], &[0; 5], &RS].concat());
}

#[test]
fn an_untyped_proof_has_no_compact_form() {
    let proof = Proof { id: 0, evidence: Evidence::Untyped(&RS) };

    assert_eq!(proof.encode_session(), None);
    assert_eq!(Signature::from(proof).encode(), None);
}

#[test]
fn a_session_keys_signature_is_tag_6_and_one_passkey_or_address() {
    let (factor, signed) = (passkey(1, &[]), Ceremony::default().sign(1));
    let by_address = Evidence::Ecdsa(EcdsaSignature::from_short(&RS).unwrap());
    for evidence in [Evidence::Passkey(signed.proof(&factor)), by_address] {
        let proof = Proof { id: 9, evidence };
        let ordinary = Signature::from(proof.clone()).encode().unwrap();
        let bytes = [&[6], &ordinary[..]].concat();

        assert_eq!(proof.encode_session().as_ref(), Some(&bytes));
        assert_eq!(Proof::parse_session(&bytes), Ok(proof));
        assert_eq!([&bytes[..], &ordinary, &[]].map(is_session), [true, false, false]);
        assert_malformed(&bytes);
        for wrong in [&[&bytes[..], &[5, 0, 0]].concat()[..], &ordinary, &[6, 4, 0, 0]] {
            assert_eq!(Proof::parse_session(wrong), Err(malformed(wrong)));
        }
    }
}

fn any_signature<'a>(
    dice: &mut Dice,
    passkeys: &[PasskeyProof<'a>],
    filler: &'a [u8],
) -> Signature<'a> {
    let (mut id, mut index) = (0, 0);
    let proofs = dice.some(|dice| {
        let signature = EcdsaSignature::from_short(&dice.bytes(64)).unwrap();
        let expiry = 1 + dice.number() % NEVER;
        let kinds = [
            Evidence::Passkey(dice.pick(passkeys)),
            Evidence::Ecdsa(signature),
            Evidence::Provider(ProviderProof { signer: dice.address(), expiry, signature }),
            Evidence::Contract(&filler[..dice.below(filler.len())]),
        ];
        id += dice.pick(&[1, 126, 127, 16_384]);
        Proof { id: id - 1, evidence: dice.pick(&kinds) }
    });
    let hooks = dice.some(|dice| {
        index += dice.pick(&[1, 70]);
        HookProof { index: index - 1, data: &filler[..dice.below(filler.len())] }
    });
    Signature { proofs, hooks }
}

#[test]
fn seeded_signatures_read_back_as_they_were_written_and_have_no_second_spelling() {
    let mut dice = Dice::new("round trips");
    let origins = [ORIGIN, "http://a.example", "https://b.a.example", "android:app"];
    let factors = [passkey(1, &origins), passkey(1, &[])];
    let signed = origins.map(|origin| Ceremony::default().with(ORIGIN, origin).sign(1));
    let passkeys = factors.each_ref().map(|key| signed.each_ref().map(|it| it.proof(key))).concat();
    let filler = dice.bytes(200);

    for _ in 0..300 {
        let signature = any_signature(&mut dice, &passkeys, &filler);
        let bytes = signature.clone().encode().unwrap();
        if bytes.is_empty() {
            continue;
        }
        assert_eq!(Signature::parse(&bytes), Ok(signature));

        let cut = bytes[..dice.below(bytes.len())].to_vec();
        let padded = [&bytes[..], &dice.some_bytes()].concat();
        let misnamed = [&dice.flip(&bytes[..3]), &bytes[3..]].concat();
        for damaged in [cut, padded, misnamed, dice.flip(&bytes)] {
            oracles::signatures::check(&damaged);
        }
    }
}
