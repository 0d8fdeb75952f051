//! The account's hot program: every account's proxy points here.
//!
//! Each call pays for this program's size, so it holds only what an ordinary operation needs:
//! validation, execution, the token receivers and ERC-165. It hands every other call to the program that
//! serves it, by delegate call, so callers see one address and one ABI.

#![cfg(target_arch = "wasm32")]
#![no_std]

extern crate alloc;

mod erc165;
mod release;

use alloc::vec::Vec;

use alloy_primitives::B256;
use alloy_sol_types::SolCall;
use stile_account_common::{
    access::require_approved, execution::perform, provider, validation::Validation,
};
use stile_core::{
    Result,
    calldata::{Call, Calldata, Tuple, is_batch_mode},
    ensure,
    operation::UserOp,
    packed::pack,
    signature::is_session,
};
use stile_interface::{
    IAccountCore::{
        executeBatchCall, executeCall, onERC721ReceivedCall, onERC1155BatchReceivedCall,
        onERC1155ReceivedCall, supportsInterfaceCall, validateUserOpCall,
    },
    IERC7821::{self, UnsupportedExecutionMode},
    IOperations::{checkSignatureCall, executeUserOpCall},
};
use stile_runtime::{
    calls::delegate,
    dispatch::{Answer, done, refuse_value},
};

stile_runtime::program!(dispatch);

fn dispatch(input: &[u8]) -> Answer {
    let calldata = Calldata::new(input)?;
    match calldata.selector {
        validateUserOpCall::SELECTOR => validate(input, calldata),
        executeCall::SELECTOR => done(execute(&[calldata.read(Call::read)?])),
        executeBatchCall::SELECTOR => done(execute(&calldata.read(Call::read_batch)?)),
        IERC7821::executeCall::SELECTOR => done(execute(&read_erc7821(calldata)?)),

        onERC721ReceivedCall::SELECTOR => accept_tokens(calldata, |arguments| arguments.bytes(3)),
        onERC1155ReceivedCall::SELECTOR | onERC1155BatchReceivedCall::SELECTOR => {
            accept_tokens(calldata, |arguments| arguments.bytes(4))
        }
        supportsInterfaceCall::SELECTOR => erc165::supports_interface(calldata),

        executeUserOpCall::SELECTOR => {
            let signature = calldata.read(UserOp::read)?.signature;
            delegate(
                if is_session(signature) {
                    release::SESSION_OPERATIONS
                } else {
                    release::PROVIDERS
                },
                input,
            )
        }
        checkSignatureCall::SELECTOR => {
            let (_, signature) = calldata.hash_and_signature()?;
            delegate(
                if is_session(signature) { release::SESSION_OPERATIONS } else { release::MESSAGES },
                input,
            )
        }
        _ => release::dispatch(input, calldata),
    }
}

/// Session keys and providers may sign only what `executeUserOp` re-checks, so each is validated by
/// the program that does its re-check.
fn validate(input: &[u8], calldata: Calldata<'_>) -> Answer {
    let validation = Validation::enter(calldata)?;
    if is_session(validation.op.signature) {
        return delegate(release::SESSION_OPERATIONS, input);
    }
    if validation.op.wrapped_call().is_some() {
        return delegate(release::PROVIDERS, input);
    }
    validation.finish(&validation.by_policy(provider::refuse)?)
}

fn execute(calls: &[Call<'_>]) -> Result {
    require_approved()?;
    calls.iter().try_for_each(perform)
}

/// In ERC-7821 the zero address stands for the account.
fn read_erc7821(calldata: Calldata<'_>) -> Result<Vec<Call<'_>>> {
    let mode = calldata.read(|arguments| arguments.word(0))?;
    ensure!(is_batch_mode(mode), UnsupportedExecutionMode { mode: B256::new(*mode) });
    let mut calls = calldata.read(|arguments| Call::read_batch(Tuple(arguments.bytes(1)?)))?;
    for call in calls.iter_mut().filter(|call| call.target.is_zero()) {
        call.target = stile_runtime::host::this();
    }
    Ok(calls)
}

/// A receiver accepts by answering with its own selector. Reading its last argument shows that the
/// call is whole.
fn accept_tokens<'a>(calldata: Calldata<'a>, last: fn(Tuple<'a>) -> Option<&'a [u8]>) -> Answer {
    refuse_value()?;
    calldata.read(last)?;
    Ok(pack(&[&calldata.selector]).to_vec())
}
