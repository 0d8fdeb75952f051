//! The call's context.

use alloy_primitives::{Address, KECCAK256_EMPTY, U256};
use alloy_sol_types::SolEvent;
use stile_core::typed_data::Domain;
use stylus_sdk::{
    host::{VM, WasmVM},
    prelude::*,
};

/// The host has no state of its own, so one constant serves every caller.
pub(crate) const HOST: VM = VM { host: WasmVM {} };

/// `msg.sender`.
pub fn caller() -> Address {
    HOST.msg_sender()
}

/// `msg.value`.
pub fn value() -> U256 {
    HOST.msg_value()
}

/// `address(this)`.
pub fn this() -> Address {
    HOST.contract_address()
}

/// `block.timestamp`. Banned in validation.
pub fn now() -> u64 {
    HOST.block_timestamp()
}

/// The gas that a call could be given from. Cached writes are paid for first. Banned in validation.
pub fn gas_left() -> u64 {
    HOST.flush_cache(false);
    HOST.evm_gas_left()
}

/// This contract's EIP-712 domain.
pub fn domain() -> Domain {
    Domain { chain_id: HOST.chain_id(), account: this() }
}

/// By its hash, since Stylus charges for the size as if it loaded the code.
pub fn has_code(address: Address) -> bool {
    let hash = HOST.code_hash(address);
    !hash.is_zero() && hash != KECCAK256_EMPTY
}

/// Emits an event.
pub fn emit(event: impl SolEvent) {
    HOST.log(event);
}
