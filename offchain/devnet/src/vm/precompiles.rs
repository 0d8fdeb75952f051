//! Ethereum's precompiles and those of ArbOS, as one set.

use alloy_primitives::{Address, map::AddressSet};
use revm::{
    handler::{EthPrecompiles, PrecompileProvider},
    interpreter::{CallInputs, InterpreterResult},
    precompile::{secp256r1::P256VERIFY_ADDRESS, u64_to_address},
    primitives::hardfork::SpecId,
};

use super::SPEC;
use crate::{arbos, context::Context};

const P256: Address = u64_to_address(P256VERIFY_ADDRESS);

pub struct Precompiles {
    ethereum: EthPrecompiles,
    addresses: AddressSet,
}

impl Precompiles {
    pub fn new(with_p256: bool) -> Self {
        let ethereum = EthPrecompiles::new(SPEC);
        let mut addresses = ethereum.warm_addresses().clone();
        addresses.extend(arbos::PRECOMPILES.map(|(address, _)| address));
        if !with_p256 {
            addresses.remove(&P256);
        }
        Self { ethereum, addresses }
    }
}

impl PrecompileProvider<Context> for Precompiles {
    type Output = InterpreterResult;

    fn set_spec(&mut self, _: SpecId) -> bool {
        false
    }

    fn run(
        &mut self,
        context: &mut Context,
        inputs: &CallInputs,
    ) -> Result<Option<InterpreterResult>, String> {
        if !self.addresses.contains(&inputs.bytecode_address) {
            return Ok(None);
        }
        match arbos::run(context, inputs) {
            Some(result) => Ok(Some(result)),
            None => self.ethereum.run(context, inputs),
        }
    }

    fn warm_addresses(&self) -> &AddressSet {
        &self.addresses
    }
}
