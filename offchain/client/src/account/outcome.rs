//! What became of an operation that the EntryPoint took.

use std::mem;

use alloy_primitives::{Address, B256, Bytes, U256};
use alloy_rpc_types_eth::Log;
use alloy_sol_types::SolEvent;
use stile_core::entry_point::EntryPoint;
use stile_interface::IAccountProviders::OperationStopped;

use super::entry_point::IEntryPoint::{
    BeforeExecution, PostOpRevertReason, UserOperationEvent, UserOperationRevertReason,
};
use crate::{Error, Receipt, Result};

/// Whether an operation's calls ran. Its fee is paid in each case.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Execution {
    /// They ran.
    Executed,
    /// They were undone, for this reason. It is empty when gas or ETH ran out.
    Reverted(Bytes),
    /// A validator that signed had been revoked. The account evicted it and ran nothing, although
    /// the EntryPoint reports success.
    NotExecuted,
}

/// One operation of a bundle that was mined.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// Its `userOpHash`.
    pub hash: B256,
    /// Whether its calls ran.
    pub execution: Execution,
    /// The gas that it was charged for.
    pub gas_used: u128,
    /// What the account or its paymaster paid, in wei.
    pub fee: U256,
    /// What was logged while it executed.
    pub logs: Vec<Log>,
    /// The whole bundle's, which also has the logs of validation.
    pub receipt: Receipt,
}

impl Outcome {
    /// The outcome of each operation that `entry_point` handled in a transaction, in order.
    pub fn all_in(receipt: &Receipt, entry_point: EntryPoint) -> Vec<Self> {
        let entry_point = entry_point.address();
        let (mut outcomes, mut logs) = (Vec::new(), Vec::new());
        for log in receipt.logs() {
            if decode::<BeforeExecution>(log, entry_point).is_some() {
                logs.clear();
            } else if let Some(end) = decode::<UserOperationEvent>(log, entry_point) {
                outcomes.push(Self {
                    hash: end.userOpHash,
                    execution: execution(&end, &logs, entry_point),
                    gas_used: end.actualGasUsed.saturating_to(),
                    fee: end.actualGasCost,
                    logs: mem::take(&mut logs),
                    receipt: receipt.clone(),
                });
            } else {
                logs.push(log.clone());
            }
        }
        outcomes
    }

    /// Itself, if its calls ran.
    pub fn executed(self) -> Result<Self> {
        match self.execution {
            Execution::Executed => Ok(self),
            Execution::Reverted(data) => Err(Error::OperationReverted { hash: self.hash, data }),
            Execution::NotExecuted => Err(Error::NotExecuted { hash: self.hash }),
        }
    }

    /// Each `E` that `emitter` logged while it executed.
    pub fn events<E: SolEvent>(&self, emitter: Address) -> Vec<E> {
        events(&self.logs, emitter)
    }
}

/// Each `E` among `logs` that `emitter` logged. Any contract can log a look-alike.
pub fn events<E: SolEvent>(logs: &[Log], emitter: Address) -> Vec<E> {
    logs.iter().filter_map(|log| decode(log, emitter)).collect()
}

fn decode<E: SolEvent>(log: &Log, emitter: Address) -> Option<E> {
    let is_it = log.address() == emitter && log.topic0() == Some(&E::SIGNATURE_HASH);
    is_it.then(|| E::decode_log_data(log.data()).ok())?
}

fn execution(end: &UserOperationEvent, logs: &[Log], entry_point: Address) -> Execution {
    if !end.success {
        let call = events::<UserOperationRevertReason>(logs, entry_point).pop();
        let post_op = events::<PostOpRevertReason>(logs, entry_point).pop();
        let reason = call.map(|it| it.revertReason).or(post_op.map(|it| it.revertReason));
        return Execution::Reverted(reason.unwrap_or_default());
    }
    let stops = events::<OperationStopped>(logs, end.sender);
    match stops.iter().any(|stop| stop.userOpHash == end.userOpHash) {
        true => Execution::NotExecuted,
        false => Execution::Executed,
    }
}
