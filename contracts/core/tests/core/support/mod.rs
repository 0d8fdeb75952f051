//! What the tests share.

#[path = "../../../../../tests/src/dice.rs"]
mod dice;
mod host;
mod keys;

pub use alloy_primitives::{Address, B256, Bytes, U256, keccak256};
pub use alloy_sol_types::{SolCall, SolValue};
pub use stile_core::{
    Result,
    factor::{Kind, Role},
    time::{NEVER, Window},
};
use stile_core::{Revert, policy::Member};
pub use stile_interface::{ApprovalErrors::*, Change, Factor, PolicyErrors::*, ProofErrors::*};

pub use self::{dice::*, host::*, keys::*};

/// The result of a refusal with `error`.
pub fn refused<T>(error: impl Into<Revert>) -> Result<T> {
    Err(error.into())
}

/// A number as errors carry it.
pub fn uint(value: usize) -> U256 {
    U256::from(value)
}

/// These factors, with ids from 0.
pub fn roster(factors: &[(Role, Factor)]) -> Vec<Member> {
    (0..).zip(factors).map(|(id, (role, factor))| Member::new(id, *role, factor).unwrap()).collect()
}

/// `factor` with a window.
pub fn during(after: u64, until: u64, factor: Factor) -> Factor {
    Factor { validAfter: after, validUntil: until, ..factor }
}

/// A change that adds these factors and does nothing else.
pub fn adding(role: Role, factors: impl IntoIterator<Item = Factor>) -> Change {
    let mut change = Change::default();
    role.pick([&mut change.addFirst, &mut change.addSecond, &mut change.addGuardians])
        .extend(factors);
    change
}
