//! Assertions on how something failed. Each `expect_` returns the error, for a test to check its fields.

use alloy_sol_types::SolError;
use stile_client::{
    Error, Result,
    account::{Execution, Outcome, Refusal},
    revert,
};
use stile_core::Revert;

/// Validation refused the operation, so it cost the account nothing.
#[track_caller]
pub fn expect_refusal<T>(result: Result<T>) -> Refusal {
    match result {
        Err(Error::OperationRefused(refusal)) => refusal,
        Err(error) => panic!("expected a refusal, but: {error}"),
        Ok(_) => panic!("expected a refusal, but the operation was accepted"),
    }
}

/// Validation refused the operation with an `E`.
#[track_caller]
pub fn expect_refused<E: SolError>(result: Result<impl Sized>) -> E {
    let refusal = expect_refusal(result);
    match E::abi_decode(&refusal.reason) {
        Ok(error) => error,
        Err(_) => panic!("expected {}, but it was refused with {refusal}", E::SIGNATURE),
    }
}

/// The operation was valid, and its call reverted with an `E`.
#[track_caller]
pub fn expect_reverted<E: SolError>(result: Result<Outcome>) -> E {
    match result.map(|outcome| outcome.execution) {
        Ok(Execution::Reverted(data)) => decode(&data),
        Ok(execution) => panic!("expected {}, but it ended as {execution:?}", E::SIGNATURE),
        Err(error) => panic!("expected {} in execution, but: {error}", E::SIGNATURE),
    }
}

/// A transaction, a view or the client failed with an `E`.
#[track_caller]
pub fn expect_error<E: SolError>(result: Result<impl Sized>) -> E {
    let Err(error) = result else { panic!("expected {}, but it succeeded", E::SIGNATURE) };
    match error.revert_data() {
        Some(data) => decode(data),
        None => panic!("expected {}, but: {error}", E::SIGNATURE),
    }
}

/// A transaction, a view or the client failed with exactly `expected`, values included.
#[track_caller]
pub fn assert_fails(result: Result<impl Sized>, expected: impl Into<Revert>) {
    let Revert(expected) = expected.into();
    let name = revert::describe(&expected);
    let Err(error) = result else { panic!("expected {name}, but it succeeded") };
    assert!(
        error.revert_data().is_some_and(|data| **data == expected),
        "expected {name}, but: {error}"
    );
}

#[track_caller]
fn decode<E: SolError>(data: &[u8]) -> E {
    match E::abi_decode(data) {
        Ok(error) => error,
        Err(_) => panic!("expected {}, but got {}", E::SIGNATURE, revert::describe(data)),
    }
}
