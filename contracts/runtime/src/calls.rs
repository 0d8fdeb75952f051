//! Calls to other contracts. Stylus caches storage per frame, so each call here first writes the
//! cache out, and forgets it if the callee could write: callbacks see, and leave, fresh storage.

use alloc::{vec, vec::Vec};

use alloy_primitives::{Address, B256, U256};
use alloy_sol_types::SolCall;
use stile_core::{Result, Revert};
use stile_interface::PolicyErrors::NoCode;

use crate::{
    host::has_code,
    hostio::{self, Mode},
};

/// As much as may be passed on. Asking the host for the figure is banned in validation.
pub const ALL_GAS: u64 = u64::MAX;

/// The length of the answer, if the call succeeds. The answer is not read, so it cannot be a bomb.
#[inline]
fn run(mode: Mode<'_>, target: Address, data: &[u8], gas: u64) -> Option<usize> {
    hostio::storage_flush_cache(!matches!(mode, Mode::Static));
    hostio::call(mode, &target, data, gas)
}

fn return_data() -> Vec<u8> {
    let mut data = vec![0; hostio::return_data_size()];
    hostio::read_return_data(&mut data);
    data
}

/// The answer of the last call, if that succeeded with exactly one word.
#[inline]
fn word(answer_length: Option<usize>) -> Option<B256> {
    (answer_length? == 32)
        .then(|| hostio::read(|out: &mut B256| hostio::read_return_data(&mut out.0)))
}

/// Calls `target`, and says whether it succeeded.
pub fn try_call(target: Address, value: U256, data: &[u8], gas: u64) -> bool {
    run(Mode::Call { value: &value.into() }, target, data, gas).is_some()
}

/// Calls `target`, and fails with its revert data.
pub fn call(target: Address, value: U256, data: &[u8]) -> Result {
    if try_call(target, value, data, ALL_GAS) { Ok(()) } else { Err(Revert(return_data())) }
}

/// Runs another program on this contract's storage. Only an upgrade may choose which.
pub fn delegate(program: Address, data: &[u8]) -> Result<Vec<u8>> {
    match run(Mode::Delegate, program, data, ALL_GAS) {
        // An address with no code succeeds too, and anyone can deploy half a release on a new chain.
        Some(0) if !has_code(program) => Err(NoCode { target: program }.into()),
        Some(_) => Ok(return_data()),
        None => Err(Revert(return_data())),
    }
}

/// Whether a view returns rather than reverts.
pub fn view_succeeds(target: Address, data: &[u8]) -> bool {
    run(Mode::Static, target, data, ALL_GAS).is_some()
}

/// Calls a view of a contract that is trusted not to answer with too much.
pub fn view<C: SolCall>(target: Address, call: &C) -> Option<C::Return> {
    view_succeeds(target, &call.abi_encode()).then_some(())?;
    C::abi_decode_returns_validate(&return_data()).ok()
}

/// A view's answer, if it succeeds with exactly one word.
pub fn view_word(target: Address, data: &[u8], gas: u64) -> Option<B256> {
    word(run(Mode::Static, target, data, gas))
}

/// As [`view_word`], for a precompile or its stand-in. They read no storage, so nothing is flushed.
pub(crate) fn precompile(target: Address, data: &[u8]) -> Option<B256> {
    word(hostio::call(Mode::Static, &target, data, ALL_GAS))
}

/// Deploys by CREATE2, and says whether that worked.
pub fn create2(init_code: &[u8], salt: B256) -> bool {
    hostio::storage_flush_cache(true);
    !hostio::create2(init_code, &salt).is_zero()
}
