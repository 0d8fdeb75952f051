//! Who may call.

use stile_core::{Result, ensure, header::Header};
use stile_interface::{ApprovalErrors::AccountFrozen, CallErrors::Unauthorized};
use stile_runtime::host;

use crate::storage;

/// Fails unless the policy approved this call: it comes from the EntryPoint, which validated it, or
/// from the account itself. Signers with less than the full policy's powers never get here directly,
/// because validation confines them to `executeUserOp`.
#[inline]
pub fn require_approved() -> Result<Header> {
    let (header, caller) = (storage::header()?, host::caller());
    ensure!(
        caller == header.entry_point.address() || caller == host::this(),
        Unauthorized { caller }
    );
    // A freeze can land between an operation's validation and its execution.
    require_thawed(&header)?;
    Ok(header)
}

/// Fails while the account is frozen.
#[inline]
pub fn require_thawed(header: &Header) -> Result {
    ensure!(!is_frozen(header), AccountFrozen { thawsAt: header.thaws_at });
    Ok(())
}

/// Reads the clock, so it is not for validation.
#[inline]
pub fn is_frozen(header: &Header) -> bool {
    header.thaws_at != 0 && host::now() < header.thaws_at
}
