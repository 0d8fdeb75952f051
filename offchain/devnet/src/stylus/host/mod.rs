//! What a program can ask of the chain: the `vm_hooks` imports.

mod accounts;
mod calls;
mod environment;
mod math;
mod storage;
mod table;

use std::ops::Range;

use alloy_primitives::{Address, B256, Bytes, U256};
use revm::interpreter::{CallInputs, FrameInput};
use wasmi::Val;

pub use self::{
    calls::Callee,
    table::{HOST_CALLS, HostCall},
};
use super::INK_PER_GAS;
use crate::{context::Context, trace::Step};

/// Why a program stops.
pub enum Stop {
    /// It returned, or called `exit_early`.
    Exit {
        success: bool,
    },
    /// It trapped, or misused a host call. This reverts without data, and keeps the gas that is left.
    Fault,
    OutOfInk,
    OutOfStack,
}

/// The answer to a host call.
pub enum Reply {
    /// What the import returns.
    Value(Option<Val>),
    /// A frame that must run first.
    Callee(Callee, FrameInput),
}

/// What the host keeps for one call of a program.
pub struct Frame {
    pub ink: u64,
    pub input: Bytes,
    pub output: Bytes,
    pub refund: i64,
    address: Address,
    caller: Address,
    value: U256,
    is_static: bool,
    reentrant: bool,
    return_data: Bytes,
    storage: storage::Cache,
    /// The code that was read last. Reading it again is free.
    last_code: Option<(Address, Bytes)>,
}

impl Frame {
    pub fn new(context: &Context, inputs: &CallInputs, reentrant: bool, ink: u64) -> Self {
        Self {
            ink,
            input: inputs.input.bytes(context),
            output: Bytes::new(),
            refund: 0,
            address: inputs.target_address,
            caller: inputs.caller,
            value: inputs.value.get(),
            is_static: inputs.is_static,
            reentrant,
            return_data: Bytes::new(),
            storage: storage::Cache::default(),
            last_code: None,
        }
    }
}

/// The chain and a program's memory, for the length of one host call.
pub struct Host<'a> {
    pub context: &'a mut Context,
    pub memory: &'a mut [u8],
    pub frame: &'a mut Frame,
}

impl Host<'_> {
    /// Charges for `call` and runs it.
    pub fn answer(&mut self, call: &HostCall, arguments: &[Val]) -> Result<Reply, Stop> {
        let ink_before = self.frame.ink;
        let reply = self.spend_ink(call.ink).and_then(|()| (call.run)(self, arguments));
        if let Some(trace) = &mut self.context.chain.trace {
            trace.host_call(call.name, call.opcode, ink_before - self.frame.ink);
        }
        reply
    }

    fn record(&mut self, step: Step) {
        if let Some(trace) = &mut self.context.chain.trace {
            trace.frame().steps.push(step);
        }
    }

    fn gas_left(&self) -> u64 {
        self.frame.ink / INK_PER_GAS
    }

    fn spend_ink(&mut self, ink: u64) -> Result<(), Stop> {
        self.frame.ink = self.frame.ink.checked_sub(ink).ok_or(Stop::OutOfInk)?;
        Ok(())
    }

    fn spend_gas(&mut self, gas: u64) -> Result<(), Stop> {
        self.spend_ink(gas.saturating_mul(INK_PER_GAS))
    }

    /// Some calls need the gas of their worst case to be there, whatever they then cost.
    fn require_gas(&self, gas: u64) -> Result<(), Stop> {
        if self.gas_left() < gas { Err(Stop::OutOfInk) } else { Ok(()) }
    }

    fn require_writable(&self) -> Result<(), Stop> {
        if self.frame.is_static { Err(Stop::Fault) } else { Ok(()) }
    }

    fn pay_to_read(&mut self, bytes: u32) -> Result<(), Stop> {
        self.spend_ink(16_381 + 55 * u64::from(bytes.saturating_sub(32)))
    }

    fn pay_to_write(&mut self, bytes: usize) -> Result<(), Stop> {
        self.spend_ink(5_040 + 30 * bytes.saturating_sub(32) as u64)
    }

    /// Takes bytes that leave the program. They are paid for twice, as Nitro copies them twice.
    fn export(&mut self, pointer: u32, length: u32) -> Result<Bytes, Stop> {
        self.pay_to_read(length)?;
        self.pay_to_read(length)?;
        self.read(pointer, length).map(Bytes::copy_from_slice)
    }

    fn read(&self, pointer: u32, length: u32) -> Result<&[u8], Stop> {
        self.memory.get(span(pointer, length as usize)).ok_or(Stop::Fault)
    }

    fn read_address(&self, pointer: u32) -> Result<Address, Stop> {
        self.read(pointer, 20).map(Address::from_slice)
    }

    fn read_word(&self, pointer: u32) -> Result<U256, Stop> {
        self.read(pointer, 32).map(U256::from_be_slice)
    }

    fn write(&mut self, pointer: u32, bytes: impl AsRef<[u8]>) -> Result<(), Stop> {
        let bytes = bytes.as_ref();
        self.memory.get_mut(span(pointer, bytes.len())).ok_or(Stop::Fault)?.copy_from_slice(bytes);
        Ok(())
    }

    fn write_word(&mut self, pointer: u32, word: U256) -> Result<(), Stop> {
        self.write(pointer, B256::from(word))
    }
}

fn span(start: u32, length: usize) -> Range<usize> {
    start as usize..(start as usize).saturating_add(length)
}

/// As much of `bytes[offset..offset + length]` as exists.
fn window(bytes: &[u8], offset: u32, length: u32) -> &[u8] {
    let rest = bytes.get(offset as usize..).unwrap_or_default();
    &rest[..rest.len().min(length as usize)]
}
