//! A record of what a call did, in the same terms for EVM code and Stylus, and the two reports made from it.

mod evm;
mod profile;
mod rules;
mod validation;

use alloy_primitives::{Address, B256, Bytes, U256};
use revm::{
    bytecode::opcode::{self, OpCode},
    handler::FrameResult,
    interpreter::{
        CallScheme, CreateScheme, FrameInput, InstructionResult, interpreter_action::FrameInit,
    },
};
use serde::{Deserialize, Serialize};

pub use self::{
    evm::run_evm,
    profile::{FrameProfile, FunctionInk, HostCallInk, Profile, ProgramCosts},
    validation::{Entity, Phase, ValidationReport, Violation},
};
use crate::vm::Context;

#[derive(Default)]
pub struct Trace {
    /// In the order in which they started.
    frames: Vec<Frame>,
    /// The indices of those that are running.
    open: Vec<usize>,
}

#[derive(Default)]
pub struct Frame {
    depth: usize,
    /// The opcode that started it.
    opcode: u8,
    caller: Address,
    /// The account whose storage it uses.
    address: Address,
    code_address: Address,
    has_code: bool,
    is_precompile: bool,
    input: Bytes,
    /// The wei that it moves.
    value: U256,
    result: InstructionResult,
    output: Bytes,
    gas_used: u64,
    pub steps: Vec<Step>,
    pub program: Option<ProgramCosts>,
}

/// Something that a frame did, other than computing or starting another frame.
///
/// `next` is the opcode that follows in EVM code. Nitro's tracer shows a `POP` after each host call.
pub enum Step {
    Opcode {
        opcode: u8,
        next: Option<u8>,
    },
    Storage {
        opcode: u8,
        slot: U256,
        gas: u64,
    },
    Code {
        opcode: u8,
        next: Option<u8>,
        address: Address,
        has_code: bool,
    },
    /// It hashed `key` with another word, as mappings do to find a slot.
    MappingSlot {
        key: B256,
        slot: U256,
    },
}

impl Step {
    pub fn mapping_slot(preimage: &[u8], hash: B256) -> Option<Self> {
        (preimage.len() == 64).then(|| Self::MappingSlot {
            key: B256::from_slice(&preimage[..32]),
            slot: hash.into(),
        })
    }
}

/// A read or write of storage. Stylus makes one only on a miss of its cache, or a flush.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StorageAccess {
    /// `SLOAD`, `SSTORE`, `TLOAD` or `TSTORE`.
    pub opcode: String,
    /// Whose storage it is.
    pub address: Address,
    /// The slot.
    pub slot: U256,
    /// What the EVM charges for it.
    pub gas: u64,
}

impl Trace {
    /// The frame that is running.
    pub fn frame(&mut self) -> &mut Frame {
        &mut self.frames[*self.open.last().expect("a frame is running")]
    }

    pub fn host_call(&mut self, name: &str, opcode: Option<u8>, ink: u64) {
        let frame = self.frame();
        frame.steps.extend(opcode.map(|opcode| Step::Opcode { opcode, next: None }));
        if let Some(costs) = &mut frame.program {
            costs.add_host_call(name, ink);
        }
    }

    /// The frame at `index`, and those that ran inside it.
    fn subtree(&self, index: usize) -> &[Frame] {
        let frames = &self.frames[index..];
        let inner = frames[1..].iter().take_while(|frame| frame.depth > frames[0].depth).count();
        &frames[..=inner]
    }
}

impl Frame {
    fn is_creation(&self) -> bool {
        matches!(self.opcode, opcode::CREATE | opcode::CREATE2)
    }

    fn storage(&self) -> impl Iterator<Item = StorageAccess> {
        self.steps.iter().filter_map(|step| match *step {
            Step::Storage { opcode, slot, gas } => Some(StorageAccess {
                opcode: name(opcode).into(),
                address: self.address,
                slot,
                gas,
            }),
            _ => None,
        })
    }
}

/// Notes that a frame starts, if there is a trace.
pub fn enter(context: &mut Context, init: &FrameInit) {
    let Some(mut trace) = context.chain.trace.take() else { return };
    let frame = match &init.frame_input {
        FrameInput::Call(call) => Frame {
            opcode: match call.scheme {
                CallScheme::Call => opcode::CALL,
                CallScheme::CallCode => opcode::CALLCODE,
                CallScheme::DelegateCall => opcode::DELEGATECALL,
                CallScheme::StaticCall => opcode::STATICCALL,
            },
            caller: call.caller,
            address: call.target_address,
            code_address: call.bytecode_address,
            has_code: !call.known_bytecode.1.is_empty(),
            input: call.input.bytes(context),
            value: call.transfer_value().unwrap_or_default(),
            ..Frame::default()
        },
        FrameInput::Create(create) => Frame {
            opcode: if create.scheme() == CreateScheme::Create {
                opcode::CREATE
            } else {
                opcode::CREATE2
            },
            caller: create.caller(),
            value: create.value(),
            ..Frame::default()
        },
        FrameInput::Empty => Frame::default(),
    };
    trace.open.push(trace.frames.len());
    trace.frames.push(Frame { depth: init.depth, ..frame });
    context.chain.trace = Some(trace);
}

/// Notes that the running frame has ended, if there is a trace.
pub fn leave(context: &mut Context, result: &FrameResult) {
    let Some(trace) = &mut context.chain.trace else { return };
    let frame = trace.frame();
    match result {
        FrameResult::Call(call) => frame.is_precompile = call.was_precompile_called,
        FrameResult::Create(create) => {
            frame.address = create.address.unwrap_or_default();
            frame.code_address = frame.address;
        }
    }
    let end = result.interpreter_result();
    frame.result = end.result;
    frame.output = end.output.clone();
    frame.gas_used = if end.result.is_halt() { end.gas.limit() } else { end.gas.total_gas_spent() };
    trace.open.pop();
}

fn name(opcode: u8) -> &'static str {
    OpCode::name_by_op(opcode)
}
