//! Assertions on how something failed. Each `expect_` returns the error, for a test to check its fields.

use alloy_primitives::Bytes;
use alloy_sol_types::SolError;
use stile_client::{
    Error, Result,
    account::{Execution, Outcome, Refusal},
    revert,
};
use stile_core::Revert;

/// The EntryPoint's words for a `validateUserOp` that returned 1.
pub const RETURNED_ONE: &str = "AA24 signature error";
/// Its words for one that reverted.
pub const REVERTED: &str = "AA23 reverted";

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
    decode(&revert_data(result))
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

/// Validation refused the operation with exactly `expected`.
#[track_caller]
pub fn assert_refused(result: Result<impl Sized>, expected: impl Into<Revert>) -> Refusal {
    let refusal = expect_refusal(result);
    assert_same(&refusal.reason, expected.into());
    refusal
}

/// Validation returned 1, and `checkSignature` gives `reason`.
#[track_caller]
pub fn assert_wrong(result: Result<impl Sized>, reason: impl Into<Revert>) -> Refusal {
    assert_code(assert_refused(result, reason), RETURNED_ONE)
}

/// Validation reverted with `reason`.
#[track_caller]
pub fn assert_rejected(result: Result<impl Sized>, reason: impl Into<Revert>) -> Refusal {
    assert_code(assert_refused(result, reason), REVERTED)
}

/// The EntryPoint's clock refused the operation, and `checkSignature` gives `reason`.
#[track_caller]
pub fn assert_untimely(result: Result<impl Sized>, reason: impl Into<Revert>) -> Refusal {
    assert_code(assert_refused(result, reason), "AA22 expired or not due")
}

/// The operation was valid, and its call reverted with exactly `expected`.
#[track_caller]
pub fn assert_reverted(result: Result<Outcome>, expected: impl Into<Revert>) {
    assert_same(&revert_data(result), expected.into());
}

#[track_caller]
fn assert_code(refusal: Refusal, code: &str) -> Refusal {
    assert_eq!(refusal.code.as_deref(), Some(code), "{refusal}");
    refusal
}

#[track_caller]
fn assert_same(data: &[u8], Revert(expected): Revert) {
    let (found, name) = (revert::describe(data), revert::describe(&expected));
    assert!(data == expected, "expected {name}, but got {found}");
}

#[track_caller]
fn revert_data(result: Result<Outcome>) -> Bytes {
    match result.map(|outcome| outcome.execution) {
        Ok(Execution::Reverted(data)) => data,
        Ok(execution) => panic!("expected a revert, but it ended as {execution:?}"),
        Err(error) => panic!("expected a revert in execution, but: {error}"),
    }
}

#[track_caller]
fn decode<E: SolError>(data: &[u8]) -> E {
    match E::abi_decode(data) {
        Ok(error) => error,
        Err(_) => panic!("expected {}, but got {}", E::SIGNATURE, revert::describe(data)),
    }
}
