//! A record of what a call did, in the same terms for EVM code and Stylus.

mod costs;

use alloy_primitives::{Address, B256, Bytes, U256};
use revm::{
    bytecode::opcode::{self, OpCode},
    interpreter::InstructionResult,
};
use serde::{Deserialize, Serialize};

pub use self::costs::{FunctionInk, HostCallInk, ProgramCosts};

#[derive(Default)]
pub struct Trace {
    /// In the order in which they started.
    pub frames: Vec<Frame>,
    /// The indices of those that are running.
    pub open: Vec<usize>,
}

#[derive(Default)]
pub struct Frame {
    pub depth: usize,
    /// The opcode that started it.
    pub opcode: u8,
    pub caller: Address,
    /// The account whose storage it uses.
    pub address: Address,
    pub code_address: Address,
    pub has_code: bool,
    pub is_precompile: bool,
    pub input: Bytes,
    /// The wei that it moves.
    pub value: U256,
    pub result: InstructionResult,
    pub output: Bytes,
    pub gas_used: u64,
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
    pub fn subtree(&self, index: usize) -> &[Frame] {
        let frames = &self.frames[index..];
        let inner = frames[1..].iter().take_while(|frame| frame.depth > frames[0].depth).count();
        &frames[..=inner]
    }
}

impl Frame {
    pub fn is_creation(&self) -> bool {
        matches!(self.opcode, opcode::CREATE | opcode::CREATE2)
    }

    pub fn storage(&self) -> impl Iterator<Item = StorageAccess> {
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

pub fn name(opcode: u8) -> &'static str {
    OpCode::name_by_op(opcode)
}
