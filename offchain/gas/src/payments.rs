//! What the operations do, and the proof that they did it.

use alloy_primitives::{Address, U256};
use anyhow::Result;
use stile_client::{Transaction, account::call};
use stile_interface::Call;
use stile_tests::{mocks::IMockERC20, solidity};

use crate::{Bench, Scenario, keys::Keys};

const BATCH_SIZE: usize = 10;
const TOKENS: u64 = 1_000_000;

/// One wei, or one unit of a token, for each payee. Every subject has the same payees.
pub struct Payments {
    pub payees: Vec<Address>,
    token: Option<Address>,
}

impl Payments {
    pub async fn of(bench: &Bench, scenario: Scenario) -> Result<Self> {
        let mut keys = Keys::new("payees");
        let count = if scenario == Scenario::Batch { BATCH_SIZE } else { 1 };
        let payees: Vec<_> = (0..count).map(|_| keys.address()).collect();
        for &payee in &payees {
            // Paying an address that does not exist yet costs 25,000 gas more.
            if bench.chain.balance(payee).await?.is_zero() {
                bench.send(Transaction::transfer(payee, U256::ONE)).await?;
            }
        }
        let token = match scenario {
            Scenario::Erc20 => {
                Some(bench.contract(&solidity::init_code("Tokens.sol", "MockERC20")).await?)
            }
            _ => None,
        };
        Ok(Self { payees, token })
    }

    /// Gives `account` what it needs to pay, fees included.
    pub async fn fund(&self, bench: &Bench, account: Address) -> Result<()> {
        if let Some(token) = self.token {
            let mint = IMockERC20::mintCall { to: account, amount: U256::from(TOKENS) };
            bench.send(Transaction::call(token, &mint)).await?;
        }
        bench.fund(account).await
    }

    pub fn calls(&self) -> Vec<Call> {
        let pay = |&to: &Address| match self.token {
            Some(token) => {
                call::function(token, &IMockERC20::transferCall { to, amount: U256::ONE })
            }
            None => call::transfer(to, U256::ONE),
        };
        self.payees.iter().map(pay).collect()
    }

    /// What the payees hold together.
    pub async fn received(&self, bench: &Bench) -> Result<U256> {
        let mut total = U256::ZERO;
        for &holder in &self.payees {
            total += match self.token {
                Some(token) => {
                    bench.chain.call(token, &IMockERC20::balanceOfCall { holder }).await?
                }
                None => bench.chain.balance(holder).await?,
            };
        }
        Ok(total)
    }
}
