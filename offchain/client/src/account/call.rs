//! The calls that an account makes, and the calldata that asks for them.

use alloy_primitives::{Address, Bytes, U256};
use alloy_sol_types::SolCall;
use stile_interface::{
    Call,
    IAccountCore::{executeBatchCall, executeCall},
    IOperations::executeUserOpCall,
};

pub use crate::erc20::IERC20;

/// Sends `value` wei to `target`.
pub fn transfer(target: Address, value: U256) -> Call {
    Call { target, value, data: Bytes::new() }
}

/// Calls a function of `target`.
pub fn function(target: Address, function: &impl SolCall) -> Call {
    Call { target, value: U256::ZERO, data: function.abi_encode().into() }
}

/// The calldata of `execute` for one call, and of `executeBatch` for any other number.
pub fn encode(calls: &[Call]) -> Bytes {
    match calls {
        [Call { target, value, data }] => {
            executeCall { target: *target, value: *value, data: data.clone() }.abi_encode().into()
        }
        _ => executeBatchCall { calls: calls.to_vec() }.abi_encode().into(),
    }
}

/// Puts `calldata` behind `executeUserOp`, as providers and session keys must.
pub fn wrap(calldata: &[u8]) -> Bytes {
    [&executeUserOpCall::SELECTOR, calldata].concat().into()
}

/// Whether [`wrap`] made it.
pub(super) fn is_wrapped(calldata: &[u8]) -> bool {
    calldata.starts_with(&executeUserOpCall::SELECTOR)
}
