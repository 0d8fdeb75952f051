//! The account's one program that changes its policy. `stile_core::policy` has the rules; this stores
//! the outcome.
//!
//! It checks no caller. The hot program routes nothing here: only the settings and recovery programs
//! call it, once a change is approved. In its own storage it fails as not initialised.

#![cfg(target_arch = "wasm32")]
#![no_std]

use alloy_primitives::{Address, U256};
use alloy_sol_types::SolCall;
use stile_account_common::{
    enrolment::{added, init_hook, store_hooks, store_policy},
    storage::{self, factors, hooks, recovery::RecoveryState, upgrade::ScheduledUpgrade},
    time_locks,
};
use stile_core::{
    Result,
    calldata::Calldata,
    ensure,
    factor::{Kind, key_hash, split_contract},
    header::Header,
    policy::Member,
    time::check_ready,
};
use stile_interface::{
    CallErrors::NotEnoughGas,
    Change,
    IAccountRecovery::MissingCosignature,
    IAccountSettings::{FactorRemoved, HookUninstalled},
    IHook::{DeInitCall, preIsValidSignatureHookCall},
    IPolicyInternal::{IPolicyInternalCalls as Calls, Rehearsed, rehearseCall},
    PolicyErrors::NoCode,
};
use stile_runtime::{
    calls,
    dispatch::{Answer, decode_last, done, refuse_value},
    host,
};

/// What a hook may spend on leaving, so that one which burns its gas cannot block its removal.
const DEINIT_GAS: u64 = 200_000;

stile_runtime::program!(dispatch);

fn dispatch(input: &[u8]) -> Answer {
    refuse_value()?;
    done(match decode_last(Calldata::new(input)?)? {
        Calls::applyChange(call) => apply(&call.change, call.waited),
        Calls::rehearse(call) => rehearse(&call),
    })
}

/// Other contracts are called last, so a callback sees the whole change or none of it.
fn apply(change: &Change, has_waited: bool) -> Result {
    let header = storage::header()?;
    let before = factors::policy(&header);
    let after = before.clone().apply(change)?;
    if !has_waited {
        change.removeHooks.iter().try_for_each(|&hook| check_removable(&header, hook))?;
    }
    added(&header, &after).try_for_each(check_deployed)?;

    for member in &before.members {
        if change.remove.iter().any(|removal| removal.id == member.id) {
            factors::remove(member.id);
            host::emit(FactorRemoved { id: member.id, keyHash: key_hash(&member.factor()) });
        }
    }
    store_policy(&header, &after);
    RecoveryState { guardian_threshold: after.thresholds.guardians, ..RecoveryState::load() }
        .save_and_void_proposals();
    if !change.removeHooks.is_empty() || !change.addHooks.is_empty() {
        store_hooks(&header, &after, &change.removeHooks);
        // Its clock started before these hooks were there to guard it.
        ScheduledUpgrade::cancel();
    }
    if has_waited || !change.remove.is_empty() {
        time_locks::cancel_all(&storage::header()?);
    }

    change.removeHooks.iter().try_for_each(|&hook| deinit_hook(hook))?;
    change.addHooks.iter().try_for_each(init_hook)
}

/// Uninstalling waits a day, or it would be a way around the lock that a hook puts on its own key.
fn check_removable(header: &Header, hook: Address) -> Result {
    check_ready(hooks::get(hooks::index_of(header, hook)?).removableAt, host::now())
}

/// A factor whose contract is not there could never approve.
fn check_deployed(member: &Member) -> Result {
    if let (Kind::Provider | Kind::Contract, Some((target, _))) =
        (member.record.kind, split_contract(&member.key))
    {
        ensure!(host::has_code(target), NoCode { target });
    }
    Ok(())
}

/// Tries a recovery out, and always reverts. A hook's key exists only once the hook is installed, so
/// this is the one way to have it co-sign.
fn rehearse(call: &rehearseCall) -> Result {
    apply(&call.change, true)?;
    for (index, new) in call.change.addHooks.iter().enumerate() {
        let is_signed = call.hookSignatures.get(index).is_some_and(|signature| {
            let check =
                preIsValidSignatureHookCall { hash: call.digest, hookSignature: signature.clone() };
            calls::view_succeeds(new.hook, &check.abi_encode())
        });
        ensure!(is_signed, MissingCosignature { index: U256::from(index) });
    }
    Err(Rehearsed {}.into())
}

/// A hook that fails here is gone all the same. Whoever submits the call must not be able to cause
/// that by sending too little gas.
fn deinit_hook(hook: Address) -> Result {
    let needed = DEINIT_GAS + DEINIT_GAS / 8;
    ensure!(host::gas_left() >= needed, NotEnoughGas { needed });
    calls::try_call(hook, U256::ZERO, &DeInitCall::SELECTOR, DEINIT_GAS);
    host::emit(HookUninstalled { hook });
    Ok(())
}
