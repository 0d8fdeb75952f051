//! A change of the policy, as flags.

use alloy_primitives::Address;
use stile_client::account::Account;
use stile_interface::{Change, Hook, Removal, Thresholds};

use super::factor::{self, WrittenFactor};
use crate::failure::{Exit, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Change")]
pub struct ChangeArgs {
    /// Add a first factor: an address, passkey:0xKEY, provider:ADDRESS:0xNAME or contract:ADDRESS:0xKEY
    #[arg(long, value_name = "FACTOR", value_parser = WrittenFactor::parse)]
    add_first: Vec<WrittenFactor>,

    /// Add a second factor
    #[arg(long, value_name = "FACTOR", value_parser = WrittenFactor::parse)]
    add_second: Vec<WrittenFactor>,

    /// Add a guardian
    #[arg(long, value_name = "FACTOR", value_parser = WrittenFactor::parse)]
    add_guardian: Vec<WrittenFactor>,

    /// Remove the factor or guardian with this id, which `stile account show` prints
    #[arg(long, value_name = "ID")]
    remove: Vec<u32>,

    /// How many first factors must approve
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    first_threshold: Option<u8>,

    /// How many second factors must approve
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    second_threshold: Option<u8>,

    /// How many guardians must propose a recovery
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    guardian_threshold: Option<u8>,

    /// Install a hook: 2fa:KEY, or ADDRESS[:0xDATA]
    #[arg(long, value_name = "HOOK", value_parser = factor::hook)]
    add_hook: Vec<Hook>,

    /// Uninstall a hook: 2fa, or an address. Outside a recovery, a day after `hook schedule-removal`
    #[arg(long, value_name = "HOOK", value_parser = factor::hook_address)]
    remove_hook: Vec<Address>,
}

impl ChangeArgs {
    /// The change, once it is known that the policy could take it. It may be empty.
    pub async fn optional(&self, account: &Account) -> Result<Change> {
        let (chain, policy) = (account.chain(), account.policy().await?);
        let removal = |&id: &u32| match policy.members.iter().find(|member| member.id == id) {
            Some(member) => Ok(Removal { id, key: member.key.clone().into() }),
            None => Err(Exit::Usage.because(format!("the account has no factor {id}"))),
        };
        let change = Change {
            remove: self.remove.iter().map(removal).collect::<Result<_>>()?,
            addFirst: WrittenFactor::resolve_all(&self.add_first, chain).await?,
            addSecond: WrittenFactor::resolve_all(&self.add_second, chain).await?,
            addGuardians: WrittenFactor::resolve_all(&self.add_guardian, chain).await?,
            thresholds: Thresholds {
                first: self.first_threshold.unwrap_or_default(),
                second: self.second_threshold.unwrap_or_default(),
                guardians: self.guardian_threshold.unwrap_or_default(),
            },
            removeHooks: self.remove_hook.clone(),
            addHooks: self.add_hook.clone(),
        };
        account.check_change(&change).await?;
        Ok(change)
    }

    pub async fn required(&self, account: &Account) -> Result<Change> {
        let change = Some(self.optional(account).await?).filter(|it| *it != Change::default());
        change.ok_or_else(|| Exit::Usage.because("say what to change, such as --add-second FACTOR"))
    }
}
