//! From calldata to a typed call and back. The SDK's router reverts with no data on bad input, so
//! programs match on the calls of their `sol!` interface instead, which the compiler keeps complete.

use alloc::vec::Vec;

use alloy_primitives::Address;
use alloy_sol_types::{SolCall, SolInterface};
use stile_core::{
    Result, Revert,
    calldata::{Calldata, malformed},
    ensure,
};
use stile_interface::CallErrors::{Unauthorized, UnexpectedValue, UnknownFunction};

use crate::host;

/// What a program returns or reverts with.
pub type Answer = Result<Vec<u8>>;

/// The call, or `None` if its selector is not one of `I`'s.
pub fn decode<I: SolInterface>(calldata: Calldata<'_>) -> Result<Option<I>> {
    let Calldata { selector, arguments } = calldata;
    if !I::valid_selector(selector) {
        return Ok(None);
    }
    I::abi_decode_raw_validate(selector, arguments.0).map(Some).map_err(|_| malformed(selector))
}

/// The call, when `I` is the last interface that could have it.
pub fn decode_last<I: SolInterface>(calldata: Calldata<'_>) -> Result<I> {
    decode(calldata)?.ok_or_else(|| unknown(calldata))
}

/// The error for a selector that nothing answers.
pub fn unknown(calldata: Calldata<'_>) -> Revert {
    UnknownFunction { selector: calldata.selector.into() }.into()
}

/// Answers `call` with `value`, whose type the interface fixes.
pub fn returns<C: SolCall>(_call: &C, value: C::Return) -> Answer {
    Ok(C::abi_encode_returns(&value))
}

/// Answers a call that returns nothing.
pub fn done(result: Result) -> Answer {
    result.map(|()| Vec::new())
}

/// Fails if ETH came with the call.
pub fn refuse_value() -> Result {
    let value = host::value();
    ensure!(value.is_zero(), UnexpectedValue { value: value.into() });
    Ok(())
}

/// Fails unless `allowed` is calling.
pub fn require_caller(allowed: Address) -> Result {
    let caller = host::caller();
    ensure!(caller == allowed, Unauthorized { caller });
    Ok(())
}
