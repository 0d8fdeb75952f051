//! `stile account create`.

use std::{num::NonZeroU8, path::PathBuf};

use alloy_primitives::{Address, U256};
use serde_json::json;
use stile_client::{
    Transaction,
    account::EntryPoint,
    amount::{self, Ether},
};
use stile_interface::Hook;

use crate::{
    args::{
        AdminArgs, KeyArgs, NodeArgs,
        factor::{self, WrittenFactor},
        policy_file::{Group, PolicyFile, Written},
        value,
    },
    failure::Result,
    output::Output,
    spending::{Errand, SpendingArgs},
};

/// Deploy an account, and print its address
///
/// The address follows from the settings, so creating twice gives the same account. With --dry-run it only prints
/// the address, and needs no key. Guardians and recovery are set in a policy file, or later.
#[derive(clap::Args)]
#[command(after_help = examples!(
    "account create --first 0x… --second passkey:0x… --fund '0.1 ether'",
    "account create --policy treasury.toml --dry-run"
))]
pub struct Create {
    /// A TOML file with all the settings, in place of the flags below
    #[arg(long, value_name = "FILE", conflicts_with = "Settings")]
    policy: Option<PathBuf>,

    /// Also send the account this much
    #[arg(long, value_name = "AMOUNT", value_parser = amount::parse)]
    fund: Option<U256>,

    #[command(flatten)]
    admin: AdminArgs,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    node: NodeArgs,
    #[command(flatten)]
    key: KeyArgs,
    #[command(flatten)]
    spending: SpendingArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Settings")]
struct Settings {
    /// A first factor: an address, passkey:0xKEY, provider:ADDRESS:0xNAME or contract:ADDRESS:0xKEY. Repeat it
    /// for each
    #[arg(long, value_name = "FACTOR", value_parser = WrittenFactor::parse)]
    #[arg(required_unless_present = "policy")]
    first: Vec<WrittenFactor>,

    /// A second factor
    #[arg(long, value_name = "FACTOR", value_parser = WrittenFactor::parse)]
    second: Vec<WrittenFactor>,

    /// How many first factors must approve [default: 1]
    #[arg(long, value_name = "N")]
    first_threshold: Option<NonZeroU8>,

    /// How many second factors must approve [default: 1, if there are any]
    #[arg(long, value_name = "N")]
    second_threshold: Option<NonZeroU8>,

    /// A hook: 2fa:KEY, or ADDRESS[:0xDATA]
    #[arg(long, value_name = "HOOK", value_parser = factor::hook)]
    hook: Vec<Hook>,

    /// 0.7 or 0.8 [default: 0.7]
    #[arg(long, value_name = "VERSION", value_parser = value::entry_point)]
    entry_point: Option<EntryPoint>,

    /// Gives another account for the same settings [default: 0]
    #[arg(long, value_name = "N")]
    salt: Option<u64>,
}

impl From<Settings> for PolicyFile {
    fn from(settings: Settings) -> Self {
        let group = |factors: Vec<_>, threshold| Group {
            factors: factors.into_iter().map(Written).collect(),
            threshold,
            recovery_delay: None,
        };
        Self {
            entry_point: settings.entry_point.map(Written),
            salt: settings.salt.unwrap_or_default(),
            hooks: settings.hook.into_iter().map(Written).collect(),
            first: group(settings.first, settings.first_threshold),
            second: group(settings.second, settings.second_threshold),
            ..Self::default()
        }
    }
}

impl Create {
    pub async fn run(self, output: Output) -> Result {
        let policy = match &self.policy {
            Some(path) => PolicyFile::read(path)?,
            None => self.settings.into(),
        };
        let chain = self.node.connect().await?;
        let account = policy.account(&chain, &self.admin).await?;
        let address = account.address();

        let mut errands = Vec::new();
        if let Some((factory, calldata)) = account.init_code().await?.split_first_chunk() {
            let creation = Transaction::new(Address::from(factory), calldata.to_vec());
            // Only the chain knows whether the hooks agree, and nobody must pay an address that can never be deployed.
            chain.simulate(Address::ZERO, &creation, None).await?;
            errands.push(Errand::new(format!("create account {address}"), creation));
        }
        errands.extend(self.fund.map(|wei| {
            Errand::new(format!("send it {}", Ether(wei)), Transaction::transfer(address, wei))
        }));
        if !self.spending.dry_run && !errands.is_empty() {
            self.spending.run(&chain, &self.key.signer(&chain)?, errands).await?;
        }
        let value = json!({ "account": address, "deployed": account.is_deployed().await? });
        output.result(&value, address)
    }
}
