//! Taking new factors and hooks on, at set-up and at each later change.

use alloy_primitives::{Address, B256, U256};
use alloy_sol_types::SolCall;
use stile_core::{
    Result, ensure,
    factor::key_hash,
    header::Header,
    policy::{Member, Policy},
};
use stile_interface::{
    HOOK_INTERFACE_ID, Hook, HookInfo,
    IAccountSettings::{FactorAdded, HookInstalled, ThresholdsSet},
    IHook::{InitCall, supportsInterfaceCall},
    PolicyErrors::{HookFailed, NotAHook},
};
use stile_runtime::{
    calls::{self, ALL_GAS},
    host,
};

use crate::storage::{HEADER, factors, hooks};

/// Stores the new factors of `policy`, and its header.
pub fn store_policy(before: &Header, policy: &Policy) {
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

/// The factors that `policy` has and the account did not.
pub fn added<'a>(before: &Header, policy: &'a Policy) -> impl Iterator<Item = &'a Member> {
    let first_new = u32::from(before.next_id);
    policy.members.iter().filter(move |member| member.id >= first_new)
}

/// Stores the hooks of `policy`. One that comes back in the same change starts with nothing scheduled.
pub fn store_hooks(before: &Header, policy: &Policy, removed: &[Address]) {
    let old = hooks::all(before);
    for (index, &hook) in (0..).zip(&policy.hooks) {
        let kept = old.iter().find(|info| info.hook == hook && !removed.contains(&hook));
        hooks::set(index, &HookInfo { hook, removableAt: kept.map_or(0, |info| info.removableAt) });
    }
}

/// A hook approves by not reverting, as an address with no code would, so it must say that it is one.
pub fn check_is_hook(hook: Address) -> Result {
    let question = supportsInterfaceCall { interfaceId: HOOK_INTERFACE_ID.into() }.abi_encode();
    let answer = calls::view_word(hook, &question, ALL_GAS);
    ensure!(answer == Some(B256::with_last_byte(1)), NotAHook { hook });
    Ok(())
}

/// Calls a new hook's `Init`.
pub fn init_hook(&Hook { hook, ref initData }: &Hook) -> Result {
    check_is_hook(hook)?;
    // Wrapped, so that a hook cannot revert with one of the account's own errors.
    calls::call(hook, U256::ZERO, &InitCall { data: initData.clone() }.abi_encode())
        .map_err(|reason| HookFailed { hook, reason: reason.0.into() })?;
    host::emit(HookInstalled { hook });
    Ok(())
}
