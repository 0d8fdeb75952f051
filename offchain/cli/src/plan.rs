//! Shows an operator's steps with their cost, asks, and carries them out.

use alloy_primitives::B256;
use serde_json::json;
use stile_client::{
    Signer,
    amount::Ether,
    network::ChainName,
    operator::{Cost, Operator, Step},
};

use crate::{
    failure::{Failure, Result},
    output::{Output, note},
    spending::{confirm, round_up},
};

pub struct Plan<'a> {
    operator: Operator<'a>,
    steps: Vec<(Step, Cost)>,
}

impl<'a> Plan<'a> {
    pub async fn price(operator: Operator<'a>, unpriced: Vec<Step>) -> Result<Self> {
        let mut steps = Vec::new();
        for step in unpriced {
            steps.push((step, operator.cost(step).await.map_err(failed(step))?));
        }
        Ok(Self { operator, steps })
    }

    /// Prints the plan as the result of a dry run.
    pub fn print(&self, output: Output) -> Result {
        let describe = |(step, cost): &(Step, Cost)| json!({ "step": step.to_string(), "costWei": cost.expected.to_string() });
        let value = json!({
            "chainId": self.operator.chain.id(),
            "admin": self.operator.release.admin,
            "steps": Vec::from_iter(self.steps.iter().map(describe)),
            "costWei": self.total().expected.to_string(),
            "reserveWei": self.total().reserve.to_string(),
        });
        output.result(&value, self.text())
    }

    /// Returns each step that took a transaction, with its hash. Spends nothing unless all can be paid for.
    pub async fn carry_out(&self, signer: &Signer, confirmed: bool) -> Result<Vec<(Step, B256)>> {
        let chain = self.operator.chain;
        chain.ensure_funds(signer.address(), self.total().reserve).await?;
        note(self.text());
        if !self.steps.is_empty() && !chain.is_dev() && !confirmed {
            confirm()?;
        }

        let mut sent = Vec::new();
        for (number, &(step, _)) in (1..).zip(&self.steps) {
            let progress = format!("[{number}/{}] {step}", self.steps.len());
            match self.operator.perform(step, signer).await.map_err(failed(step))? {
                Some(receipt) => {
                    note(format_args!("{progress:<46} {}", receipt.transaction_hash));
                    sent.push((step, receipt.transaction_hash));
                }
                None => note(format_args!("{progress:<46} was done already")),
            }
        }
        Ok(sent)
    }

    fn total(&self) -> Cost {
        self.steps.iter().map(|&(_, cost)| cost).sum()
    }

    fn text(&self) -> String {
        let Operator { chain, release, .. } = self.operator;
        let chain = ChainName(chain.id());
        if self.steps.is_empty() {
            return format!("Nothing to do on {chain}.");
        }
        let shown = |wei| Ether(round_up(wei));
        let mut text = format!("Plan for {chain}, with the factory of admin {}:\n", release.admin);
        for (step, cost) in &self.steps {
            text += &format!("  {step:<38} {}\n", shown(cost.expected));
        }
        let Cost { expected, reserve } = self.total();
        let (expected, reserve) = (shown(expected), shown(reserve));
        text + &format!(
            "In all about {expected}. The sender must hold {reserve}, in case fees rise."
        )
    }
}

fn failed(step: Step) -> impl Fn(stile_client::Error) -> Failure {
    move |error| Failure::from(error).trying_to(step)
}
