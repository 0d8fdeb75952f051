//! `stile provider list`.

use alloy_primitives::Address;
use serde_json::json;
use stile_client::Chain;
use stile_interface::{
    IAuthProvider::{getDefaultValidatorCall, getMetadataCall},
    IProviderRegistry as Registry,
};

use crate::{
    args::{NodeArgs, address},
    failure::Result,
    output::Output,
    words,
};

#[derive(clap::Args)]
pub struct Which {
    /// The provider's address
    #[arg(long, env = "STILE_PROVIDER", value_name = "ADDRESS", value_parser = address::parse_nonzero)]
    pub provider: Address,

    #[command(flatten)]
    pub node: NodeArgs,
}

pub async fn list(chain: &Chain, provider: Address, output: Output) -> Result {
    let (validators, default, admin, pending, metadata) = tokio::try_join!(
        chain.call(provider, &Registry::getValidatorsCall {}),
        chain.call(provider, &getDefaultValidatorCall {}),
        chain.call(provider, &Registry::adminCall {}),
        chain.call(provider, &Registry::pendingAdminCall {}),
        chain.call(provider, &getMetadataCall {}),
    )?;
    let [default, pending] = [default, pending].map(|it| (!it.is_zero()).then_some(it));
    let mut lines = Vec::from_iter(validators.iter().map(|it| format!("validator  {it}")));
    lines.extend(default.map(|it| format!("default    {it}, which cannot be revoked")));
    lines.push(format!("admin      {admin}"));
    lines.extend(pending.map(|it| format!("successor  {it}, who has yet to accept")));
    lines.push(format!("metadata   {metadata:?}"));
    let value = json!({
        "provider": provider,
        "validators": validators,
        "defaultValidator": default,
        "admin": admin,
        "pendingAdmin": pending,
        "metadata": metadata,
    });
    output.result(&value, words::list(&format!("Provider {provider}"), &lines))
}
