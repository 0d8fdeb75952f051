//! Shows what transactions will cost, and asks before it sends them.

use std::io;

use alloy_primitives::U256;
use stile_client::{Chain, Receipt, Signer, Transaction, amount::Ether, network::ChainName};
use stile_entry_points::DEV_CHAIN_ID;

use crate::{
    failure::{Exit, Failure, Result},
    output::note,
    words,
};

/// Estimates are shown in millionths of an ETH: finer digits would only be noise.
const SHOWN_WEI: u64 = 1_000_000_000_000;
/// A sender must hold this many times its fees, since a transaction reserves more gas and a higher price.
const FEE_RESERVE: u64 = 3;

#[derive(clap::Args)]
#[command(next_help_heading = "Spending")]
pub struct SpendingArgs {
    /// Spend without asking. A dev chain never asks
    #[arg(long, short)]
    pub yes: bool,

    /// Show the plan and its cost, and send nothing
    #[arg(long)]
    pub dry_run: bool,
}

/// One transaction, and what it is for.
pub struct Errand {
    what: String,
    transaction: Transaction,
}

impl Errand {
    pub fn new(what: String, transaction: Transaction) -> Self {
        Self { what, transaction }
    }
}

impl SpendingArgs {
    pub fn confirm(&self, chain_id: u64, description: &str) -> Result {
        ask(self.yes, chain_id, description)
    }

    /// Sends nothing unless each errand would succeed by itself, and all can be paid for.
    pub async fn run(
        &self,
        chain: &Chain,
        signer: &Signer,
        errands: Vec<Errand>,
    ) -> Result<Vec<Receipt>> {
        let (from, price) = (signer.address(), U256::from(chain.gas_price().await?));
        let value =
            errands.iter().fold(U256::ZERO, |sum, it| sum.saturating_add(it.transaction.value));
        chain.ensure_funds(from, value).await?;
        let mut fees = U256::ZERO;
        for Errand { transaction, .. } in &errands {
            fees += price * U256::from(chain.estimate_gas(from, transaction, None).await?);
        }
        chain.ensure_funds(from, value.saturating_add(fees * U256::from(FEE_RESERVE))).await?;

        let (name, fees) = (ChainName(chain.id()), Ether(round_up(fees)));
        let heading = format!("On {name}, for about {fees} in fees, {from} is to:");
        let plan = words::list(&heading, &Vec::from_iter(errands.iter().map(|it| it.what.clone())));
        if self.dry_run {
            note(plan);
            return Ok(Vec::new());
        }
        self.confirm(chain.id(), &plan)?;
        let mut receipts = Vec::new();
        for Errand { what, transaction } in errands {
            let sent = chain.send(signer, transaction).await;
            receipts.push(sent.map_err(|error| Failure::from(error).trying_to(what))?);
        }
        Ok(receipts)
    }
}

/// Shows `description` and asks, unless the answer is known or nothing is at stake.
pub fn ask(yes: bool, chain_id: u64, description: &str) -> Result {
    if yes || chain_id == DEV_CHAIN_ID {
        return Ok(());
    }
    note(description);
    confirm()
}

pub fn round_up(wei: U256) -> U256 {
    wei.checked_next_multiple_of(U256::from(SHOWN_WEI)).unwrap_or(wei)
}

pub fn confirm() -> Result {
    note("Go ahead? [y/N]");
    let answer = io::stdin().lines().next().and_then(|line| line.ok()).unwrap_or_default();
    match answer.trim().to_lowercase().as_str() {
        "y" | "yes" => Ok(()),
        _ => {
            Err(Exit::Declined
                .because("not confirmed, so nothing was sent: answer y, or pass --yes"))
        }
    }
}
