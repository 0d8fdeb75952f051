//! What waits a day before the account may do it: an upgrade, and the removal of a hook.

use alloy_primitives::Address;
use stile_core::header::Header;
use stile_interface::{HookInfo, IAccountSettings::HookRemovalScheduled};
use stile_runtime::host;

use crate::storage::{hooks, upgrade::ScheduledUpgrade};

/// Sets when the hook at `index` can be uninstalled; 0 for not at all.
pub fn schedule_hook_removal(index: u8, hook: Address, removable_at: u64) {
    hooks::set(index, &HookInfo { hook, removableAt: removable_at });
    host::emit(HookRemovalScheduled { hook, removableAt: removable_at });
}

/// For when a key is gone: a clock that it helped to start must not run on without it.
#[cold]
pub fn cancel_all(header: &Header) {
    ScheduledUpgrade::cancel();
    for index in 0..header.hook_count {
        let HookInfo { hook, removableAt } = hooks::get(index);
        if removableAt != 0 {
            schedule_hook_removal(index, hook, 0);
        }
    }
}
