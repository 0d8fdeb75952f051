//! Checking what a provider's validator signed, and asking the provider about it.

use alloc::vec::Vec;

use alloy_primitives::{Address, B256};
use alloy_sol_types::SolCall;
use stile_core::{
    Result,
    approval::{Roster, not_found},
    ensure,
    factor::{Kind, ProviderKey},
    signature::{ProviderProof, Signature},
};
use stile_interface::{
    ApprovalErrors::{
        ExecuteUserOpRequired, InvalidSigner, ProviderUnavailable, ValidatorInFlight,
        ValidatorNotCached,
    },
    IAuthProvider::getValidatorCall,
    ProofErrors::InvalidSignature,
    Voucher,
};
use stile_runtime::{Precompiles, calls, host};

use crate::storage::{
    cache::{Cache, Standing},
    factors::Factors,
};

/// A provider that burns its gas must leave enough to say so.
const PROVIDER_GAS: u64 = 300_000;

/// The key of factor `id` if it is a provider's. Fails if there is no such factor.
pub fn key_of(id: u32) -> Result<Option<ProviderKey>> {
    let record = Factors.record(id).ok_or_else(|| not_found(id))?;
    Ok((record.kind == Kind::Provider)
        .then(|| ProviderKey::parse(&Factors.key(id, &record)))
        .flatten())
}

/// Each validator that has a proof in `signature` and could be revoked, with its factor's key.
pub fn revocable_signers(signature: &[u8]) -> Result<Vec<(ProviderKey, Address)>> {
    let mut signers = Vec::new();
    for proof in Signature::parse(signature)?.proofs {
        if let Some(key) = key_of(proof.id)?
            && let Some(voucher) = proof.evidence.voucher()?
            && !key.is_default(voucher.signer)
        {
            signers.push((key, voucher.signer));
        }
    }
    Ok(signers)
}

/// Fails unless the proof's signer signed the voucher for `hash`.
pub fn check_signed(key: &ProviderKey, hash: B256, proof: &ProviderProof) -> Result {
    let voucher = Voucher { provider: key.provider, name: key.name, hash, expiry: proof.expiry };
    let signer = proof.signature.recover(host::domain().digest(&voucher), &Precompiles);
    ensure!(signer == Some(proof.signer), InvalidSignature {});
    Ok(())
}

/// Whether the provider knows `signer` now. No answer is not a no: otherwise a caller who starved
/// this call of gas could evict an honest validator.
pub fn is_validator(provider: Address, signer: Address) -> Result<bool> {
    let call = getValidatorCall { from: signer }.abi_encode();
    let answer =
        calls::view_word(provider, &call, PROVIDER_GAS).ok_or(ProviderUnavailable { provider })?;
    Ok(answer == signer.into_word() && !signer.is_zero())
}

/// Fails unless the cache lets `validator` sign an operation.
pub fn check_cached(provider: Address, validator: Address) -> Result {
    match (Cache { provider }).standing(validator) {
        Standing::Cached => Ok(()),
        Standing::Absent => Err(ValidatorNotCached { provider, validator }.into()),
        Standing::InFlight => Err(ValidatorInFlight { provider, validator }.into()),
    }
}

/// Believes a validator if its provider says so now.
pub fn check_live(key: &ProviderKey, hash: B256, proof: &ProviderProof) -> Result {
    let signed = check_signed(key, hash, proof);
    ensure!(
        key.is_default(proof.signer) || is_validator(key.provider, proof.signer)?,
        InvalidSigner {}
    );
    signed
}

/// Believes no validator: for operations that no re-check will follow.
pub fn refuse(_: &ProviderKey, _: B256, _: &ProviderProof) -> Result {
    Err(ExecuteUserOpRequired {}.into())
}
