//! What the tests of this folder share.

mod expect;
mod loan;
mod wallet;

pub use stile_client::{Result, account::PendingRecovery, release::Program};
pub use stile_core::{recovery::FREEZE_DURATION, session::ETH, time::GRACE};
pub use stile_tests::{mocks::IMockERC20, prelude::*};

pub use self::{expect::*, loan::*, wallet::*};

pub const MOCKS: &str = "RecoveryMocks.sol";

alloy_sol_types::sol! {
    function vanish() external;
    function pull(address token, address to, uint256 amount) external;
}

pub fn removal(id: u32, factor: Factor) -> Removal {
    Removal { id, key: factor.key }
}

/// Adds `factor` in `role`.
pub fn addition(role: Role, factor: Factor) -> Change {
    let mut change = Change::default();
    role.pick([&mut change.addFirst, &mut change.addSecond, &mut change.addGuardians]).push(factor);
    change
}

/// Gives the hook of `key` that key, by installing it anew.
pub fn new_hook_key(key: &HookKey) -> Change {
    Change { removeHooks: vec![key.hook], addHooks: vec![key.installation()], ..Change::default() }
}
