//! Applying a change of the policy. `stile_core::policy` has the rules; this stores the outcome.

use alloy_primitives::U256;
use alloy_sol_types::SolCall;
use stile_account_common::storage::{
    self, HEADER, factors, recovery::RecoveryState, upgrade::ScheduledUpgrade,
};
use stile_core::{
    Result, ensure,
    factor::{Kind, key_hash, split_contract},
    header::Header,
    policy::{Member, Policy},
};
use stile_interface::{
    Change,
    IAccountRecovery::MissingCosignature,
    IAccountSettings::{FactorAdded, FactorRemoved, ThresholdsSet},
    IHook::preIsValidSignatureHookCall,
    ISettingsInternal::{Rehearsed, rehearseCall},
    PolicyErrors::NoCode,
};
use stile_runtime::{calls, host};

use crate::hooks;

/// Whether removing a hook must have been scheduled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HookLock {
    Applies,
    /// A recovery has waited at least as long.
    Served,
}

/// Other contracts are called last, so a callback sees the whole change or none of it.
pub fn apply(change: &Change, lock: HookLock) -> Result {
    let header = storage::header()?;
    let before = factors::policy(&header);
    let after = before.clone().apply(change)?;
    if lock == HookLock::Applies {
        change.removeHooks.iter().try_for_each(|&hook| hooks::check_removable(&header, hook))?;
    }
    added(&header, &after).try_for_each(check_deployed)?;

    for member in &before.members {
        if change.remove.iter().any(|removal| removal.id == member.id) {
            factors::remove(member.id);
            host::emit(FactorRemoved { id: member.id, keyHash: key_hash(&member.factor()) });
        }
    }
    store(&header, &after);
    RecoveryState { guardian_threshold: after.thresholds.guardians, ..RecoveryState::load() }
        .save_and_void_proposals();
    if !change.removeHooks.is_empty() || !change.addHooks.is_empty() {
        hooks::store(&header, &change.removeHooks, &change.addHooks);
        // Its clock started before these hooks were there to guard it.
        ScheduledUpgrade::cancel();
    }

    change.removeHooks.iter().try_for_each(|&hook| hooks::deinit(hook))?;
    change.addHooks.iter().try_for_each(hooks::init)
}

/// Stores the new factors of `policy`, and its header.
pub fn store(before: &Header, policy: &Policy) {
    for member in added(before, policy) {
        factors::insert(member);
        let factor = member.factor();
        let role = member.record.role as u8;
        host::emit(FactorAdded { id: member.id, keyHash: key_hash(&factor), role, factor });
    }
    let header = Header {
        first_threshold: policy.thresholds.first,
        second_threshold: policy.thresholds.second,
        hook_count: policy.hooks.len() as u8,
        next_id: policy.next_id,
        usual_signers: policy.usual_signers(),
        ..*before
    };
    HEADER.set(header.pack());
    host::emit(ThresholdsSet { thresholds: policy.thresholds });
}

fn added<'a>(before: &Header, policy: &'a Policy) -> impl Iterator<Item = &'a Member> {
    let first_new = u32::from(before.next_id);
    policy.members.iter().filter(move |member| member.id >= first_new)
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
pub fn rehearse(call: &rehearseCall) -> Result {
    apply(&call.change, HookLock::Served)?;
    for (index, new) in call.change.addHooks.iter().enumerate() {
        let is_signed = call.hookSignatures.get(index).is_some_and(|signature| {
            let check =
                preIsValidSignatureHookCall { hash: call.hash, hookSignature: signature.clone() };
            calls::view_succeeds(new.hook, &check.abi_encode())
        });
        ensure!(is_signed, MissingCosignature { index: U256::from(index) });
    }
    Err(Rehearsed {}.into())
}
