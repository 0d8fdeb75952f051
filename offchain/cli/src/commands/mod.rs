//! One file for each subcommand.

mod account;
mod authenticator;
mod completions;
mod deploy;
mod devnet;
mod doctor;
mod explain;
mod keepalive;
mod key;
mod provider;
mod serve;

use crate::{demo, failure::Result, output::Output};

#[derive(clap::Subcommand)]
pub enum Command {
    Demo(demo::Args),
    Devnet(devnet::Args),
    Deploy(deploy::Args),
    Doctor(doctor::Args),
    Keepalive(keepalive::Args),
    Key(key::Args),
    Account(Box<account::Args>),
    Authenticator(Box<authenticator::Args>),
    Provider(Box<provider::Args>),
    Serve(Box<serve::Args>),
    Explain(explain::Args),
    Completions(completions::Args),
}

impl Command {
    pub async fn run(self, output: Output) -> Result {
        match self {
            Self::Demo(args) => args.run(output).await,
            Self::Devnet(args) => args.run(output).await,
            Self::Deploy(args) => args.run(output).await,
            Self::Doctor(args) => args.run(output).await,
            Self::Keepalive(args) => args.run(output).await,
            Self::Key(args) => args.run(output),
            Self::Account(args) => args.run(output).await,
            Self::Authenticator(args) => args.run(output).await,
            Self::Provider(args) => args.run(output).await,
            Self::Serve(args) => args.run(output).await,
            Self::Explain(args) => args.run(output).await,
            Self::Completions(args) => args.run(output),
        }
    }
}
