//! Runs EVM code one opcode at a time, and records the steps that reports need.

use alloy_primitives::{Address, U256};
use revm::{
    bytecode::opcode::*,
    handler::instructions::EthInstructions,
    interpreter::{
        Interpreter, InterpreterAction,
        interpreter::EthInterpreter,
        interpreter_types::{Jumps, LegacyBytecode, LoopControl},
    },
};

use crate::{
    context::{Context, peek},
    trace::Step,
};

/// Does what `Interpreter::run_plain` does, and leaves a trace.
pub fn run_evm(
    interpreter: &mut Interpreter,
    instructions: &EthInstructions<EthInterpreter, Context>,
    context: &mut Context,
) -> InterpreterAction {
    loop {
        let before = Before::of(interpreter);
        let result =
            interpreter.step(instructions.instruction_table(), instructions.gas_table(), context);
        let step = before.step(interpreter, context, result.is_ok());
        if let Some(trace) = &mut context.chain.trace {
            trace.frame().steps.extend(step);
        }
        if let Err(end) = result {
            if interpreter.bytecode.action().is_none() {
                interpreter.halt(end);
            }
            return interpreter.take_next_action();
        }
    }
}

/// What an opcode is about to consume.
struct Before {
    opcode: u8,
    next: Option<u8>,
    operands: [U256; 2],
    gas: u64,
}

impl Before {
    fn of(interpreter: &Interpreter) -> Self {
        let code = &interpreter.bytecode;
        Self {
            opcode: code.opcode(),
            next: code.bytecode_slice().get(code.pc() + 1).copied(),
            operands: [0, 1].map(|depth| interpreter.stack.peek(depth).unwrap_or_default()),
            gas: interpreter.gas.remaining(),
        }
    }

    fn step(self, after: &Interpreter, context: &mut Context, succeeded: bool) -> Option<Step> {
        let Self { opcode, next, operands: [first, second], gas } = self;
        match opcode {
            KECCAK256 if succeeded && second == U256::from(64) => {
                let preimage = after.memory.slice_len(first.saturating_to(), 64);
                Step::mapping_slot(&preimage, after.stack.peek(0).ok()?.into())
            }
            SLOAD | SSTORE | TLOAD | TSTORE => Some(Step::Storage {
                opcode,
                slot: first,
                gas: gas.saturating_sub(after.gas.remaining()),
            }),
            EXTCODESIZE | EXTCODECOPY | EXTCODEHASH => {
                let address = Address::from_word(first.into());
                let has_code = !peek(context, address).is_empty_code_hash();
                Some(Step::Code { opcode, next, address, has_code })
            }
            ADDRESS..=BLOBBASEFEE | GAS | SELFDESTRUCT => Some(Step::Opcode { opcode, next }),
            _ => None,
        }
    }
}
