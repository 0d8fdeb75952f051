//! The account's program for editing its factors and hooks. It checks the caller, and puts each edit
//! as a `Change` to the policy program.

#![cfg(target_arch = "wasm32")]
#![no_std]

extern crate alloc;

use alloc::vec;

use alloy_primitives::{Address, Bytes};
use alloy_sol_types::SolCall;
use stile_account_common::{
    access::require_approved,
    storage::{factors::Factors, hooks},
    time_locks::schedule_hook_removal,
};
use stile_core::{
    Result,
    approval::{Roster, not_found},
    calldata::Calldata,
    ensure,
    factor::{Kind, Role},
    header::Header,
    time::DAY,
};
use stile_interface::{
    Change, Factor, Hook, IAccountSettings::IAccountSettingsCalls as Calls,
    IPolicyInternal::applyChangeCall, PolicyErrors::WrongRole, Removal,
};
use stile_runtime::{
    calls,
    dispatch::{Answer, decode_last, done, refuse_value},
    host, program_address,
};

const POLICY: Address =
    program_address(include_str!("../../../contracts/wasm/account-policy.address"));

stile_runtime::program!(dispatch);

fn dispatch(input: &[u8]) -> Answer {
    refuse_value()?;
    done(edit(decode_last(Calldata::new(input)?)?))
}

fn edit(call: Calls) -> Result {
    let header = require_approved()?;
    let mut change = Change::default();
    match call {
        Calls::scheduleHookRemoval(call) => {
            return schedule_removal(&header, call.hook, host::now() + DAY);
        }
        Calls::cancelHookRemoval(call) => return schedule_removal(&header, call.hook, 0),

        Calls::changePolicy(call) => change = call.change,
        Calls::addOwnerPublicKey(call) => change.addFirst.push(Kind::Passkey.factor(&call.key)),
        Calls::addOwnerAddress(call) => {
            change.addFirst.push(Kind::Ecdsa.factor(call.owner.as_slice()))
        }
        Calls::addFirstFactor(call) => change.addFirst.push(call.factor),
        Calls::addSecondFactor(call) => change.addSecond.push(call.factor),
        Calls::updateFirstFactor(call) => {
            change = replace(Role::First, call.id, call.key, Some(call.factor))?
        }
        Calls::updateSecondFactor(call) => {
            change = replace(Role::Second, call.id, call.key, Some(call.factor))?
        }
        Calls::removeFirstFactor(call) => change = replace(Role::First, call.id, call.key, None)?,
        Calls::removeSecondFactor(call) => change = replace(Role::Second, call.id, call.key, None)?,
        Calls::setThresholds(call) => change.thresholds = call.thresholds,
        Calls::installHook(call) => {
            change.addHooks.push(Hook { hook: call.hook, initData: call.initData })
        }
        Calls::uninstallHook(call) => change.removeHooks.push(call.hook),
    }
    calls::delegate(POLICY, &applyChangeCall { change, waited: false }.abi_encode()).map(drop)
}

fn schedule_removal(header: &Header, hook: Address, removable_at: u64) -> Result {
    schedule_hook_removal(hooks::index_of(header, hook)?, hook, removable_at);
    Ok(())
}

/// The change that removes a factor of `role`, and adds `successor` under a new id.
fn replace(role: Role, id: u32, key: Bytes, successor: Option<Factor>) -> Result<Change> {
    let record = Factors.record(id).ok_or_else(|| not_found(id))?;
    ensure!(record.role == role, WrongRole { id, role: record.role as u8 });
    let mut change = Change { remove: vec![Removal { id, key }], ..Change::default() };
    role.pick([&mut change.addFirst, &mut change.addSecond, &mut change.addGuardians])
        .extend(successor);
    Ok(change)
}
