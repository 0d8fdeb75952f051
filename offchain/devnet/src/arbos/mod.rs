//! The parts of the ArbOS precompiles that deploying and keeping programs need.

mod cache;
mod call;
mod data_fee;
mod owner;
mod programs;
mod sets;
mod storage;
mod system;
mod wasm;

use alloy_primitives::{Address, Bytes};
use revm::{
    interpreter::{CallInputs, Gas, InstructionResult, InterpreterResult},
    precompile::u64_to_address,
};

use self::call::{Call, Failure, dispatch};
pub use self::{
    programs::active_program,
    storage::{ARBOS, bump_stylus_version, initialize},
};
use crate::context::{Context, halt};

type Precompile = fn(&mut Call) -> Result<Vec<u8>, Failure>;

/// Each precompile, at its address.
pub const PRECOMPILES: [(Address, Precompile); 6] = [
    (u64_to_address(0x64), dispatch::<system::ArbSys::ArbSysCalls>),
    (u64_to_address(0x6b), dispatch::<owner::ArbOwnerPublic::ArbOwnerPublicCalls>),
    (u64_to_address(0x70), owner::dispatch_for_owner),
    (u64_to_address(0x71), dispatch::<wasm::ArbWasm::ArbWasmCalls>),
    (u64_to_address(0x72), dispatch::<cache::ArbWasmCache::ArbWasmCacheCalls>),
    (u64_to_address(0xff), dispatch::<owner::ArbDebug::ArbDebugCalls>),
];

/// Runs the ArbOS precompile that `inputs` calls, if there is one.
pub fn run(context: &mut Context, inputs: &CallInputs) -> Option<InterpreterResult> {
    let (_, precompile) =
        PRECOMPILES.iter().find(|(address, _)| *address == inputs.bytecode_address)?;
    let mut call = Call { context, inputs, gas: Gas::new(inputs.gas_limit) };
    let (result, output) = match precompile(&mut call) {
        Ok(output) => (InstructionResult::Return, output),
        Err(Failure::Revert(output)) => (InstructionResult::Revert, output),
        Err(Failure::Burn) => {
            call.gas.spend_all();
            (InstructionResult::Revert, Vec::new())
        }
        Err(Failure::Halt(reason)) => return Some(halt(context, inputs.gas_limit, reason)),
    };
    Some(InterpreterResult::new(result, Bytes::from(output), call.gas))
}
