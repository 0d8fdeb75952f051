//! Operations that go to the EntryPoint together.

use alloy_primitives::Address;
use stile_core::entry_point::EntryPoint;
use stile_interface::PackedUserOperation;

use super::{Operation, entry_point::IEntryPoint::handleOpsCall};
use crate::Transaction;

/// Operations for one call of `handleOps`. It validates all of them before it executes any, and one
/// refusal stops them all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bundle {
    /// The EntryPoint to call.
    pub entry_point: EntryPoint,
    /// In order of execution.
    pub operations: Vec<PackedUserOperation>,
}

impl From<&Operation> for Bundle {
    fn from(operation: &Operation) -> Self {
        Self { entry_point: operation.entry_point, operations: vec![operation.pack()] }
    }
}

impl Bundle {
    /// Adds `operation` at the end.
    pub fn and(mut self, operation: &Operation) -> Self {
        self.operations.push(operation.pack());
        self
    }

    /// The call of `handleOps` that pays the fees to `beneficiary`.
    pub fn transaction(&self, beneficiary: Address) -> Transaction {
        let ops = self.operations.iter().cloned().map(Into::into).collect();
        Transaction::call(self.entry_point.address(), &handleOpsCall { ops, beneficiary })
    }
}
