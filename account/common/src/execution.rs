//! Making the calls that were approved.

use alloy_primitives::Address;
use alloy_sol_types::SolCall;
use stile_core::{
    Result,
    calldata::{Call, Calldata, UserOp},
    ensure,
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
};

/// Makes one call, and fails as it does. Every approved call passes through here.
pub fn perform(call: &Call<'_>) -> Result {
    match call.data.first_chunk() {
        Some(&DeInitCall::SELECTOR) => {
            ensure!(!is_installed(call.target)?, HookIsInstalled { hook: call.target });
        }
        // A hook's key changes inside the hook. What the old key proposed must not outlive it.
        Some(&applyChange2FACall::SELECTOR) if is_installed(call.target)? => {
            RecoveryState::load().save_and_void_proposals();
        }
        _ => {}
    }
    calls::call(call.target, call.value, call.data)
}

fn is_installed(hook: Address) -> Result<bool> {
    Ok(hooks::index_of(&storage::header()?, hook).is_ok())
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
