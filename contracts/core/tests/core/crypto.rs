//! The forms of a secp256k1 signature.

use alloy_primitives::{eip191_hash_message, uint};
use stile_core::crypto::{EcdsaSignature, eip191};

use crate::support::*;

const ORDER: U256 = uint!(0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141_U256);

#[test]
fn the_short_form_holds_the_parity_in_the_top_bit_of_s() {
    for (v, top) in [(27, 0x7f), (28, 0xff)] {
        let long = EcdsaSignature::from_long(&[&[1; 32][..], &[0x7f; 32], &[v]].concat()).unwrap();
        let short = [&[1; 32][..], &[top], &[0x7f; 31]].concat();

        assert_eq!(long.to_short().as_flattened(), short);
        assert_eq!(EcdsaSignature::from_short(&short), Some(long));
    }
}

#[test]
fn each_form_has_one_length() {
    for length in [0, 63, 64, 65, 66, 96, 97] {
        assert_eq!(EcdsaSignature::from_short(&vec![1; length]).is_some(), length == 64);
        assert_eq!(EcdsaSignature::from_long(&vec![1; length]).is_some(), length == 65);
    }
}

#[test]
fn a_high_s_matches_nobody_and_is_checked_all_the_same() {
    let half: U256 = ORDER >> 1;
    for (s, expected) in [(half, Some(address(1))), (half + U256::ONE, None)] {
        let (bytes, host) = (with_word(&ecdsa_bytes(address(1), HASH), 1, s), Host::default());

        let signer = EcdsaSignature::from_long(&bytes).unwrap().recover(HASH, &host);

        assert_eq!((signer, host.checks.get()), (expected, 1));
    }
}

#[test]
fn a_hash_gets_the_prefix_that_alloy_gives_it() {
    assert_eq!(eip191(HASH), eip191_hash_message(HASH));
}
