//! An operation that a provider may have signed. Validation may not read the provider's storage, so
//! it believes the cache; execution then asks the provider before it runs anything.

use core::cell::Cell;

use alloy_primitives::{B256, U256};
use stile_account_common::{
    execution::enter_user_op,
    provider::{check_cached, check_signed, revocable_signers},
    storage::cache::{self, Cache, Standing},
    validation::{Validation, check_paymaster},
};
use stile_core::{
    Result, calldata::Calldata, config::Trust, ensure, factor::ProviderKey, operation::Fee,
    signature::ProviderProof,
};
use stile_interface::{
    ApprovalErrors::ExecuteUserOpRequired,
    IAccountProviders::{FeeAboveCap, OperationStopped},
};
use stile_runtime::{calls, dispatch::Answer, host};

use crate::refresh::{Outcome, refresh};

pub fn validate(calldata: Calldata<'_>) -> Answer {
    let validation = Validation::enter(calldata)?;
    ensure!(validation.op.wrapped_call().is_some(), ExecuteUserOpRequired {});
    let fee = validation.fee()?;
    let may_be_revoked = Cell::new(false);
    let approval =
        validation.by_policy(|key: &ProviderKey, hash: B256, proof: &ProviderProof| {
            let signed = check_signed(key, hash, proof);
            if key.is_default(proof.signer) {
                return signed;
            }
            may_be_revoked.set(true);
            signed.and(admit(key, proof, &fee))
        })?;
    let terms = if may_be_revoked.get() { check_fee(&fee) } else { Ok(()) };
    validation.finish_within(&approval, terms)
}

/// Lets a cached validator sign once. Execution can be made to revert, which would undo an eviction,
/// but not this mark: a revoked validator gets no second operation.
fn admit(key: &ProviderKey, proof: &ProviderProof, fee: &Fee) -> Result {
    let cache = Cache { provider: key.provider };
    let is_sponsored =
        fee.paymaster.is_some_and(|paymaster| cache::trust(paymaster) == Trust::Sponsor);
    if is_sponsored && cache.count().is_zero() {
        return Ok(());
    }
    check_cached(key.provider, proof.signer)?;
    cache.set(proof.signer, Standing::InFlight);
    Ok(())
}

/// Bounds what that one operation can cost the account.
fn check_fee(fee: &Fee) -> Result {
    let cap = U256::from(cache::fee_cap());
    check_paymaster(fee)?;
    ensure!(fee.most <= cap, FeeAboveCap { fee: fee.most, feeCap: cap });
    Ok(())
}

/// Takes the signers from the operation's own signature, so that nothing else in its bundle can cover
/// for them. An eviction must last, so it stops the operation without reverting.
pub fn execute(calldata: Calldata<'_>) -> Result {
    let (op, call) = enter_user_op(calldata)?;
    let mut is_stopped = false;
    for (key, signer) in revocable_signers(op.signature)? {
        is_stopped |= refresh(&key, signer)? == Outcome::Evicted;
    }
    if is_stopped {
        host::emit(OperationStopped { userOpHash: op.hash.into() });
        return Ok(());
    }
    calls::call(host::this(), U256::ZERO, call)
}
