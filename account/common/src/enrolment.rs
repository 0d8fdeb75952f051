//! Taking new factors and hooks on, at set-up and at each later change.

use alloy_primitives::{Address, B256, U256, fixed_bytes};
use alloy_sol_types::SolCall;
use stile_core::{
    Result, ensure,
    factor::key_hash,
    header::Header,
    policy::{Member, Policy},
};
use stile_interface::{
    Hook, HookInfo,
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

/// Rewrites the list of hooks. A hook that comes back in the same change starts with nothing scheduled.
pub fn store_hooks(before: &Header, removed: &[Address], added: &[Hook]) {
    let mut list = hooks::all(before);
    list.retain(|info| !removed.contains(&info.hook));
    list.extend(added.iter().map(|new| HookInfo { hook: new.hook, removableAt: 0 }));
    (0..).zip(&list).for_each(|(index, info)| hooks::set(index, info));
}

/// A hook approves by not reverting, as an address with no code would, so it must say that it is one.
pub fn check_is_hook(hook: Address) -> Result {
    let question = supportsInterfaceCall { interfaceId: fixed_bytes!("811e2a56") }.abi_encode();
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
