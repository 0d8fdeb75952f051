//! The rules that every change of a policy must keep.

mod factors;
mod hooks;
mod thresholds;

use stile_core::policy::Policy;
use stile_interface::{Removal, Thresholds};

use crate::support::*;

/// A new policy with these first factors, second factors and guardians.
fn create([first, second, guardians]: [&[Factor]; 3], thresholds: [u8; 3]) -> Result<Policy> {
    Policy::default().apply(&Change {
        addFirst: first.to_vec(),
        addSecond: second.to_vec(),
        addGuardians: guardians.to_vec(),
        ..setting(thresholds)
    })
}

/// Address 1 alone.
fn lone_owner() -> Policy {
    create([&[owner(1)], &[], &[]], [0; 3]).unwrap()
}

pub fn setting([first, second, guardians]: [u8; 3]) -> Change {
    Change { thresholds: Thresholds { first, second, guardians }, ..Change::default() }
}

pub fn removing(factors: &[(u32, Factor)]) -> Change {
    let removal = |(id, factor): &(u32, Factor)| Removal { id: *id, key: factor.key.clone() };
    Change { remove: factors.iter().map(removal).collect(), ..Change::default() }
}
