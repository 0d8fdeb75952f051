//! Stands in for the precompiles and for other contracts. Its signatures are plain hashes, which
//! hold for one key and one message, as real ones do, and take no time.

use std::cell::Cell;

use alloy_primitives::{Address, B256, keccak256};
use stile_core::{
    Result,
    approval::Verifier,
    crypto::{Crypto, EcdsaSignature},
    ensure,
    factor::ProviderKey,
    signature::ProviderProof,
};
use stile_interface::ApprovalErrors::{HookRefused, InvalidSigner};

/// Counts the checks that it is asked for.
#[derive(Default)]
pub struct Host {
    pub checks: Cell<usize>,
}

impl Host {
    fn count(&self) {
        self.checks.set(self.checks.get() + 1);
    }
}

pub fn address(number: u8) -> Address {
    Address::repeat_byte(number)
}

pub fn fake_sha256(data: impl AsRef<[u8]>) -> B256 {
    !keccak256(data)
}

/// The `r` that makes `s` a P-256 signature of `hash` under `point`.
pub fn p256_r(hash: B256, s: [u8; 32], [x, y]: [[u8; 32]; 2]) -> [u8; 32] {
    keccak256([hash.0, s, x, y].as_flattened()).0
}

/// `r ‖ s ‖ v`. Over another digest, it is somebody else's.
pub fn ecdsa_bytes(signer: Address, digest: B256) -> Vec<u8> {
    [&(signer.into_word() ^ digest)[..], &[1; 32], &[27]].concat()
}

pub fn ecdsa(signer: Address, digest: B256) -> EcdsaSignature {
    EcdsaSignature::from_long(&ecdsa_bytes(signer, digest)).unwrap()
}

/// Validator number `signer`'s word for `hash`.
pub fn voucher(key: &ProviderKey, signer: u8, hash: B256, expiry: u64) -> ProviderProof {
    let digest = keccak256([key.provider.into_word(), key.name, hash].concat());
    ProviderProof { signer: address(signer), expiry, signature: ecdsa(address(signer), digest) }
}

/// What the validator accepts for a contract factor with this whole key.
pub fn contract_proof(key: &[u8], hash: B256) -> Vec<u8> {
    [key, &hash[..]].concat()
}

/// What the hook at `index` accepts.
pub fn hook_proof(index: u8, hash: B256) -> Vec<u8> {
    [&[index], &hash[..]].concat()
}

impl Crypto for Host {
    fn sha256(&self, data: &[u8]) -> Option<B256> {
        Some(fake_sha256(data))
    }

    fn p256_verify(&self, &[hash, r, s, x, y]: &[[u8; 32]; 5]) -> bool {
        self.count();
        r == p256_r(hash.into(), s, [x, y])
    }

    fn ecrecover(&self, &[digest, v, r, _]: &[[u8; 32]; 4]) -> Option<Address> {
        self.count();
        let is_parity = [27, 28].map(B256::with_last_byte).contains(&v.into());
        is_parity.then(|| Address::from_word(B256::from(r) ^ B256::from(digest)))
    }
}

impl Verifier for Host {
    fn check_voucher(&self, key: &ProviderKey, hash: B256, proof: &ProviderProof) -> Result {
        self.count();
        ensure!(*proof == voucher(key, proof.signer[0], hash, proof.expiry), InvalidSigner {});
        Ok(())
    }

    fn ask_validator(&self, validator: Address, key: &[u8], hash: B256, proof: &[u8]) -> bool {
        self.count();
        proof == contract_proof(&[&validator[..], key].concat(), hash)
    }

    fn ask_hook(&self, index: u8, hash: B256, proof: &[u8]) -> Result {
        self.count();
        ensure!(proof == hook_proof(index, hash), HookRefused { hook: address(index) });
        Ok(())
    }
}
