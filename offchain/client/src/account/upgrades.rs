//! Moving an account to another release.

use alloy_primitives::{Address, B256, Bytes};
use stile_interface::IAccountUpgrades::{
    cancelUpgradeCall, getScheduledUpgradeCall, implementationCall, scheduleUpgradeCall,
    upgradeToAndCallCall,
};

use super::{Account, Approver, Outcome};
use crate::{Result, Signer};

/// An upgrade that was announced, and has been neither made nor cancelled. It may have lapsed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ScheduledUpgrade {
    /// The hot program of the new release.
    pub implementation: Address,
    /// keccak256 of the call that follows the upgrade.
    pub data_hash: B256,
    /// The first second in which it can be made.
    pub ready_at: u64,
}

impl Account {
    /// The hot program that it runs.
    pub async fn implementation(&self) -> Result<Address> {
        self.read(&implementationCall {}).await
    }

    /// The upgrade that is scheduled, if any.
    pub async fn scheduled_upgrade(&self) -> Result<Option<ScheduledUpgrade>> {
        let it = self.read(&getScheduledUpgradeCall {}).await?;
        Ok((it.readyAt != 0).then_some(ScheduledUpgrade {
            implementation: it.newImplementation,
            data_hash: it.dataHash,
            ready_at: it.readyAt,
        }))
    }

    /// Starts the day that [`Self::upgrade`] must wait while a hook is installed.
    pub async fn schedule_upgrade(
        &self,
        submitter: &Signer,
        implementation: Address,
        data: Bytes,
        approvers: &[&dyn Approver],
    ) -> Result<Outcome> {
        self.set(
            submitter,
            &scheduleUpgradeCall { newImplementation: implementation, data },
            approvers,
        )
        .await
    }

    /// Forgets the scheduled upgrade.
    pub async fn cancel_upgrade(
        &self,
        submitter: &Signer,
        approvers: &[&dyn Approver],
    ) -> Result<Outcome> {
        self.set(submitter, &cancelUpgradeCall {}, approvers).await
    }

    /// Moves to the release whose hot program is `implementation`, which then runs `data` unless
    /// that is empty. The new code has every power over the account.
    pub async fn upgrade(
        &self,
        submitter: &Signer,
        implementation: Address,
        data: Bytes,
        approvers: &[&dyn Approver],
    ) -> Result<Outcome> {
        self.set(
            submitter,
            &upgradeToAndCallCall { newImplementation: implementation, data },
            approvers,
        )
        .await
    }
}
