//! Errors that many tests expect.

use stile_interface::ApprovalErrors::{SurplusProof, ThresholdNotMet};
use stile_tests::prelude::*;

/// The one proof that `role` needs is missing.
pub fn missing(role: Role) -> ThresholdNotMet {
    ThresholdNotMet { role: role as u8, proofs: U256::ZERO, needed: U256::ONE }
}

/// One proof came from a role that has no say.
pub fn unwanted(role: Role) -> SurplusProof {
    SurplusProof { role: role as u8, proofs: U256::ONE, needed: U256::ZERO }
}
