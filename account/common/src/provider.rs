//! Checking what a provider's validator signed, and asking the provider about it.

use alloy_primitives::{Address, B256};
use alloy_sol_types::SolCall;
use stile_core::{Result, ensure, factor::ProviderKey, signature::ProviderProof};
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

use crate::storage::cache::{Cache, Standing};

/// A provider that burns its gas must leave enough to say so.
const PROVIDER_GAS: u64 = 300_000;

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
