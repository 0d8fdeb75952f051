//! What the ArbOS precompiles share: decoding, access checks and gas.

use alloy_primitives::{Address, B256, Log, U256};
use alloy_sol_types::{SolError, SolEvent, SolInterface};
use revm::{
    context_interface::JournalTr,
    interpreter::{CallInputs, Gas},
};

use super::storage::{self, Slot};
use crate::context::{Context, peek};

pub const READ_GAS: u64 = 800;
pub const WRITE_GAS: u64 = 20_000;
const CLEAR_GAS: u64 = 5_000;
const CODE_HASH_GAS: u64 = 2_600;

/// How a precompile fails.
pub enum Failure {
    /// Reverts with this data, and keeps the gas that is left.
    Revert(Vec<u8>),
    /// Reverts without data, and takes all the gas.
    Burn,
    /// Takes all the gas, for a reason that the client is told.
    Halt(String),
}

pub fn revert(error: impl SolError) -> Failure {
    Failure::Revert(error.abi_encode())
}

#[derive(PartialEq)]
pub enum Mutability {
    View,
    NonPayable,
    Payable,
}

/// A decoded call of a precompile.
pub trait Method: SolInterface {
    fn mutability(&self) -> Mutability;

    /// Returns the encoded result.
    fn run(self, call: &mut Call) -> Result<Vec<u8>, Failure>;
}

/// Decodes, checks and runs a call of one of the methods `M`.
pub fn dispatch<M: Method>(call: &mut Call) -> Result<Vec<u8>, Failure> {
    let inputs = call.inputs;
    let input = inputs.input.bytes(call.context);
    let method = M::abi_decode(&input).map_err(|_| Failure::Burn)?;
    let mutability = method.mutability();
    if inputs.target_address != inputs.bytecode_address
        || inputs.is_static && mutability != Mutability::View
        || !inputs.value.get().is_zero() && mutability != Mutability::Payable
    {
        return Err(Failure::Burn);
    }

    // ArbOS reads its own version first.
    call.spend(READ_GAS + copy_gas(&input[4..]))?;
    let result = method.run(call);
    if let Ok(output) | Err(Failure::Revert(output)) = &result {
        call.spend(copy_gas(output))?;
    }
    result
}

fn copy_gas(bytes: &[u8]) -> u64 {
    3 * bytes.len().div_ceil(32) as u64
}

/// A call in progress.
pub struct Call<'a> {
    pub context: &'a mut Context,
    pub inputs: &'a CallInputs,
    pub gas: Gas,
}

impl Call<'_> {
    pub fn spend(&mut self, gas: u64) -> Result<(), Failure> {
        if self.gas.record_regular_cost(gas) { Ok(()) } else { Err(Failure::Burn) }
    }

    pub fn now(&self) -> u64 {
        self.context.block.timestamp.saturating_to()
    }

    pub fn read(&mut self, slot: Slot) -> Result<U256, Failure> {
        self.spend(READ_GAS)?;
        Ok(storage::read(self.context, slot))
    }

    pub fn write(&mut self, slot: Slot, value: U256) -> Result<(), Failure> {
        self.spend(if value.is_zero() { CLEAR_GAS } else { WRITE_GAS })?;
        storage::write(self.context, slot, value);
        Ok(())
    }

    pub fn code_hash(&mut self, address: Address) -> Result<B256, Failure> {
        self.spend(CODE_HASH_GAS)?;
        Ok(peek(self.context, address).code_hash)
    }

    pub fn emit(&mut self, event: &impl SolEvent) -> Result<(), Failure> {
        let data = event.encode_log_data();
        self.spend(375 * (1 + data.topics().len() as u64) + 8 * data.data.len() as u64)?;
        self.context.journaled_state.log(Log { address: self.inputs.target_address, data });
        Ok(())
    }
}
