//! The account's program for setting it up and for changing its factors and hooks.

#![cfg(target_arch = "wasm32")]

mod change;
mod hooks;
mod initialize;

use alloy_primitives::Bytes;
use stile_account_common::{access::require_approved, storage::factors::Factors};
use stile_core::{
    Result,
    approval::{Roster, not_found},
    calldata::Calldata,
    ensure,
    factor::{Kind, Role},
    time::DAY,
};
use stile_interface::{
    Change, Factor, Hook, IAccountSettings::IAccountSettingsCalls as Calls,
    ISettingsInternal::ISettingsInternalCalls as InternalCalls, PolicyErrors::WrongRole, Removal,
};
use stile_runtime::{
    dispatch::{Answer, decode, decode_last, done, refuse_value},
    host,
};

use crate::change::HookLock;

stile_runtime::program!(dispatch);

fn dispatch(input: &[u8]) -> Answer {
    let calldata = Calldata::new(input)?;
    refuse_value()?;
    done(match decode(calldata)? {
        // The hot program does not route these: only the recovery program sends them, once it has
        // checked their signatures. In this program's own storage they fail as not initialised.
        Some(InternalCalls::applySigned(call)) => change::apply(
            &call.change,
            if call.waited { HookLock::Served } else { HookLock::Applies },
        ),
        Some(InternalCalls::rehearse(call)) => change::rehearse(&call),
        None => edit(decode_last(calldata)?),
    })
}

fn edit(call: Calls) -> Result {
    if !matches!(call, Calls::initialize(_)) {
        require_approved()?;
    }
    let mut change = Change::default();
    match call {
        Calls::initialize(call) => return initialize::initialize(&call.config),
        Calls::scheduleHookRemoval(call) => return hooks::schedule(call.hook, host::now() + DAY),
        Calls::cancelHookRemoval(call) => return hooks::schedule(call.hook, 0),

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
    change::apply(&change, HookLock::Applies)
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
