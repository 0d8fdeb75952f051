//! Sending operations through `handleOps`, with no bundler.

use alloy_primitives::{Address, B256, U256};
use alloy_sol_types::SolCall;
use stile_interface::PackedUserOperation;

use super::{Bundle, Outcome, entry_point::IEntryPoint::handleOpsCall, gas, inquiry};
use crate::{Chain, Error, Result, Signer};

/// Arbitrum lets a transaction compute with 32 million.
const MAX_EXECUTION_GAS: u64 = 30_000_000;
/// What the EntryPoint wants in reserve around each operation.
const RESERVE_GAS: u64 = 50_000;

impl Bundle {
    /// Fails if the EntryPoint would refuse the bundle from `submitter` now. It sends nothing.
    ///
    /// # Errors
    ///
    /// [`Error::OperationRefused`] says which operation and why, and [`Error::CannotAuthenticate`]
    /// that a sender is no account.
    pub async fn simulate(&self, chain: &Chain, submitter: Address) -> Result<()> {
        match chain.simulate(submitter, &self.transaction(submitter), None).await {
            Ok(_) => Ok(()),
            Err(Error::Reverted(data)) => Err(self.explain(chain, &data).await),
            Err(error) => Err(error),
        }
    }

    /// Sends it, unless [`Self::simulate`] fails. `submitter` pays, and receives the fees.
    /// There is one outcome for each operation.
    pub async fn send(&self, chain: &Chain, submitter: &Signer) -> Result<Vec<Outcome>> {
        self.simulate(chain, submitter.address()).await?;
        self.send_unchecked(chain, submitter).await
    }

    /// Sends it unseen. A refusal is then an [`Error::TransactionFailed`], at the submitter's cost.
    pub async fn send_unchecked(&self, chain: &Chain, submitter: &Signer) -> Result<Vec<Outcome>> {
        let transaction = self.transaction(submitter.address());
        // Twice, since the L1 fee moves.
        let carriage = gas::carriage(chain, &transaction).await?.saturating_mul(2);
        let gas = carriage.saturating_add(self.execution_gas());
        let receipt = chain.send(submitter, transaction.gas(gas)).await?;
        let outcomes = Outcome::all_in(&receipt, self.entry_point);
        if outcomes.len() != self.operations.len() {
            let (to, function) = (self.entry_point.address(), handleOpsCall::SIGNATURE);
            return Err(Error::BadReturn { to, function });
        }
        Ok(outcomes)
    }

    /// What to make of `handleOps` having reverted with `data`, on the chain as it is now.
    pub async fn explain(&self, chain: &Chain, data: &[u8]) -> Error {
        inquiry::explain(chain, self, data).await.unwrap_or_else(|error| error)
    }

    /// Enough for every operation to use all that it may.
    fn execution_gas(&self) -> u64 {
        let both = |limits: &[u8; 32]| {
            let word = U256::from_be_bytes(*limits);
            (word >> 128_usize) + (word & U256::from(u128::MAX))
        };
        let needed = |operation: &PackedUserOperation| {
            let paymaster = operation.paymasterAndData.get(Address::len_bytes()..);
            let paymaster = paymaster.and_then(<[u8]>::first_chunk).unwrap_or(&B256::ZERO.0);
            let limits = both(&operation.accountGasLimits.0) + both(paymaster);
            limits + limits / U256::from(16) + U256::from(RESERVE_GAS)
        };
        let total: U256 = self.operations.iter().map(needed).sum();
        total.saturating_to::<u64>().min(MAX_EXECUTION_GAS)
    }
}
