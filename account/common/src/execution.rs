//! Making the calls that were approved.

use alloy_primitives::Address;
use alloy_sol_types::SolCall;
use stile_core::{
    Result,
    calldata::{Call, Calldata},
    ensure,
    operation::UserOp,
};
use stile_interface::{
    ApprovalErrors::{ExecuteUserOpRequired, HookIsInstalled},
    ICrypto2FAHook::applyChange2FACall,
    IHook::DeInitCall,
};
use stile_runtime::{
    calls,
    dispatch::{refuse_value, require_caller},
};

use crate::{
    access::require_thawed,
    storage::{self, hooks, recovery::RecoveryState},
    time_locks,
};

/// Makes one call, and fails as it does. Every approved call passes through here.
pub fn perform(call: &Call<'_>) -> Result {
    if let Some(&selector @ (DeInitCall::SELECTOR | applyChange2FACall::SELECTOR)) =
        call.data.first_chunk()
    {
        guard_hook(call.target, selector)?;
    }
    calls::call(call.target, call.value, call.data)
}

/// An installed hook's key lives inside the hook, where these two calls drop or change it.
#[cold]
fn guard_hook(hook: Address, selector: [u8; 4]) -> Result {
    let header = storage::header()?;
    if hooks::find(&header, hook).is_some() {
        ensure!(selector != DeInitCall::SELECTOR, HookIsInstalled { hook });
        // What the old key proposed or scheduled must not outlive it.
        RecoveryState::load().save_and_void_proposals();
        time_locks::cancel_all(&header);
    }
    Ok(())
}

/// The operation in a call of `executeUserOp`, and the calldata that it wraps. Only the EntryPoint
/// may call, so the operation is one that passed validation.
pub fn enter_user_op(calldata: Calldata<'_>) -> Result<(UserOp<'_>, &[u8])> {
    let header = storage::header()?;
    require_caller(header.entry_point.address())?;
    refuse_value()?;
    require_thawed(&header)?;
    let op = calldata.read(UserOp::read)?;
    Ok((op, op.wrapped_call().ok_or(ExecuteUserOpRequired {})?))
}
