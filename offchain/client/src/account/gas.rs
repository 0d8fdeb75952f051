//! Estimates an operation's gas limits from its stub.

use alloy_primitives::{Address, Bytes, U256};
use alloy_sol_types::SolCall;
use stile_interface::{IAccountCore::validateUserOpCall, IOperations::executeUserOpCall};

use super::{
    Account, Bundle, Operation, Refusal, call,
    probe::{AMPLE_GAS, Probe},
};
use crate::{
    Chain, Error, Result, Transaction,
    arbitrum::{NODE_INTERFACE, NodeInterface::gasEstimateL1ComponentCall},
};

/// What the EntryPoint counts against the verification limit besides the account's own work, at
/// worst: a new nonce key, a first deposit, hashing and copying. Unused, it costs nothing.
const VERIFICATION_OVERHEAD: u64 = 80_000;
/// A call that moves ETH must hold a stipend that it does not use, and a re-check clears a mark
/// that only a real validation sets.
const CALL_SLACK: u64 = 10_000;
/// A transaction's base cost, and the part of `handleOps` that the EntryPoint does not measure.
const BUNDLE_OVERHEAD: u64 = 21_000 + 12_000;

impl Account {
    /// The wei that it must pay in advance for `operation`, beyond its deposit.
    pub async fn prefund(&self, operation: &Operation) -> Result<U256> {
        Ok(match operation.paymaster {
            Some(_) => U256::ZERO,
            None => operation.max_cost().saturating_sub(self.deposit().await?),
        })
    }

    pub(super) async fn verification_gas(&self, operation: &Operation) -> Result<u128> {
        let validation = validation(operation, U256::ZERO);
        let (creation_gas, [answer]) =
            self.probe(operation).run([(AMPLE_GAS, &validation)]).await?;
        if !answer.succeeded {
            return Err(Error::OperationRefused(Refusal::because(answer.output)));
        }
        Ok((with_margin(creation_gas + answer.gas_used) + VERIFICATION_OVERHEAD).into())
    }

    /// Measured without validation, since a stub warms storage that a real signature may not.
    pub(super) async fn call_gas(&self, operation: &Operation) -> Result<u128> {
        let answer = self.probe(operation).ask(execution(operation)).await?;
        let gas = with_margin(answer.gas_used) + CALL_SLACK;
        answer.into_output().map(|_| gas.into())
    }

    /// Whether the call succeeds within its limit once the fee has been taken. It may need more gas
    /// than it uses.
    ///
    /// # Errors
    ///
    /// [`Error::Reverted`] if more gas would not help.
    pub(super) async fn has_enough_call_gas(&self, operation: &Operation) -> Result<bool> {
        let prefund = self.prefund(operation).await?;
        let (validation, execution) = (validation(operation, prefund), execution(operation));
        let probe = self.probe(operation);
        let limit = operation.call_gas.min(AMPLE_GAS.into()) as u64;
        let (_, [_, limited]) = probe.run([(AMPLE_GAS, &validation), (limit, &execution)]).await?;
        if limited.succeeded || limit == AMPLE_GAS {
            return limited.into_output().map(|_| true);
        }
        let (_, [_, ample]) =
            probe.run([(AMPLE_GAS, &validation), (AMPLE_GAS, &execution)]).await?;
        ample.into_output().map(|_| false)
    }

    /// What it costs to carry the operation to the EntryPoint in a bundle of its own.
    pub(super) async fn pre_verification_gas(&self, operation: &Operation) -> Result<u128> {
        let transaction = Bundle::from(operation).transaction(Address::repeat_byte(0xff));
        Ok(carriage(&self.chain, &transaction).await?.into())
    }

    fn probe<'a>(&'a self, operation: &'a Operation) -> Probe<'a> {
        Probe::new(&self.chain, operation.entry_point, operation.sender, &operation.init_code)
    }
}

/// The gas of a call of `handleOps` that no limit of an operation covers, the L1 fee included.
pub(super) async fn carriage(chain: &Chain, transaction: &Transaction) -> Result<u64> {
    let Transaction { to, data, .. } = transaction.clone();
    let calldata_gas: u64 = data.iter().map(|&byte| if byte == 0 { 4 } else { 16 }).sum();
    let call = gasEstimateL1ComponentCall { to, contractCreation: false, data };
    let l1_gas = chain.call(NODE_INTERFACE, &call).await?.gasEstimateForL1;
    Ok(l1_gas.saturating_add(BUNDLE_OVERHEAD + calldata_gas))
}

/// Each caller keeps a 64th of its gas, and calls nest up to eight deep here.
fn with_margin(gas_used: u64) -> u64 {
    gas_used + gas_used / 7
}

fn validation(operation: &Operation, missing_funds: U256) -> Vec<u8> {
    let (packed, hash) = (operation.pack(), operation.hash());
    validateUserOpCall { userOp: packed, userOpHash: hash, missingAccountFunds: missing_funds }
        .abi_encode()
}

/// What the EntryPoint calls the account with, once the operation is valid.
fn execution(operation: &Operation) -> Bytes {
    if !call::is_wrapped(&operation.call_data) {
        return operation.call_data.clone();
    }
    executeUserOpCall { userOp: operation.pack(), userOpHash: operation.hash() }.abi_encode().into()
}
