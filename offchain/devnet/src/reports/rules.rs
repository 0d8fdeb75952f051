//! The rules of ERC-7562 that one trace can decide: opcodes, calls, creation and storage.
//!
//! Not checked: reputation, the limits on size and gas, EIP-7702 authorizations, aggregators, and the rules that
//! compare operations in a mempool.

use std::collections::BTreeSet;

use alloy_primitives::{Address, U256};
use alloy_sol_types::SolCall;
use revm::{bytecode::opcode::*, interpreter::InstructionResult, precompile::u64_to_address};
use serde::{Deserialize, Serialize};

use super::abi::{depositToCall, incrementNonceCall, validatePaymasterUserOpCall};
use crate::trace::{Frame, Step, name};

/// How far past a mapping's slot its value may reach.
const MAX_ASSOCIATED_OFFSET: u64 = 128;

/// Who answers for a part of validation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Entity {
    /// The factory, while it creates the account.
    Factory,
    /// The account, in `validateUserOp`.
    Account,
    /// The paymaster, in `validatePaymasterUserOp`.
    Paymaster,
}

#[derive(Clone, Copy, Default)]
pub struct Party {
    pub address: Address,
    pub staked: bool,
}

/// The entities of one operation.
pub struct Operation {
    pub entry_point: Address,
    pub account: Party,
    pub factory: Option<Party>,
    pub paymaster: Option<Party>,
}

impl Operation {
    pub fn party(&self, entity: Entity) -> Party {
        match entity {
            Entity::Factory => self.factory.unwrap_or_default(),
            Entity::Account => self.account,
            Entity::Paymaster => self.paymaster.unwrap_or_default(),
        }
    }

    fn is_entity(&self, address: Address) -> bool {
        [Some(self.account), self.factory, self.paymaster]
            .iter()
            .flatten()
            .any(|party| party.address == address)
    }
}

/// Checks the validation of one entity.
pub struct Checker<'a> {
    operation: &'a Operation,
    entity: Entity,
    party: Party,
    /// The whole trace, since a slot may be hashed in one phase and used in another.
    trace: &'a [Frame],
    created_account: bool,
    broken: BTreeSet<(&'static str, String)>,
}

impl<'a> Checker<'a> {
    pub fn new(operation: &'a Operation, entity: Entity, trace: &'a [Frame]) -> Self {
        let party = operation.party(entity);
        Self { operation, entity, party, trace, created_account: false, broken: BTreeSet::new() }
    }

    /// Returns the name of each rule that `frames` break, with what happened.
    pub fn check(mut self, frames: &[Frame]) -> BTreeSet<(&'static str, String)> {
        for frame in frames {
            if frame.is_creation() {
                self.check_creation(frame);
            } else {
                self.check_call(frame);
            }
            self.check_ending(frame);
            // What the EntryPoint does, once it may be called, is its own business.
            if frame.address != self.operation.entry_point {
                frame.steps.iter().for_each(|step| self.check_step(frame, step));
            }
        }
        if let (Entity::Paymaster, Some(frame)) = (self.entity, frames.first()) {
            self.check_context(frame);
        }
        self.broken
    }

    fn check_step(&mut self, frame: &Frame, step: &Step) {
        match *step {
            Step::Opcode { opcode, next } => self.check_opcode(frame, opcode, next),
            Step::Storage { opcode, slot, .. } => self.check_storage(frame.address, opcode, slot),
            Step::Code { opcode, next, address, .. } if address == self.operation.entry_point => {
                // OP-051
                if (opcode, next) != (EXTCODESIZE, Some(ISZERO)) {
                    self.report("OP-054", format!("{} of the EntryPoint", name(opcode)));
                }
            }
            Step::Code { opcode, address, has_code, .. } => {
                self.check_code(opcode, address, has_code)
            }
            Step::MappingSlot { .. } => {}
        }
    }

    fn check_opcode(&mut self, frame: &Frame, opcode: u8, next: Option<u8>) {
        let rule = match opcode {
            ORIGIN | GASPRICE | BLOCKHASH | COINBASE | TIMESTAMP | NUMBER | DIFFICULTY
            | GASLIMIT | BASEFEE | BLOBHASH | BLOBBASEFEE | SELFDESTRUCT => "OP-011",
            GAS if !matches!(next, Some(CALL | CALLCODE | DELEGATECALL | STATICCALL)) => "OP-012",
            BALANCE | SELFBALANCE if !self.party.staked => "OP-080",
            _ => return,
        };
        self.report(rule, format!("{} uses {}", frame.code_address, name(opcode)));
    }

