//! Prices a step before the steps ahead of it have run.

use std::iter::Sum;

use alloy_primitives::{Address, U256, address};

use super::{Operator, Step};
use crate::{
    Result, Transaction,
    transaction::{gas_limit, max_fee},
};

/// An address without code. Calldata sent there costs only its intrinsic gas and its L1 fee.
const NOWHERE: Address = address!("0x000000000000000000000000000000000000dEaD");
/// The EVM's price for storing a byte of code.
const GAS_PER_CODE_BYTE: u64 = 200;
/// Allowances for execution that cannot be simulated yet.
const CREATION_GAS: u64 = 100_000;
const CALL_GAS: u64 = 500_000;

/// What steps cost, in wei.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    /// What will leave the sender's balance at present prices, stake included.
    pub expected: U256,
    /// What the sender must hold to be sure of finishing, if prices rise on the way.
    pub reserve: U256,
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), |total, cost| Self {
            expected: total.expected.saturating_add(cost.expected),
            reserve: total.reserve.saturating_add(cost.reserve),
        })
    }
}

impl Operator<'_> {
    /// Estimates what `step` costs the sender, L1 fee included.
    ///
    /// # Errors
    ///
    /// An activation is simulated in full, so this fails for a program that the chain would refuse.
    pub async fn cost(&self, step: Step) -> Result<Cost> {
        let Some(transaction) = self.transaction(step).await? else {
            return Ok(Cost::default());
        };
        let value = transaction.value;
        let (gas, most_value) = match step {
            Step::Activate(program) | Step::Renew { program, .. } => {
                let state = self.assuming_deployed(program);
                let gas = self.chain.estimate_gas(self.sender, &transaction, Some(&state)).await?;
                // Each activation raises the data fee of the next.
                (gas, value.saturating_mul(U256::from(2)))
            }
            Step::Deploy(_) | Step::DeployEntryPoint(_) => {
                let storing = GAS_PER_CODE_BYTE * transaction.data.len() as u64;
                (self.gas_with(transaction, CREATION_GAS + storing).await?, value)
            }
            _ => (self.gas_with(transaction, CALL_GAS).await?, value),
        };
        let price = self.chain.gas_price().await?;
        let wei = |gas: u64, price: u128| U256::from(gas) * U256::from(price);
        Ok(Cost {
            expected: wei(gas, price).saturating_add(value),
            reserve: wei(gas_limit(gas), max_fee(price)).saturating_add(most_value),
        })
    }

    /// The gas of getting `transaction` on chain, as the node tells it, plus `execution`.
    async fn gas_with(&self, transaction: Transaction, execution: u64) -> Result<u64> {
        let carrier = Transaction::new(NOWHERE, transaction.data);
        Ok(self.chain.estimate_gas(self.sender, &carrier, None).await?.saturating_add(execution))
    }
}
