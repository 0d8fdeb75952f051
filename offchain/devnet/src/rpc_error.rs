//! JSON-RPC errors. Clients match on the codes and words of geth, so these are the same.

use std::fmt::Display;

use alloy_primitives::Bytes;
use alloy_sol_types::{Revert, SolError};
use revm::context_interface::result::{EVMError, ExecutionResult, HaltReason, InvalidTransaction};
use serde::Serialize;

use crate::vm::Invalid;

/// The error object of a JSON-RPC response.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[error("{message} (code {code})")]
pub struct RpcError {
    /// 3 for a revert, -32000 for other refusals, and JSON-RPC's own codes for a bad request.
    pub code: i64,
    /// What went wrong.
    pub message: String,
    /// The data of a revert.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub data: Option<Bytes>,
}

impl RpcError {
    pub(crate) fn parse(error: impl Display) -> Self {
        Self::new(-32700, format!("the request is not JSON: {error}"))
    }

    pub(crate) fn invalid_request() -> Self {
        Self::new(-32600, "a request must be an object with a method")
    }

    pub(crate) fn unknown_method(method: &str) -> Self {
        Self::new(-32601, format!("the method {method} does not exist/is not available"))
    }

    pub(crate) fn invalid_params(message: impl Display) -> Self {
        Self::new(-32602, message)
    }

    pub(crate) fn internal(message: impl Display) -> Self {
        Self::new(-32603, message)
    }

    pub(crate) fn refused(message: impl Display) -> Self {
        Self::new(-32000, message)
    }

    /// The output of a call, or the error that it ended with.
    pub(crate) fn check(result: &ExecutionResult) -> Result<Bytes, Self> {
        match result {
            ExecutionResult::Success { output, .. } => Ok(output.data().clone()),
            ExecutionResult::Revert { output, .. } => {
                let message = match Revert::abi_decode(output) {
                    Ok(revert) => format!("execution reverted: {}", revert.reason),
                    Err(_) => "execution reverted".to_owned(),
                };
                Err(Self { code: 3, message, data: Some(output.clone()) })
            }
            ExecutionResult::Halt { reason, .. } => Err(match reason {
                HaltReason::OutOfGas(_) => Self::refused("out of gas"),
                HaltReason::PrecompileErrorWithContext(reason) => Self::refused(reason),
                reason => Self::refused(reason),
            }),
        }
    }

    fn new(code: i64, message: impl Display) -> Self {
        Self { code, message: message.to_string(), data: None }
    }
}

impl From<Invalid> for RpcError {
    fn from(error: Invalid) -> Self {
        use InvalidTransaction::*;
        let EVMError::Transaction(invalid) = error else {
            return Self::internal(error);
        };
        Self::refused(match invalid {
            NonceTooLow { tx, state } => format!("nonce too low: tx: {tx} state: {state}"),
            NonceTooHigh { tx, state } => format!("nonce too high: tx: {tx} state: {state}"),
            LackOfFundForMaxFee { fee, balance } => {
                format!("insufficient funds for gas * price + value: have {balance} want {fee}")
            }
            CallGasCostMoreThanGasLimit { initial_gas, gas_limit } => {
                format!("intrinsic gas too low: have {gas_limit}, want {initial_gas}")
            }
            GasPriceLessThanBasefee => "max fee per gas less than block base fee".to_owned(),
            other => other.to_string(),
        })
    }
}
