//! The two canonical EntryPoints, and how they differ for an account.

use alloy_primitives::{Address, B256, U256, address};
use stile_interface::PolicyErrors::UnknownEntryPoint;

use crate::{Result, approval::Message, time::Window};

/// The EntryPoint that an account trusts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EntryPoint {
    /// Version 0.7.
    #[default]
    V07 = 7,
    /// Version 0.8.
    V08 = 8,
}

impl EntryPoint {
    /// Both.
    pub const ALL: [Self; 2] = [Self::V07, Self::V08];

    /// The same on every chain.
    pub const fn address(self) -> Address {
        match self {
            Self::V07 => address!("0000000071727De22E5E9d8BAf0edAc6f37da032"),
            Self::V08 => address!("4337084D9E255Ff0702461CF8895CE9E3b5Ff108"),
        }
    }

    /// The one at `address`.
    pub fn at(address: Address) -> Result<Self> {
        let found = Self::ALL.into_iter().find(|entry_point| entry_point.address() == address);
        found.ok_or_else(|| UnknownEntryPoint { entryPoint: address }.into())
    }

    /// What the signers of an operation approve. Only 0.8 hashes it as typed data.
    pub fn message(self, user_op_hash: B256) -> Message {
        Message { hash: user_op_hash, is_typed_data: self == Self::V08 }
    }

    /// What `validateUserOp` returns: `validAfter ‖ validUntil ‖ 0 or 1`.
    pub fn validation_data(self, approved: bool, window: Window) -> U256 {
        // 0.8 wants the clock to be past `validAfter`, where 0.7 lets them be equal.
        let after = window.after.saturating_sub(u64::from(self == Self::V08));
        let times = u128::from(after) << 80 | u128::from(window.valid_until()) << 32;
        U256::from_limbs([u64::from(!approved), 0, times as u64, (times >> 64) as u64])
    }
}
