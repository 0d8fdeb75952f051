//! Calls an account as its EntryPoint would, in one `eth_call`, deploying it first if need be.
//!
//! `handleOps` stops at a stub, and tells neither gas nor reasons. So the EntryPoint's own
//! `delegateAndRevert` runs a few instructions that exist only as a state override.

use alloy_primitives::{Address, B256, Bytes, U256, hex};
use alloy_rpc_types_eth::state::StateOverridesBuilder;
use alloy_sol_types::SolCall;
use stile_core::{calldata::Tuple, entry_point::EntryPoint};

use super::entry_point::IEntryPoint::{DelegateAndRevert, delegateAndRevertCall};
use crate::{Chain, Error, Result, Transaction};

/// More than any validation needs, the software P-256 verifier's included.
pub(super) const AMPLE_GAS: u64 = 20_000_000;

const RUNNER: Address = Address::repeat_byte(0x57);

/// Takes rows of `gas ‖ target ‖ length ‖ calldata`, makes each call, and returns rows of
/// `success ‖ gas used ‖ length ‖ output`. Between calls the stack holds `out` and `in`, the two
/// offsets.
const RUNNER_CODE: &[u8] = &hex!(
    "5f 5f"                   // out = in = 0
    "5b 36 81 10 600c 57"     // 0x02: while in < CALLDATASIZE, go to 0x0c
    "50 5f f3"                // RETURN memory up to out
    "5b 80 6040 01 35"        // 0x0c: length
    "80 82 6060 01 84 37"     // copy the calldata to out
    "5a 5f 5f 83 86 5f"       // GAS; no output area, the input, no value
    "87 6020 01 35 88 35 f1"  // target, gas, CALL
    "84 52"                   // store success
    "5a 90 03 83 6020 01 52"  // store the gas used
    "01 6060 01 90"           // in += 96 + length
    "3d 81 6040 01 52"        // store the output's length
    "6060 01 3d 5f 82 3e"     // and the output
    "3d 01 90 6002 56"        // out += 96 + that length; repeat
);

/// How one call ended.
#[derive(Clone, Debug)]
pub(super) struct Answer {
    pub succeeded: bool,
    pub gas_used: u64,
    pub output: Bytes,
}

impl Answer {
    pub fn into_output(self) -> Result<Bytes> {
        if self.succeeded { Ok(self.output) } else { Err(Error::Reverted(self.output)) }
    }

    fn read(rows: &mut &[u8]) -> Option<Self> {
        let head = Tuple(rows);
        let (succeeded, gas_used) = (!head.uint(0)?.is_zero(), head.uint(1)?.try_into().ok()?);
        let (output, rest) = rows.get(96..)?.split_at_checked(head.size(2)?)?;
        *rows = rest;
        Some(Self { succeeded, gas_used, output: Bytes::copy_from_slice(output) })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Probe<'a> {
    chain: &'a Chain,
    entry_point: EntryPoint,
    sender: Address,
    init_code: &'a [u8],
}

impl<'a> Probe<'a> {
    pub fn new(
        chain: &'a Chain,
        entry_point: EntryPoint,
        sender: Address,
        init_code: &'a [u8],
    ) -> Self {
        Self { chain, entry_point, sender, init_code }
    }

    /// Makes one call with ample gas.
    pub async fn ask(&self, calldata: impl AsRef<[u8]>) -> Result<Answer> {
        let (_, [answer]) = self.run([(AMPLE_GAS, calldata.as_ref())]).await?;
        Ok(answer)
    }

    /// Makes each call with its gas. Returns the gas that deploying took, and the answers.
    ///
    /// # Errors
    ///
    /// [`Error::Reverted`] if the factory reverts.
    pub async fn run<const N: usize>(
        &self,
        calls: [(u64, &[u8]); N],
    ) -> Result<(u64, [Answer; N])> {
        let creation = (self.init_code.split_first_chunk())
            .map(|(factory, calldata)| row(AMPLE_GAS, factory.into(), calldata));
        let is_created = creation.is_some();
        let calls = calls.map(|(gas, calldata)| row(gas, self.sender, calldata));
        let output = self.delegate(creation.into_iter().chain(calls).flatten().collect()).await?;

        let mut rows = output.as_ref();
        let mut answers = std::iter::from_fn(|| Answer::read(&mut rows));
        let mut creation_gas = 0;
        if is_created {
            let creation = answers.next().ok_or_else(|| self.unreadable())?;
            creation_gas = creation.gas_used;
            creation.into_output()?;
        }
        Ok((creation_gas, Vec::from_iter(answers).try_into().map_err(|_| self.unreadable())?))
    }

    async fn delegate(&self, data: Bytes) -> Result<Bytes> {
        let call = delegateAndRevertCall { target: RUNNER, data };
        let transaction = Transaction::call(self.entry_point.address(), &call);
        let overrides = StateOverridesBuilder::default().with_code(RUNNER, RUNNER_CODE).build();
        match self.chain.simulate(Address::ZERO, &transaction, Some(&overrides)).await {
            Ok(_) => Err(self.unreadable()),
            Err(error) => match error.decode() {
                Some(DelegateAndRevert { success: true, ret }) => Ok(ret),
                _ => Err(error),
            },
        }
    }

    fn unreadable(&self) -> Error {
        let (to, function) = (self.entry_point.address(), delegateAndRevertCall::SIGNATURE);
        Error::BadReturn { to, function }
    }
}

fn row(gas: u64, target: Address, calldata: &[u8]) -> Vec<u8> {
    let head: [B256; 3] =
        [U256::from(gas).into(), target.into_word(), U256::from(calldata.len()).into()];
    [head.map(|word| word.0).as_flattened(), calldata].concat()
}
