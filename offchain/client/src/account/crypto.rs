//! What the precompiles do, off chain.

use alloy_primitives::{Address, B256, Signature};
use p256::ecdsa::{VerifyingKey, signature::hazmat::PrehashVerifier};
use sha2::{Digest, Sha256};
use stile_core::crypto::Crypto;

/// Runs `stile_core`'s checks without a chain.
#[derive(Clone, Copy, Debug, Default)]
pub struct NativeCrypto;

impl Crypto for NativeCrypto {
    fn sha256(&self, data: &[u8]) -> Option<B256> {
        Some(sha256(data))
    }

    fn p256_verify(&self, &[hash, r, s, x, y]: &[[u8; 32]; 5]) -> bool {
        const UNCOMPRESSED: &[u8] = &[4];
        let key = VerifyingKey::from_sec1_bytes(&[UNCOMPRESSED, &x, &y].concat());
        let signature = p256::ecdsa::Signature::from_scalars(r, s);
        key.and_then(|key| key.verify_prehash(&hash, &signature?)).is_ok()
    }

    fn ecrecover(&self, &[hash, v, r, s]: &[[u8; 32]; 4]) -> Option<Address> {
        let parity = [27, 28].into_iter().position(|valid| B256::with_last_byte(valid) == v)?;
        let signature = Signature::from_scalars_and_parity(r.into(), s.into(), parity == 1);
        signature.recover_address_from_prehash(&hash.into()).ok()
    }
}

pub(super) fn sha256(data: &[u8]) -> B256 {
    B256::new(Sha256::digest(data).into())
}
