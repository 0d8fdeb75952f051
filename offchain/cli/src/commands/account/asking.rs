//! `--ask-authenticators`: the command as a dApp.

use std::time::Duration;

use alloy_primitives::Bytes;
use stile_client::{
    account::{Account, Operation},
    remote::{Asking, SeatedProof},
};

use crate::{
    args::{key::access_token, value},
    failure::Result,
    output::note,
};

#[derive(clap::Args)]
#[command(next_help_heading = "Approval")]
pub struct AskingArgs {
    /// Ask the account's authenticators (ERC-6662) for the signatures that no --signer gives. If they want an
    /// access token, set STILE_ACCESS_TOKEN
    #[arg(long, conflicts_with_all = ["write", "session"])]
    pub ask_authenticators: bool,

    /// How long to wait for them
    #[arg(long, default_value = "5min", value_name = "DURATION", value_parser = value::duration)]
    #[arg(requires = "ask_authenticators")]
    wait: u32,
}

impl AskingArgs {
    pub async fn signature(
        &self,
        account: &Account,
        operation: &Operation,
        at_hand: Vec<SeatedProof>,
    ) -> Result<Bytes> {
        let asking = Asking {
            origin: Some("the stile command".to_owned()),
            access_token: access_token()?,
            at_hand,
            timeout: Duration::from_secs(self.wait.into()),
            ..Asking::default()
        };
        note(format_args!("Asking for approval of operation {}.", operation.hash()));
        Ok(account.ask_authenticators(operation, &asking, |report| note(report)).await?)
    }
}
