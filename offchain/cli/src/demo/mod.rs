//! `stile demo`. Each scenario is one file, and reads as the story that it prints.

mod email;
mod multisig;
mod passkey;
mod provider;
mod recovery;
mod relay;
mod session;
mod stage;
mod story;

use std::net::Ipv4Addr;

use clap::ValueEnum;
use serde::Serialize;
use serde_json::json;
use stile_client::{Chain, Signer, deploy, network::ChainName};
use stile_devnet::{Config, Devnet, Server};
use stile_entry_points::DEV_KEY;

use self::{stage::Stage, story::Story};
use crate::{
    failure::{Exit, Result},
    output::{Output, note},
};

const EXAMPLES: &str = "\
Examples:
  stile demo
  stile demo passkey
  stile demo recovery --rpc http://127.0.0.1:8547";

/// Show accounts at work on a test chain
///
/// Every address, balance and figure is read from the chain, and anything unexpected ends the run with exit code 1.
/// Where a story waits, the chain's clock is moved on for good.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The story to tell [default: all of them]
    scenario: Option<Scenario>,

    /// A dev chain's URL [default: a devnet that lasts for this run]
    #[arg(long, env = "STILE_RPC_URL", hide_env_values = true, value_name = "URL")]
    rpc: Option<String>,
}

#[derive(Clone, Copy, Serialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
enum Scenario {
    /// A passkey and a 2FA key pay; neither a thief nor a phishing page can
    Passkey,
    /// An email provider's validators are cached, rotated, revoked and evicted
    Provider,
    /// A code by email is the second factor, and five wrong ones lock it
    Email,
    /// Any two of three keys of different kinds
    Multisig,
    /// A thief is vetoed, and a lost key is replaced
    Recovery,
    /// A key that acts alone, within limits
    Session,
    /// A dApp that knows only an address asks its authenticators, while a relay is down
    Relay,
}

impl Args {
    pub async fn run(self, output: Output) -> Result {
        let (chain, _devnet) = match &self.rpc {
            Some(url) => (connect(url).await?, None),
            None => {
                let server = start_devnet().await?;
                (connect(&server.url()).await?, Some(server))
            }
        };
        let sender = Signer::from_bytes(&DEV_KEY).map_err(|error| Exit::Key.because(error))?;
        note("Deploying whatever of Stile the chain lacks.");
        let deployment = deploy(&chain, &sender).await?;

        let mut stories = Vec::new();
        for &scenario in
            self.scenario.as_ref().map_or(Scenario::value_variants(), std::slice::from_ref)
        {
            let mut stage = Stage::new(&chain, deployment, &sender, Story::new(output));
            scenario.play(&mut stage).await?;
            stories.push(json!({ "scenario": scenario, "steps": stage.story.steps() }));
        }
        let result = json!({ "deployment": deployment, "scenarios": stories });
        output.result(&result, "\nEverything went as told.")
    }
}

impl Scenario {
    async fn play(self, stage: &mut Stage<'_>) -> Result {
        match self {
            Self::Passkey => passkey::play(stage).await,
            Self::Provider => provider::play(stage).await,
            Self::Email => email::play(stage).await,
            Self::Multisig => multisig::play(stage).await,
            Self::Recovery => recovery::play(stage).await,
            Self::Session => session::play(stage).await,
            Self::Relay => relay::play(stage).await,
        }
    }
}

async fn start_devnet() -> Result<Server> {
    note("Starting a devnet.");
    let devnet = Devnet::new(Config::default()).map_err(|error| Exit::Failed.because(error))?;
    let server = devnet.serve((Ipv4Addr::LOCALHOST, 0).into()).await;
    server.map_err(|error| Exit::Failed.because(error).trying_to("start a devnet"))
}

async fn connect(url: &str) -> Result<Chain> {
    let chain = Chain::connect(url).await?;
    if !chain.is_dev() {
        let name = ChainName(chain.id());
        let reason = format!("the demo throws its keys away, so it needs a dev chain, not {name}");
        return Err(Exit::Node.because(reason));
    }
    Ok(chain)
}
