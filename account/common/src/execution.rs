//! Making the calls that were approved.

use alloy_sol_types::SolCall;
use stile_core::{
    Result,
    calldata::{Call, Calldata, UserOp},
    ensure,
};
use stile_interface::{
    ApprovalErrors::{ExecuteUserOpRequired, HookIsInstalled},
    IHook::DeInitCall,
};
use stile_runtime::{
    calls,
    dispatch::{refuse_value, require_caller},
};

use crate::{
    access::require_thawed,
    storage::{self, hooks},
};

/// Makes one call, and fails as it does. Every approved call passes through here.
pub fn perform(call: &Call<'_>) -> Result {
    if call.data.starts_with(&DeInitCall::SELECTOR) {
        let is_installed = hooks::addresses(&storage::header()?).contains(&call.target);
        ensure!(!is_installed, HookIsInstalled { hook: call.target });
    }
    calls::call(call.target, call.value, call.data)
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
