//! What keeps a signed message from being used late, or twice.

use alloy_primitives::U256;
use stile_core::{Result, ensure};
use stile_interface::ApprovalErrors::{DeadlinePassed, WrongNonce};
use stile_runtime::host;

/// Fails once the second `deadline` is over, and unless the message is the next of its kind.
pub fn check_fresh(deadline: u64, nonce: U256, expected: U256) -> Result {
    check_deadline(deadline)?;
    ensure!(nonce == expected, WrongNonce { nonce, expected });
    Ok(())
}

/// Fails once the second `deadline` is over.
pub fn check_deadline(deadline: u64) -> Result {
    ensure!(host::now() <= deadline, DeadlinePassed { deadline });
    Ok(())
}
