//! The scheduled upgrade: `implementation (20) ‖ ready at (5)`, then the hash of its call.

use alloy_primitives::{Address, B256};
use stile_core::packed::{Unpack, pack, time_bytes};
use stile_interface::IAccountUpgrades::UpgradeCancelled;
use stile_runtime::host;

use super::UPGRADE;

/// All zeros when nothing is scheduled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ScheduledUpgrade {
    /// The new hot program.
    pub implementation: Address,
    /// keccak256 of the call that follows the upgrade.
    pub data_hash: B256,
    /// The first second in which it can be done.
    pub ready_at: u64,
}

impl ScheduledUpgrade {
    /// Reads it.
    pub fn load() -> Self {
        let word = UPGRADE.get();
        let mut fields = Unpack::new(&word);
        Self {
            implementation: fields.address(),
            ready_at: fields.time(),
            data_hash: UPGRADE.plus(1).get(),
        }
    }

    /// Writes it.
    pub fn save(&self) {
        UPGRADE.set(pack(&[self.implementation.as_slice(), &time_bytes(self.ready_at)]));
        UPGRADE.plus(1).set(self.data_hash);
    }

    /// Forgets it, if there is one, and says so.
    pub fn cancel() {
        if !UPGRADE.get().is_zero() {
            Self::default().save();
            host::emit(UpgradeCancelled {});
        }
    }
}
