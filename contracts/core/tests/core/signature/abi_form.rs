//! The ABI form: only the bytes that `abi.encode` itself gives.

use stile_core::signature::{abi_form::IndexedAssertion, malformed};

use super::*;

fn encode(index: usize, data: &[u8]) -> Vec<u8> {
    (uint(index), Bytes::copy_from_slice(data)).abi_encode_params()
}

fn as_struct(values: &[u8]) -> Vec<u8> {
    [&uint(32).abi_encode(), values].concat()
}

#[test]
fn an_owner_below_256_is_read_with_data_of_any_length() {
    for (id, length) in [(0, 0), (1, 1), (2, 31), (3, 32), (255, 65)] {
        let data = vec![7; length];
        let expected = Proof { id, evidence: Evidence::Untyped(&data) };
        assert_eq!(Signature::parse(&encode(id as usize, &data)), Ok(expected.into()));
    }
    assert_malformed(&encode(256, b""));
}

#[test]
fn trailing_bytes_a_gap_and_padding_that_is_missing_or_not_zero_are_malformed() {
    let bytes = encode(0, b"abc");
    let with_gap = [&with_word(&bytes[..64], 1, uint(96)), &[0; 32][..], &bytes[64..]].concat();

    assert_malformed(&[&bytes[..], &[0]].concat());
    assert_malformed(&[&bytes[..], &[0; 32]].concat());
    assert_malformed(&with_gap);
    assert_malformed(&bytes[..127]);
    for place in [99, 127] {
        let mut dirty = bytes.clone();
        dirty[place] = 1;
        assert_malformed(&dirty);
    }
}

#[test]
fn an_assertion_is_read_as_six_values_or_as_one_struct_and_cannot_be_padded() {
    let signed = Ceremony::default().sign(1);
    let values = signed.signature_data();
    for data in [as_struct(&values), values] {
        assert_eq!(IndexedAssertion::parse(&data).map(|it| it.assertion), Ok(signed.assertion()));
        let padded = [&data[..], &[0; 32]].concat();
        assert_eq!(IndexedAssertion::parse(&padded), Err(malformed(&padded)));
    }
}

#[test]
fn seeded_damage_is_read_only_where_alloy_would_write_the_same_bytes() {
    let mut dice = Dice::new("ABI form");
    let values = Ceremony::default().sign(1).signature_data();
    for data in [as_struct(&values), values, vec![7; 65]] {
        let whole = encode(1, &data);
        for _ in 0..50 {
            for damaged in [dice.flip(&whole), dice.garble(&whole), encode(1, &dice.garble(&data))]
            {
                oracles::signatures::check(&damaged);
            }
        }
    }
}
