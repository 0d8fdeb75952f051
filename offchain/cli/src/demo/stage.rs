//! The moves that scenarios are made of. Each checks its effect on the chain before it tells of it.

use std::fmt::Display;

use alloy_primitives::{Address, U256};
use alloy_sol_types::SolError;
use stile_client::{
    Chain, Deployment, Error, Signer, Transaction,
    account::{Account, Approver, EcdsaKey, Outcome, call},
    amount::Ether,
    revert,
};
use stile_core::time::DAY;
use stile_interface::{Call, Config};

use super::Story;
use crate::failure::{Exit, Failure, Result};

/// So many thousandths of an ETH, in wei.
pub fn milli(thousandths: u64) -> U256 {
    U256::from(thousandths) * U256::from(1_000_000_000_000_000_u64)
}

pub fn surprise(what: impl Display) -> Failure {
    Exit::Failed.because(format_args!("the demo went wrong: {what}"))
}

/// Fails unless `claim` holds.
pub fn confirm(holds: bool, claim: &str) -> Result {
    if holds { Ok(()) } else { Err(surprise(format_args!("it is not true that {claim}"))) }
}

/// One scenario's chain, cast and story.
pub struct Stage<'a> {
    pub chain: &'a Chain,
    pub deployment: Deployment,
    /// Sends every transaction. It has no power over any account.
    pub sender: &'a Signer,
    /// Receives every payment.
    pub payee: Address,
    pub story: Story,
}

impl<'a> Stage<'a> {
    pub fn new(chain: &'a Chain, deployment: Deployment, sender: &'a Signer, story: Story) -> Self {
        Self { chain, deployment, sender, payee: EcdsaKey::random().address(), story }
    }

    /// Sends one ETH to the account that `config` gives, without deploying it.
    pub async fn open(&mut self, config: Config) -> Result<Account> {
        let account = Account::new(self.chain, &self.deployment, config, U256::ZERO)?;
        self.chain
            .send(self.sender, Transaction::transfer(account.address(), milli(1_000)))
            .await?;
        confirm(!account.is_deployed().await?, "a new account has no code")?;
        let balance = Ether(account.balance().await?);
        self.story
            .tell("account", format_args!("{} has {balance} and no code", account.address()))?;
        self.story.tell("payee", self.payee)?;
        Ok(account)
    }

    /// Has the account pay `value`, which must cost it exactly that and the fee.
    pub async fn pay(
        &mut self,
        how: &str,
        account: &Account,
        value: U256,
        approvers: &[&dyn Approver],
    ) -> Result {
        let (had, payee_had) = (worth(account).await?, self.chain.balance(self.payee).await?);
        let outcome = self.try_pay(account, value, approvers).await?.executed()?;
        let (has, payee_has) = (worth(account).await?, self.chain.balance(self.payee).await?);
        confirm(payee_has == payee_had + value, "the payee was paid")?;
        confirm(has + value + outcome.fee == had, "the account spent the payment and the fee")?;
        self.story.tell_with(
            "paid",
            format_args!("{} {how}", Ether(value)),
            format_args!(
                "{} gas; account {}, payee {}",
                outcome.gas_used,
                Ether(has),
                Ether(payee_has)
            ),
        )
    }

    pub async fn try_pay(
        &self,
        account: &Account,
        value: U256,
        approvers: &[&dyn Approver],
    ) -> Result<Outcome, Error> {
        account.execute(self.sender, &[call::transfer(self.payee, value)], approvers).await
    }

    /// Has the account make a call, which must run.
    pub async fn execute(
        &mut self,
        what: &str,
        account: &Account,
        call: Call,
        approvers: &[&dyn Approver],
    ) -> Result {
        let outcome = account.execute(self.sender, &[call], approvers).await?.executed()?;
        self.story.tell("done", format_args!("{what} ({} gas)", outcome.gas_used))
    }

    /// Sends a transaction, which must succeed.
    pub async fn submit(&mut self, what: &str, transaction: Transaction) -> Result {
        let receipt = self.chain.send(self.sender, transaction).await?;
        self.story.tell("done", format_args!("{what} ({} gas)", receipt.gas_used))
    }

    /// Tells of an `attempt` that must have failed with an `E`, and returns that.
    pub fn refused<E: SolError>(
        &mut self,
        what: &str,
        attempt: Result<impl Sized, Error>,
    ) -> Result<E> {
        let Err(error) = attempt else { return Err(surprise(format_args!("accepted {what}"))) };
        let (Some(expected), Some(data)) = (error.decode::<E>(), error.revert_data()) else {
            return Err(Failure::from(error).trying_to(format_args!("show the refusal of {what}")));
        };
        let reason = match &error {
            Error::OperationRefused(refusal) => refusal.to_string(),
            _ => revert::describe(data),
        };
        self.story.tell_with("refused", what, reason).map(|()| expected)
    }

    /// Moves the clock on by `days`. False on a chain that cannot, so what follows must be left out.
    pub async fn wait(&mut self, days: u64) -> Result<bool> {
        let span = if days == 1 { "a day".to_owned() } else { format!("{days} days") };
        let has_waited = self.chain.advance_time(days * DAY).await?;
        if has_waited {
            self.story.tell("waited", span)?;
        } else {
            let what =
                format!("the wait of {span}, and what needs it: this chain's clock cannot move");
            self.story.tell("skipped", what)?;
        }
        Ok(has_waited)
    }

    /// The time `days` from now.
    pub async fn in_days(&self, days: u64) -> Result<u64> {
        Ok(self.chain.timestamp().await? + days * DAY)
    }
}

/// The balance, with what earlier fees left over at the EntryPoint.
pub async fn worth(account: &Account) -> Result<U256> {
    Ok(account.balance().await? + account.deposit().await?)
}
