//! The transactions that only a provider's admin may send.

use alloy_primitives::Address;
use alloy_sol_types::SolCall;
use stile_client::Transaction;
use stile_interface::IProviderRegistry as Registry;

use super::list::{Which, list};
use crate::{
    args::KeyArgs,
    failure::{Exit, Result},
    output::Output,
    spending::{Errand, SpendingArgs},
};

#[derive(clap::Args)]
pub struct AsAdmin {
    #[command(flatten)]
    which: Which,
    #[command(flatten)]
    key: KeyArgs,
    #[command(flatten)]
    spending: SpendingArgs,
}

impl AsAdmin {
    pub fn errand(&self, what: String, call: &impl SolCall) -> Errand {
        Errand::new(what, Transaction::call(self.which.provider, call))
    }

    pub fn adding(&self, validator: Address) -> Errand {
        self.errand(format!("add validator {validator}"), &Registry::addValidatorCall { validator })
    }

    pub fn revoking(&self, validator: Address) -> Errand {
        let call = Registry::removeValidatorCall { validator };
        self.errand(format!("revoke validator {validator}"), &call)
    }

    /// Always revokes, so that a mistyped `old` is refused and not taken for done.
    pub async fn rotation(&self, old: Address, new: Address) -> Result<Vec<Errand>> {
        if old == new {
            return Err(Exit::Usage.because("the new validator is the old one"));
        }
        let chain = self.which.node.connect().await?;
        let present = chain.call(self.which.provider, &Registry::getValidatorsCall {}).await?;
        let adding = (!present.contains(&new)).then(|| self.adding(new));
        Ok(adding.into_iter().chain([self.revoking(old)]).collect())
    }

    /// Prints the provider as the chain has it afterwards.
    pub async fn run(&self, errands: Vec<Errand>, output: Output) -> Result {
        let chain = self.which.node.connect().await?;
        // A transaction to an address without code would succeed, and do nothing.
        chain.call(self.which.provider, &Registry::adminCall {}).await?;
        self.spending.run(&chain, &self.key.signer(&chain)?, errands).await?;
        list(&chain, self.which.provider, output).await
    }
}
