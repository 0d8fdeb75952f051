//! Installing and uninstalling hooks. Uninstalling waits a day, or it would be a way around the lock
//! that a hook puts on its own key.

use alloy_primitives::{Address, B256, U256, fixed_bytes};
use alloy_sol_types::SolCall;
use stile_account_common::storage::{self, hooks};
use stile_core::{Result, ensure, header::Header, time::check_ready};
use stile_interface::{
    Hook, HookInfo,
    IAccountSettings::{HookInstalled, HookRemovalScheduled, HookUninstalled, NotEnoughGas},
    IHook::{DeInitCall, InitCall, supportsInterfaceCall},
    PolicyErrors::{HookFailed, NotAHook},
};
use stile_runtime::{
    calls::{self, ALL_GAS},
    host,
};

/// What a hook may spend on leaving, so that one which burns its gas cannot block its removal.
const DEINIT_GAS: u64 = 200_000;

/// Sets when `hook` can be uninstalled; 0 for not at all.
pub fn schedule(hook: Address, removable_at: u64) -> Result {
    hooks::set(
        hooks::index_of(&storage::header()?, hook)?,
        &HookInfo { hook, removableAt: removable_at },
    );
    host::emit(HookRemovalScheduled { hook, removableAt: removable_at });
    Ok(())
}

pub fn check_removable(header: &Header, hook: Address) -> Result {
    check_ready(hooks::get(hooks::index_of(header, hook)?).removableAt, host::now())
}

/// Rewrites the list. A hook that comes back in the same change starts with nothing scheduled.
pub fn store(before: &Header, removed: &[Address], added: &[Hook]) {
    let mut list = hooks::all(before);
    list.retain(|info| !removed.contains(&info.hook));
    list.extend(added.iter().map(|new| HookInfo { hook: new.hook, removableAt: 0 }));
    (0..).zip(&list).for_each(|(index, info)| hooks::set(index, info));
}

/// A hook approves by not reverting, as an address with no code would, so it must first say that it
/// is one.
pub fn init(&Hook { hook, ref initData }: &Hook) -> Result {
    let is_hook = supportsInterfaceCall { interfaceId: fixed_bytes!("811e2a56") }.abi_encode();
    ensure!(
        calls::view_word(hook, &is_hook, ALL_GAS) == Some(B256::with_last_byte(1)),
        NotAHook { hook }
    );
    // Wrapped, so that a hook cannot revert with one of the account's own errors.
    calls::call(hook, U256::ZERO, &InitCall { data: initData.clone() }.abi_encode())
        .map_err(|reason| HookFailed { hook, reason: reason.0.into() })?;
    host::emit(HookInstalled { hook });
    Ok(())
}

/// A hook that fails here is gone all the same. Whoever submits the call must not be able to cause
/// that by sending too little gas.
pub fn deinit(hook: Address) -> Result {
    let needed = DEINIT_GAS + DEINIT_GAS / 8;
    ensure!(host::gas_left() >= needed, NotEnoughGas { needed });
    calls::try_call(hook, U256::ZERO, &DeInitCall::SELECTOR, DEINIT_GAS);
    host::emit(HookUninstalled { hook });
    Ok(())
}
