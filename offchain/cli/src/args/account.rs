//! Which account a command is about.

use std::path::PathBuf;

use alloy_primitives::Address;
use stile_client::account::Account;

use super::{AdminArgs, NodeArgs, address, policy_file::PolicyFile};
use crate::failure::{Exit, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Account")]
pub struct AccountArgs {
    /// The account's address
    #[arg(long, env = "STILE_ACCOUNT", value_name = "ADDRESS", value_parser = address::parse_nonzero)]
    account: Option<Address>,

    /// In place of --account: the TOML policy that the account starts with. Its first operation then deploys it
    #[arg(long, value_name = "FILE")]
    policy: Option<PathBuf>,

    #[command(flatten)]
    admin: AdminArgs,

    #[command(flatten)]
    node: NodeArgs,
}

impl AccountArgs {
    pub async fn open(&self) -> Result<Account> {
        match (&self.policy, self.account) {
            (Some(path), address) => {
                let policy = PolicyFile::read(path)?;
                let account = policy.account(&self.node.connect().await?, &self.admin).await?;
                match address.filter(|&address| address != account.address()) {
                    Some(other) => Err(Exit::Usage.because(format!(
                        "{} gives account {}, but --account or STILE_ACCOUNT is {other}",
                        path.display(),
                        account.address()
                    ))),
                    None => Ok(account),
                }
            }
            (None, Some(address)) => {
                let chain = self.node.connect().await?;
                if !chain.has_code(address).await? {
                    let advice = "create it, or name it by --policy";
                    return Err(
                        Exit::Failed.because(format!("no account is at {address}: {advice}"))
                    );
                }
                Ok(Account::at(&chain, address).await?)
            }
            (None, None) => Err(Exit::Usage.because("pass --account, or set STILE_ACCOUNT")),
        }
    }
}
