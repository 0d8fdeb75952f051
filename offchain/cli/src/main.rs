//! The `stile` command.

/// The examples at the end of a command's help.
macro_rules! examples {
    ($($arguments:literal),+) => { concat!("Examples:", $("\n  stile ", $arguments),+) };
}

mod args;
mod bundler;
mod commands;
mod demo;
mod failure;
mod files;
mod keystore;
mod output;
mod plan;
mod request;
mod spending;
mod words;

use std::process::ExitCode;

use clap::{Parser, error::ErrorKind};

use crate::{
    commands::Command,
    failure::{Exit, Failure},
    output::Output,
};

const AFTER_HELP: &str = "\
Examples:
  stile demo
  stile devnet
  stile deploy --rpc http://127.0.0.1:8547 --json
  stile account show --account 0x…

Exit codes:
  0  done
  1  a transaction or a check failed, or anything else
  2  the command line, or a file that it names, is wrong
  3  doctor, or account watch --once, found that action is needed
  4  the node or the bundler is unreachable or slow, serves the wrong chain, or has no Stylus
  5  a key or a signature is missing, or a key cannot be opened
  6  too little ETH, or too few tokens
  7  spending was not confirmed, or would exceed --max-fee";

/// Deploys, operates and uses Stile accounts on any chain with Stylus.
#[derive(Parser)]
#[command(name = "stile", version, after_help = AFTER_HELP)]
struct Cli {
    /// Print the result as JSON. Progress and errors stay on stderr
    #[arg(long, global = true)]
    json: bool,

    #[command(subcommand)]
    command: Command,
}

#[tokio::main]
async fn main() -> ExitCode {
    let outcome = match Cli::try_parse() {
        Ok(Cli { json, command }) => command.run(Output { json }).await,
        Err(error) if error.kind() == ErrorKind::ValueValidation => Err(bad_value(&error)),
        Err(error) => error.exit(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure { exit, message }) => {
            // A message may quote a stranger's file, which must not steer the terminal.
            output::note(format_args!("error: {}", message.replace(char::is_control, " ")));
            ExitCode::from(exit as u8)
        }
    }
}

/// The reason for refusing a value says all, so the usage that clap adds is left off.
fn bad_value(error: &clap::Error) -> Failure {
    let message = error.to_string();
    let reason = message.lines().next().unwrap_or_default();
    Exit::Usage.because(reason.trim_start_matches("error: "))
}
