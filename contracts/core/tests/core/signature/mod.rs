//! The bytes of a signature.

mod abi_form;
mod compact;
mod passkey;

use stile_core::signature::{Evidence, Proof, Signature};

use crate::{oracles, support::*};

#[track_caller]
fn assert_malformed(bytes: &[u8]) {
    let expected = refused(MalformedSignature { length: uint(bytes.len()) });
    assert_eq!(Signature::parse(bytes), expected, "{bytes:02x?}");
}
