//! The account's program for recovery and freezing. `stile_core::recovery` has their rules.
//!
//! Proposals, vetoes and freezes are signed messages that anyone submits. So they cost the account
//! nothing, whoever signs them, and they work while it is frozen.

#![cfg(target_arch = "wasm32")]
#![no_std]

extern crate alloc;

mod freeze;
mod proposal;

use alloy_primitives::Address;
use alloy_sol_types::SolCall;
use stile_account_common::storage;
use stile_core::{
    Result,
    calldata::{Calldata, malformed},
};
use stile_interface::{
    Change, IAccountRecovery::IAccountRecoveryCalls as Calls, IPolicyInternal::applyChangeCall,
};
use stile_runtime::{
    calls,
    dispatch::{Answer, decode_last, done, refuse_value},
    program_address,
};

const APPROVALS: Address =
    program_address(include_str!("../../../contracts/wasm/account-approvals.address"));
const POLICY: Address =
    program_address(include_str!("../../../contracts/wasm/account-policy.address"));

stile_runtime::program!(dispatch);

fn dispatch(input: &[u8]) -> Answer {
    refuse_value()?;
    let header = storage::header()?;
    done(match decode_last(Calldata::new(input)?)? {
        Calls::setRecoveryDelays(call) => proposal::set_delays(call.delays),
        Calls::proposeRecovery(call) => proposal::propose(call),
        Calls::vetoRecovery(call) => proposal::veto(&call.veto, call.signature),
        Calls::finishRecovery(call) => proposal::finish(call.proposal),
        Calls::freeze(call) => freeze::freeze(header, &call.message, call.signature),
        Calls::unfreeze(call) => freeze::unfreeze(header, call.message, call.signature),
        Calls::rearmFreeze(_) => freeze::rearm(),
    })
}

/// Fails unless the approvals program finds that the right factors signed.
fn require<C: SolCall>(signed: &C) -> Result<C::Return> {
    let answer = calls::delegate(APPROVALS, &signed.abi_encode())?;
    C::abi_decode_returns(&answer).map_err(|_| malformed(C::SELECTOR))
}

/// Has the policy program apply a change whose signatures were checked.
fn apply_change(change: Change, waited: bool) -> Result {
    calls::delegate(POLICY, &applyChangeCall { change, waited }.abi_encode()).map(drop)
}
