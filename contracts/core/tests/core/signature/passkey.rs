//! The layouts of a passkey's proof.

use super::*;

const OTHERS: [&str; 3] = ["android:a", "android:b", "android:c"];

/// Asserts the proof's shape, and what follows its signature, in writing and in reading.
#[track_caller]
fn assert_layout(origins: &[&str], ceremony: Ceremony, shape: u8, rest: &[u8]) {
    let (factor, signed) = (passkey(1, origins), ceremony.sign(1));
    let proof = Proof { id: 9, evidence: Evidence::Passkey(signed.proof(&factor)) };
    let bytes = [&[1, 9, shape], &factor.key[..64], signed.signature.as_flattened(), rest].concat();

    assert_eq!(Signature::from(proof.clone()).encode().as_ref(), Some(&bytes));
    assert_eq!(Signature::parse(&bytes), Ok(proof.into()));
}

/// `flags ‖ counter ‖ length ‖ host ‖ rpId offset ‖ length` of the default ceremony.
const USUAL: &[u8] = b"\x05\0\0\0\x02\x09a.example\0\0";

#[test]
fn the_usual_layout_holds_only_the_flags_counter_host_and_further_members() {
    assert_layout(&[ORIGIN], Ceremony::default(), 0, USUAL);
    assert_layout(&[], Ceremony::default(), 2, USUAL);
    let ceremony = Ceremony::default().with("//", "//www.").with("}", r#","a":1}"#);
    assert_layout(&[], ceremony, 2, b"\x05\0\0\0\x02\x0dwww.a.example\x04\x06,\"a\":1");
}

#[test]
fn the_shape_counts_the_origins_before_and_after_the_one_in_use() {
    let rest = [&OTHERS.map(keccak256).concat(), USUAL].concat();
    for (place, shape) in [0b11_0000, 0b10_0100, 0b01_1000, 0b00_1100].into_iter().enumerate() {
        let origins = [&OTHERS[..place], &[ORIGIN], &OTHERS[place..]].concat();
        assert_layout(&origins, Ceremony::default(), shape, &rest);
    }
}

#[test]
fn an_assertion_that_does_not_rebuild_byte_for_byte_goes_verbatim() {
    let usual = Ceremony::default;
    let mut extended = usual();
    extended.authenticator_data.push(0xa0);
    for ceremony in [
        extended,
        usual().for_party("b.example"),
        usual().with("{", "{ "),
        usual().with("}", "} "),
        usual().with("-_v7", "AAAA"),
        usual().with("false", "true"),
    ] {
        let Ceremony { authenticator_data: data, json } = &ceremony;
        let json_length = [json.len() as u8, 1];
        let rest = [&[data.len() as u8], &data[..], &json_length, json.as_bytes()].concat();
        assert_layout(&[ORIGIN], ceremony.clone(), 1, &rest);
        assert_layout(&[], ceremony, 3, &rest);
    }
}

#[test]
fn a_shape_has_at_most_three_other_origins_and_none_without_pins() {
    for shape in 0..=u8::MAX {
        let others = usize::from(shape / 4 % 4 + shape / 16);
        let rest = if shape % 2 == 0 { USUAL } else { &[0, 0] };
        let bytes = [&[1, 0, shape], &vec![7; 32 * (4 + others)][..], rest].concat();
        if others == 0 || (others < 4 && shape & 2 == 0) {
            assert_eq!(Signature::parse(&bytes).map(Signature::encode), Ok(Some(bytes.clone())));
        } else {
            assert_malformed(&bytes);
        }
    }
}

#[test]
fn the_rp_id_starts_within_the_host() {
    assert_malformed(&[&[1, 0, 0][..], &[7; 128], b"\x05\0\0\0\x02\x01a\x02\0"].concat());
}
