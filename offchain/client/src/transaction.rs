//! A transaction before it has a sender, a nonce and fees.

use alloy_primitives::{Address, Bytes, U256};
use alloy_rpc_types_eth::{TransactionInput, TransactionRequest};
use alloy_sol_types::SolCall;

/// What a transaction is to do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transaction {
    /// The address that it calls.
    pub to: Address,
    /// Its calldata.
    pub data: Bytes,
    /// The wei that it carries.
    pub value: U256,
    /// Its gas limit. Without one it is estimated, so a call that would revert is never sent.
    pub gas: Option<u64>,
}

impl Transaction {
    /// Calls `to` with `data`.
    pub fn new(to: Address, data: impl Into<Bytes>) -> Self {
        Self { to, data: data.into(), value: U256::ZERO, gas: None }
    }

    /// Calls a function of `to`.
    pub fn call(to: Address, call: &impl SolCall) -> Self {
        Self::new(to, call.abi_encode())
    }

    /// Sends `value` wei to `to`.
    pub fn transfer(to: Address, value: U256) -> Self {
        Self::new(to, Bytes::new()).value(value)
    }

    /// Makes it carry `value` wei.
    pub fn value(self, value: U256) -> Self {
        Self { value, ..self }
    }

    /// Fixes its gas limit.
    pub fn gas(self, gas: u64) -> Self {
        Self { gas: Some(gas), ..self }
    }

    pub(crate) fn request(&self, from: Address) -> TransactionRequest {
        TransactionRequest {
            from: Some(from),
            to: Some(self.to.into()),
            input: TransactionInput::new(self.data.clone()),
            value: Some(self.value),
            gas: self.gas,
            ..Default::default()
        }
    }
}

/// The gas limit for an estimate. It has room, since the L1 fee is paid in gas and moves.
pub(crate) fn gas_limit(estimate: u64) -> u64 {
    estimate.saturating_add(estimate / 5)
}

/// The fee cap for a gas price. Arbitrum charges only the base fee, so the room costs nothing.
pub(crate) fn max_fee(gas_price: u128) -> u128 {
    gas_price.saturating_mul(2)
}
