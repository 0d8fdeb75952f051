//! Calls to other contracts. Stylus caches storage per frame, so each call here first writes the
//! cache out, and forgets it if the callee could write: callbacks see, and leave, fresh storage.

use alloc::vec::Vec;

use alloy_primitives::{Address, B256, U256};
use alloy_sol_types::SolCall;
use stile_core::{Result, Revert};
use stylus_sdk::{call::RawCall, deploy::RawDeploy, host::VM, prelude::*};

use crate::host::HOST;

/// As much as may be passed on. Asking the host for the figure is banned in validation.
pub const ALL_GAS: u64 = u64::MAX;

#[expect(unsafe_code)]
fn run(call: RawCall<'_, VM>, target: Address, data: &[u8]) -> Result<Vec<u8>> {
    // SAFETY: the hazard is a stale storage cache. Each caller sets the policy that its kind needs.
    unsafe { call.call(target, data) }.map_err(Revert)
}

/// Calls `target`, and says whether it succeeded. Its answer is not read, so it cannot be a bomb.
pub fn try_call(target: Address, value: U256, data: &[u8], gas: u64) -> bool {
    let call = RawCall::new_with_value(&HOST, value).gas(gas).skip_return_data();
    run(call.clear_storage_cache(), target, data).is_ok()
}

/// Calls `target`, and fails with its revert data.
pub fn call(target: Address, value: U256, data: &[u8]) -> Result {
    if try_call(target, value, data, ALL_GAS) {
        return Ok(());
    }
    Err(Revert(HOST.read_return_data(0, None)))
}

/// Runs another program on this contract's storage. Never pass it an address that a caller chose.
pub fn delegate(program: Address, data: &[u8]) -> Result<Vec<u8>> {
    run(RawCall::new_delegate(&HOST).clear_storage_cache(), program, data)
}

/// Calls a view of a contract that is trusted not to answer with too much.
pub fn view<C: SolCall>(target: Address, call: &C) -> Option<C::Return> {
    let answer = run(RawCall::new_static(&HOST).flush_storage_cache(), target, &call.abi_encode());
    C::abi_decode_returns_validate(&answer.ok()?).ok()
}

/// Whether a view returns rather than reverts.
pub fn view_succeeds(target: Address, data: &[u8]) -> bool {
    run(RawCall::new_static(&HOST).skip_return_data().flush_storage_cache(), target, data).is_ok()
}

/// A view's answer, if it succeeds with exactly one word.
pub fn view_word(target: Address, data: &[u8], gas: u64) -> Option<B256> {
    let call = RawCall::new_static(&HOST).gas(gas).flush_storage_cache();
    B256::try_from(short_answer(call, target, data)?.as_slice()).ok()
}

/// The answer of a precompile, or of its stand-in. They read no storage, so nothing is flushed.
pub(crate) fn precompile(target: Address, data: &[u8]) -> Option<Vec<u8>> {
    short_answer(RawCall::new_static(&HOST), target, data)
}

/// Reads one byte more than a word, which is enough to tell a longer answer from a right one.
fn short_answer(call: RawCall<'_, VM>, target: Address, data: &[u8]) -> Option<Vec<u8>> {
    run(call.limit_return_data(0, 33), target, data).ok()
}

/// Deploys by CREATE2, and says whether that worked.
#[expect(unsafe_code)]
pub fn create2(init_code: &[u8], salt: B256) -> bool {
    // SAFETY: the hazard is a stale storage cache, and this clears it.
    unsafe {
        RawDeploy::new().salt(salt).clear_storage_cache().deploy(&HOST, init_code, U256::ZERO)
    }
    .is_ok()
}
