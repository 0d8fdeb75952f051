//! Removing a hook, which waits a day.

use alloy_primitives::Address;
use stile_interface::{
    HookInfo,
    IAccountSettings::{cancelHookRemovalCall, scheduleHookRemovalCall, uninstallHookCall},
    IAccountViews::getHooksCall,
};

use super::{Account, Approver, Outcome};
use crate::{Result, Signer};

impl Account {
    /// Its hooks, each with the time from which it can be uninstalled, or 0.
    pub async fn hooks(&self) -> Result<Vec<HookInfo>> {
        self.read(&getHooksCall {}).await
    }

    /// Starts the day that [`Self::uninstall_hook`] must wait.
    pub async fn schedule_hook_removal(
        &self,
        submitter: &Signer,
        hook: Address,
        approvers: &[&dyn Approver],
    ) -> Result<Outcome> {
        self.set(submitter, &scheduleHookRemovalCall { hook }, approvers).await
    }

    /// Undoes [`Self::schedule_hook_removal`].
    pub async fn cancel_hook_removal(
        &self,
        submitter: &Signer,
        hook: Address,
        approvers: &[&dyn Approver],
    ) -> Result<Outcome> {
        self.set(submitter, &cancelHookRemovalCall { hook }, approvers).await
    }

    /// Removes `hook`, which must approve this too.
    pub async fn uninstall_hook(
        &self,
        submitter: &Signer,
        hook: Address,
        approvers: &[&dyn Approver],
    ) -> Result<Outcome> {
        self.set(submitter, &uninstallHookCall { hook }, approvers).await
    }
}
