//! The account's program for operations that run through `executeUserOp`, which are the only ones
//! that an auth provider may sign, and for the cache of validators behind them.

#![cfg(target_arch = "wasm32")]
#![no_std]

mod operation;
mod refresh;

use alloy_primitives::U256;
use alloy_sol_types::SolCall;
use stile_account_common::{
    access::require_approved,
    provider,
    storage::{
        self,
        cache::{self, Cache, Standing},
    },
};
use stile_core::{Result, calldata::Calldata};
use stile_interface::{
    ApprovalErrors::OwnerNotFound,
    IAccountCore::validateUserOpCall,
    IAccountProviders::{IAccountProvidersCalls as Calls, NotAProviderFactor, setValidatorCall},
    IOperations::executeUserOpCall,
};
use stile_runtime::dispatch::{Answer, decode_last, done, refuse_value, returns};

stile_runtime::program!(dispatch);

fn dispatch(input: &[u8]) -> Answer {
    let calldata = Calldata::new(input)?;
    match calldata.selector {
        validateUserOpCall::SELECTOR => return operation::validate(calldata),
        executeUserOpCall::SELECTOR => return done(operation::execute(calldata)),
        _ => {}
    }
    refuse_value()?;
    storage::header()?;
    match decode_last(calldata)? {
        Calls::setValidator(call) => returns(&call, set_validator(&call)?),
        Calls::isCachedValidator(call) => returns(
            &call,
            Cache { provider: call.provider }.standing(call.validator) != Standing::Absent,
        ),
        Calls::isValidatorInFlight(call) => returns(
            &call,
            Cache { provider: call.provider }.standing(call.validator) == Standing::InFlight,
        ),
        Calls::countCachedValidators(call) => {
            returns(&call, Cache { provider: call.provider }.count())
        }
        Calls::setPaymaster(call) => {
            done(require_approved().and_then(|_| cache::set_trust(call.paymaster, call.trust)))
        }
        Calls::getPaymasterTrust(call) => returns(&call, cache::trust(call.paymaster) as u8),
        Calls::setFeeCap(call) => done(require_approved().map(|_| cache::set_fee_cap(call.feeCap))),
        Calls::getFeeCap(call) => returns(&call, cache::fee_cap()),
    }
}

/// Open to anyone: it can only copy what the provider says.
fn set_validator(call: &setValidatorCall) -> Result<U256> {
    let id = U256::from(call.factorId);
    let key = provider::key_of(id.try_into().map_err(|_| OwnerNotFound { id })?)?;
    let key = key.ok_or(NotAProviderFactor { id })?;
    Ok(U256::from(refresh::refresh(&key, call.signer)? as u8))
}
