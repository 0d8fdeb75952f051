//! Any one factor or guardian can lock the account for a week, once, until the full policy re-arms it.

use alloy_primitives::{Bytes, U256};
use stile_account_common::{
    access::{is_frozen, require_approved},
    freshness::check_fresh,
    storage::{HEADER, recovery::RecoveryState, sessions},
};
use stile_core::{Result, ensure, header::Header, recovery::FREEZE_DURATION};
use stile_interface::{
    Change, Freeze,
    IAccountRecovery::{FreezeAlreadyUsed, FreezeRearmed, Frozen, NotFrozen, Unfrozen},
    IApprovalsInternal::{requireFreezerCall, requirePolicyCall},
    Unfreeze,
};
use stile_runtime::host;

use crate::{apply_change, require};

pub fn freeze(header: Header, message: &Freeze, signature: Bytes) -> Result {
    let state = RecoveryState::load();
    ensure!(!state.is_freeze_used, FreezeAlreadyUsed {});
    check_fresh(message.deadline, U256::from(message.nonce), U256::from(state.freeze_nonce))?;
    require(&requireFreezerCall { digest: host::domain().digest(message), signature })?;

    let thaws_at = host::now() + FREEZE_DURATION;
    HEADER.set(Header { thaws_at, ..header }.pack());
    advance(state, true);
    host::emit(Frozen { thawsAt: thaws_at });
    Ok(())
}

/// The change comes in the same step, so a stolen factor is gone before it can be used again.
pub fn unfreeze(header: Header, message: Unfreeze, signature: Bytes) -> Result {
    let state = RecoveryState::load();
    ensure!(is_frozen(&header), NotFrozen {});
    check_fresh(message.deadline, U256::from(message.nonce), U256::from(state.freeze_nonce))?;
    require(&requirePolicyCall { digest: host::domain().digest(&message), signature })?;

    HEADER.set(Header { thaws_at: 0, ..header }.pack());
    host::emit(Unfrozen {});
    // The freeze may have been for a stolen session key, which could not be revoked while it lasted.
    sessions::end_all();
    advance(state, !message.rearm);
    if message.change == Change::default() { Ok(()) } else { apply_change(message.change, false) }
}

pub fn rearm() -> Result {
    require_approved()?;
    advance(RecoveryState::load(), false);
    Ok(())
}

/// Every step takes a nonce, so nothing that was signed before it can be used after it.
fn advance(state: RecoveryState, is_freeze_used: bool) {
    RecoveryState { freeze_nonce: state.freeze_nonce.wrapping_add(1), is_freeze_used, ..state }
        .save();
    if !is_freeze_used {
        host::emit(FreezeRearmed {});
    }
}
