//! `stile devnet`.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use serde_json::json;
use stile_devnet::{Config, Devnet};
use stile_entry_points::{DEV_ADDRESS, DEV_CHAIN_ID};

use crate::{
    failure::{Exit, Result},
    output::{Output, note},
};

const EXAMPLES: &str = "\
Examples:
  stile devnet
  stile devnet --port 0 --json
  stile devnet --bare --no-p256";

/// Run a test chain with Stylus, in memory, until Ctrl-C
///
/// It stands in for the Nitro devnode, with the same chain id and funded key. It prints its URL once it is ready.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The port to listen on; 0 picks a free one
    #[arg(long, default_value_t = 8547)]
    port: u16,

    /// The address to listen on
    #[arg(long, default_value_t = Ipv4Addr::LOCALHOST.into(), value_name = "IP")]
    host: IpAddr,

    /// Leave out the P-256 precompile
    #[arg(long)]
    no_p256: bool,

    /// Start like a bare `nitro --dev`: no CREATE2 deployer, no EntryPoints, and the dev key not yet an owner
    #[arg(long)]
    bare: bool,
}

impl Args {
    pub async fn run(self, output: Output) -> Result {
        let config =
            Config { p256_precompile: !self.no_p256, bare: self.bare, ..Config::default() };
        let devnet = Devnet::new(config).map_err(|error| Exit::Failed.because(error))?;
        let address = SocketAddr::new(self.host, self.port);
        let server = (devnet.serve(address).await).map_err(|error| {
            Exit::Failed.because(error).trying_to(format!("listen on {address}"))
        })?;

        let interrupted = async {
            let signal = tokio::signal::ctrl_c().await;
            signal.map_err(|error| Exit::Failed.because(error).trying_to("wait for Ctrl-C"))
        };
        let announce = async {
            note(format_args!("Chain {DEV_CHAIN_ID}, with the dev key {DEV_ADDRESS} funded."));
            let url = server.url();
            output.result(&json!({ "url": url, "chainId": DEV_CHAIN_ID }), &url)
        };
        // In this order, so that Ctrl-C is caught by the time anyone has the URL.
        tokio::try_join!(biased; interrupted, announce).map(drop)
    }
}
