//! Finds the validation of each operation in a trace of `handleOps`, and reports on it.

use std::fmt;

use alloy_primitives::{Address, Bytes};
use alloy_sol_types::SolCall;
use revm::context::TxEnv;
use serde::{Deserialize, Serialize};

use super::{
    abi::{
        PackedUserOperation, createSenderCall, getDepositInfoCall, handleOpsCall,
        initEip7702SenderCall, validatePaymasterUserOpCall, validateUserOpCall,
    },
    rules::{Checker, Entity, Operation, Party},
};
use crate::{
    rpc_error::RpcError,
    trace::{Frame, StorageAccess},
    vm::{Environment, Mode},
};

/// The least delay of a stake that counts. The least amount is each chain's choice: here any will do.
const MIN_UNSTAKE_DELAY: u32 = 86_400;

/// How the validation in a call of `handleOps` fares under ERC-7562.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ValidationReport {
    /// Whether `handleOps` succeeded. If not, some validation may not have run.
    pub success: bool,
    /// What it reverted with.
    pub revert_data: Bytes,
    /// Each entity's validation that ran, in order.
    pub phases: Vec<Phase>,
    /// The rules that were broken, each listed once.
    pub violations: Vec<Violation>,
}

/// What was seen of one entity's validation.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Phase {
    /// The operation's index in the bundle.
    pub operation: usize,
    /// Whose validation it is.
    pub entity: Entity,
    /// The entity's address.
    pub address: Address,
    /// Whether the entity has a stake in the EntryPoint.
    pub staked: bool,
    /// Whose code ran in each frame, precompiles included.
    pub frames: Vec<Address>,
    /// How many of the frames were Stylus programs.
    pub stylus_frames: usize,
    /// The storage that they touched.
    pub storage: Vec<StorageAccess>,
    /// The gas that they used.
    pub gas_used: u64,
}

/// A rule of ERC-7562 that was broken.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Violation {
    /// The operation's index in the bundle.
    pub operation: usize,
    /// In whose validation it happened.
    pub entity: Entity,
    /// The rule's name in the ERC, such as `OP-011`.
    pub rule: String,
    /// What happened.
    pub detail: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { operation, entity, rule, detail } = self;
        write!(f, "[{rule}] operation {operation}, {entity:?}: {detail}")
    }
}

impl ValidationReport {
    pub(crate) fn of(environment: &Environment, tx: &TxEnv) -> Result<Self, RpcError> {
        let (Some(&entry_point), Ok(call)) = (tx.kind.to(), handleOpsCall::abi_decode(&tx.data))
        else {
            return Err(RpcError::invalid_params("the call is not one of handleOps"));
        };
        let operations = call
            .operations
            .iter()
            .map(|operation| read_operation(environment, entry_point, operation));
        let operations = operations.collect::<Result<Vec<_>, _>>()?;
        let outcome = environment.execute(tx.clone(), Mode::Trace)?;
        let trace = &outcome.trace;

        let mut report = Self {
            success: outcome.result.is_success(),
            revert_data: outcome.result.output().cloned().unwrap_or_default(),
            phases: Vec::new(),
            violations: Vec::new(),
        };
        // Only validation is called by the EntryPoint's outermost frame: execution runs in a call to itself.
        let mut accounts_seen = 0usize;
        for (start, frame) in trace.frames.iter().enumerate().filter(|(_, frame)| frame.depth == 1)
        {
            let Some(entity) = entity_called_by(frame) else { continue };
            accounts_seen += usize::from(entity == Entity::Account);
            // An operation's factory runs before its account, and its paymaster after.
            let index = accounts_seen.wrapping_sub((entity != Entity::Factory).into());
            let Some(operation) = operations.get(index) else { continue };
            // The EntryPoint reaches a factory through a helper of its own.
            let frames = &trace.subtree(start)[usize::from(entity == Entity::Factory)..];
            report.add(index, operation, entity, frames, &trace.frames);
        }
        Ok(report)
    }

    fn add(
        &mut self,
        index: usize,
        operation: &Operation,
        entity: Entity,
        frames: &[Frame],
        all: &[Frame],
    ) {
        let party = operation.party(entity);
        self.phases.push(Phase {
            operation: index,
            entity,
            address: party.address,
            staked: party.staked,
            frames: frames.iter().map(|frame| frame.code_address).collect(),
            stylus_frames: frames.iter().filter(|frame| frame.program.is_some()).count(),
            storage: frames.iter().flat_map(Frame::storage).collect(),
            gas_used: frames.first().map_or(0, |frame| frame.gas_used),
        });
        for (rule, detail) in Checker::new(operation, entity, all).check(frames) {
            self.violations.push(Violation { operation: index, entity, rule: rule.into(), detail });
        }
    }
}

fn entity_called_by(frame: &Frame) -> Option<Entity> {
    match *frame.input.first_chunk()? {
        createSenderCall::SELECTOR | initEip7702SenderCall::SELECTOR => Some(Entity::Factory),
        validateUserOpCall::SELECTOR => Some(Entity::Account),
        validatePaymasterUserOpCall::SELECTOR => Some(Entity::Paymaster),
        _ => None,
    }
}

fn read_operation(
    environment: &Environment,
    entry_point: Address,
    operation: &PackedUserOperation,
) -> Result<Operation, RpcError> {
    let party =
        |address| Ok(Party { address, staked: is_staked(environment, entry_point, address)? });
    let named_by = |field: &[u8]| -> Result<_, RpcError> {
        field.get(..20).map(Address::from_slice).map(party).transpose()
    };
    Ok(Operation {
        entry_point,
        account: party(operation.sender)?,
        factory: named_by(&operation.initCode)?,
        paymaster: named_by(&operation.paymasterAndData)?,
    })
}

fn is_staked(
    environment: &Environment,
    entry_point: Address,
    account: Address,
) -> Result<bool, RpcError> {
    let data = getDepositInfoCall { account }.abi_encode().into();
    let chain_id = Some(stile_entry_points::DEV_CHAIN_ID);
    let tx = TxEnv { kind: entry_point.into(), data, chain_id, ..TxEnv::default() };
    let output = environment.execute(tx, Mode::Call)?.result.into_output().unwrap_or_default();
    let info = getDepositInfoCall::abi_decode_returns(&output)
        .map_err(|_| RpcError::invalid_params(format!("{entry_point} is not an EntryPoint")))?;
    Ok(info.staked && !info.stake.is_zero() && info.unstakeDelaySec >= MIN_UNSTAKE_DELAY)
}