    fn check_ending(&mut self, frame: &Frame) {
        use InstructionResult::*;
        let (rule, what) = match frame.result {
            InvalidFEOpcode => ("OP-011", "uses INVALID"),
            OpcodeNotFound | NotActivated => ("OP-013", "uses an unassigned opcode"),
            OutOfGas | MemoryOOG | MemoryLimitOOG | PrecompileOOG | InvalidOperandOOG
            | ReentrancySentryOOG => ("OP-020", "runs out of gas"),
            _ => return,
        };
        self.report(rule, format!("{} {what}", frame.code_address));
    }

    fn check_creation(&mut self, frame: &Frame) {
        let Operation { account, factory, .. } = *self.operation;
        let by_account = frame.caller == account.address;
        let by_factory = factory.is_some_and(|factory| frame.caller == factory.address);
        let factory_is_staked = factory.is_some_and(|factory| factory.staked);
        let is_deploying = self.entity == Entity::Factory;

        let (rule, allowed) = if frame.opcode == CREATE2 {
            let creates_account =
                is_deploying && frame.address == account.address && !self.created_account;
            self.created_account |= creates_account;
            // EREP-060
            ("OP-031", creates_account || factory_is_staked && (by_factory || by_account))
        } else {
            // OP-032, EREP-060 and EREP-061
            ("OP-011", factory.is_some() && by_account || factory_is_staked && is_deploying)
        };
        if !allowed {
            self.report(rule, format!("{} uses {}", frame.caller, name(frame.opcode)));
        }
    }

    fn check_call(&mut self, frame: &Frame) {
        let callee = frame.code_address;
        if callee == self.operation.entry_point {
            return self.check_entry_point_call(frame);
        }
        if !frame.value.is_zero() {
            self.report("OP-061", format!("{} sends value to {callee}", frame.caller));
        }
        if !frame.is_precompile {
            self.check_code(frame.opcode, callee, frame.has_code);
        } else if callee > u64_to_address(0x11) && callee != u64_to_address(0x100) {
            self.report("OP-062", format!("{} calls the precompile {callee}", frame.caller));
        }
    }

    fn check_entry_point_call(&mut self, frame: &Frame) {
        let Operation { account, factory, .. } = *self.operation;
        let by_account = frame.caller == account.address;
        let by_factory = factory.is_some_and(|factory| frame.caller == factory.address);
        let deposits = depositToCall::abi_decode(&frame.input)
            .is_ok_and(|call| call.account == account.address);
        let pays_or_counts =
            frame.input.is_empty() || frame.input.starts_with(&incrementNonceCall::SELECTOR);

        // OP-052, OP-053 and OP-055
        let allowed = deposits && (by_account || by_factory) || pays_or_counts && by_account;
        if !allowed || frame.opcode != CALL {
            self.report("OP-054", format!("{} calls the EntryPoint", frame.caller));
        }
    }

    fn check_code(&mut self, opcode: u8, address: Address, has_code: bool) {
        // OP-042
        if !has_code && address != self.operation.account.address {
            self.report("OP-041", format!("{} of {address}, which has no code", name(opcode)));
        }
    }

    /// Transient storage counts as storage (OP-070).
    fn check_storage(&mut self, owner: Address, opcode: u8, slot: U256) {
        let Operation { account, factory, .. } = *self.operation;
        let Party { address, staked } = self.party;
        let is_read = matches!(opcode, SLOAD | TLOAD);

        let (rule, allowed) = if owner == account.address {
            ("STO-010", true)
        } else if self.operation.is_entity(owner) {
            ("STO-031", staked && owner == address)
        } else if self.is_associated(slot, account.address) {
            // STO-021, or the wider rights of a stake.
            let by_stake = staked && (is_read || address == account.address);
            ("STO-022", factory.is_none_or(|factory| factory.staked) || by_stake)
        } else if self.is_associated(slot, address) {
            ("STO-032", staked)
        } else {
            ("STO-033", staked && is_read)
        };
        if !allowed {
            self.report(rule, format!("{} of slot {slot:#x} of {owner}", name(opcode)));
        }
    }

    fn is_associated(&self, slot: U256, address: Address) -> bool {
        let word = address.into_word();
        let mut steps = self.trace.iter().flat_map(|frame| &frame.steps);
        slot == U256::from_be_bytes(word.0)
            || steps.any(|step| {
                matches!(*step, Step::MappingSlot { key, slot: base }
                    if key == word && slot.wrapping_sub(base) <= U256::from(MAX_ASSOCIATED_OFFSET))
            })
    }

    fn check_context(&mut self, frame: &Frame) {
        let returned = validatePaymasterUserOpCall::abi_decode_returns(&frame.output);
        if !self.party.staked
            && frame.result.is_ok()
            && returned.is_ok_and(|returned| !returned.context.is_empty())
        {
            self.report("EREP-050", "a paymaster without a stake returns a context".into());
        }
    }

    fn report(&mut self, rule: &'static str, detail: String) {
        self.broken.insert((rule, detail));
    }
}
