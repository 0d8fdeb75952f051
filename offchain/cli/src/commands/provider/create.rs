//! `stile provider create`.

use std::path::PathBuf;

use alloy_primitives::{Address, U256};
use serde_json::json;
use stile_client::Transaction;
use stile_interface::{
    IProviderFactory::{createAuthProviderCall, getAuthProviderAddressCall},
    ProviderConfig,
};

use super::metadata;
use crate::{
    args::{AdminArgs, KeyArgs, NodeArgs, address},
    failure::Result,
    output::Output,
    spending::{Errand, SpendingArgs},
};

#[derive(clap::Args)]
pub struct Create {
    /// The address of a validator's key. Repeat it for each
    #[arg(long = "validator", value_name = "ADDRESS", value_parser = address::parse_nonzero)]
    validators: Vec<Address>,

    /// A validator that can NEVER be revoked [default: none]
    #[arg(long, value_name = "ADDRESS", value_parser = address::parse_nonzero)]
    default_validator: Option<Address>,

    /// A file with the metadata, a JSON object
    #[arg(long, value_name = "FILE")]
    metadata: Option<PathBuf>,

    /// Gives another provider for the same settings
    #[arg(long, default_value_t = 0, value_name = "N")]
    salt: u64,

    #[command(flatten)]
    admin: AdminArgs,
    #[command(flatten)]
    node: NodeArgs,
    #[command(flatten)]
    key: KeyArgs,
    #[command(flatten)]
    spending: SpendingArgs,
}

impl Create {
    pub async fn run(self, output: Output) -> Result {
        let metadata = self.metadata.as_deref().map(metadata).transpose()?.unwrap_or_default();
        let chain = self.node.connect().await?;
        let signer = self.key.signer(&chain)?;
        let factory = self.admin.deployment(&chain).await?.factory;
        let config = ProviderConfig {
            admin: signer.address(),
            defaultValidator: self.default_validator.unwrap_or_default(),
            validators: self.validators,
            metadata,
        };
        let nonce = U256::from(self.salt);
        let predict = getAuthProviderAddressCall { config: config.clone(), nonce };
        let provider = chain.call(factory, &predict).await?;
        if !chain.has_code(provider).await? {
            let create = Transaction::call(factory, &createAuthProviderCall { config, nonce });
            let errand = Errand::new(format!("create provider {provider}"), create);
            self.spending.run(&chain, &signer, vec![errand]).await?;
        }
        output.result(&json!({ "provider": provider }), provider)
    }
}
