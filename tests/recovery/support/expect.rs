//! Assertions on an error together with every one of its fields.

use stile_client::{Result, revert};
use stile_interface::ApprovalErrors::{SurplusProof, ThresholdNotMet};
use stile_tests::prelude::*;

/// Validation refused the operation with `expected`.
#[track_caller]
pub fn assert_refused<E: SolError>(result: Result<impl Sized>, expected: E) {
    assert_same(&expect_refused(result), &expected);
}

/// The operation was valid, and its execution reverted with `expected`.
#[track_caller]
pub fn assert_reverted<E: SolError>(result: Result<Outcome>, expected: E) {
    assert_same(&expect_reverted(result), &expected);
}

#[track_caller]
fn assert_same<E: SolError>(found: &E, expected: &E) {
    let (found, expected) = (found.abi_encode(), expected.abi_encode());
    assert!(found == expected, "{}, not {}", revert::describe(&found), revert::describe(&expected));
}

/// The one proof that `role` needs is missing.
pub fn missing(role: Role) -> ThresholdNotMet {
    ThresholdNotMet { role: role as u8, proofs: U256::ZERO, needed: U256::ONE }
}

/// One proof came from a role that has no say.
pub fn unwanted(role: Role) -> SurplusProof {
    SurplusProof { role: role as u8, proofs: U256::ONE, needed: U256::ZERO }
}
