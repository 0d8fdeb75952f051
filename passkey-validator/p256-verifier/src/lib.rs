//! P-256 verification in software, for chains without the precompile, and in its format (EIP-7951):
//! `hash ‖ r ‖ s ‖ x ‖ y` gives the word 1 if it is valid. Anything else gives no data.

#![cfg(target_arch = "wasm32")]
#![expect(missing_docs, reason = "the SDK generates the entry point")]

use p256::{
    AffinePoint,
    ecdsa::{Signature, VerifyingKey, signature::hazmat::PrehashVerifier},
    elliptic_curve::point::AffineCoordinates,
};
use stylus_sdk::{ArbResult, alloy_primitives::B256, host::VM, prelude::*};

#[entrypoint]
fn enter(input: Vec<u8>, _: VM) -> ArbResult {
    Ok(verify(&input).map(|()| B256::with_last_byte(1).to_vec()).unwrap_or_default())
}

fn verify(input: &[u8]) -> Option<()> {
    let (&[hash, r, s, x, y], []) = input.as_chunks::<32>() else { return None };
    let point = AffinePoint::from_coordinates(&x.into(), &y.into()).into_option()?;
    let signature = Signature::from_scalars(r, s).ok()?;
    VerifyingKey::from_affine(point).ok()?.verify_prehash(&hash, &signature).ok()
}
