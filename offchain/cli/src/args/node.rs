//! Which node a command talks to.

use std::time::Duration;

use stile_client::{Chain, Error, health, network::Network};

use crate::failure::{Exit, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Node")]
pub struct NodeArgs {
    /// The node's URL [default: the named chain's public node, or else http://127.0.0.1:8547]
    #[arg(long, env = "STILE_RPC_URL", hide_env_values = true, value_name = "URL")]
    rpc: Option<String>,

    /// The chain that the node must serve: arbitrum-one, arbitrum-nova, arbitrum-sepolia, dev, or an id
    #[arg(long, env = "STILE_CHAIN", value_name = "NAME", value_parser = parse_chain)]
    chain: Option<u64>,

    /// How long to wait for each answer and each receipt
    #[arg(long, default_value_t = 30, value_name = "SECONDS")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
}

impl NodeArgs {
    /// Connects, and checks that the chain is the named one and has Stylus.
    pub async fn connect(&self) -> Result<Chain> {
        let timeout = Duration::from_secs(self.timeout.into());
        let chain = Chain::connect_with_timeout(self.url()?, timeout).await?;
        if let Some(expected) = self.chain.filter(|&expected| expected != chain.id()) {
            return Err(Error::WrongChain { expected, actual: chain.id() }.into());
        }
        health::ensure_stylus(&chain).await?;
        Ok(chain)
    }

    fn url(&self) -> Result<&str> {
        let id = self.chain.unwrap_or(Network::DEV.id);
        let url = self.rpc.as_deref().or(Network::with_id(id).map(|network| network.rpc));
        url.ok_or_else(|| {
            Exit::Usage.because(format!("pass --rpc: no node is known for chain {id}"))
        })
    }
}

pub fn parse_chain(text: &str) -> Result<u64, String> {
    let named = Network::ALL.iter().find(|network| network.name == text).map(|network| network.id);
    named.or(text.parse().ok()).ok_or_else(|| {
        format!("use {}, or a chain id", Network::ALL.map(|network| network.name).join(", "))
    })
}
