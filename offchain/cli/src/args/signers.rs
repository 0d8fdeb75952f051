//! Who approves for an account.

use alloy_primitives::Address;
use stile_client::account::Account;

use super::{KeySource, PasswordArgs, address};
use crate::{
    failure::{Exit, Result},
    keystore::Key,
    request::Roll,
};

#[derive(clap::Args)]
#[command(next_help_heading = "Approval")]
pub struct SignerArgs {
    /// A key that approves: a keystore, or env:NAME for one in a variable. Repeat it for each [default: the key
    /// that pays]
    #[arg(long = "signer", short = 's', value_name = "KEY")]
    signers: Vec<KeySource>,

    /// Let this validator vouch for the provider factor with this id. Its key is a --signer, here or elsewhere
    #[arg(long = "validator", value_name = "ID:ADDRESS", value_parser = parse_validator)]
    validators: Vec<(u32, Address)>,

    /// How long a voucher, a proposal, a veto, a freeze or its end stays good
    #[arg(long, default_value = "1 day", value_name = "DURATION")]
    #[arg(value_parser = super::value::duration)]
    valid_for: u32,
}

impl SignerArgs {
    pub fn open(&self, password: &PasswordArgs, chain_id: u64) -> Result<Vec<Key>> {
        self.signers.iter().map(|source| password.open_for(chain_id, source)).collect()
    }

    /// Everybody who has a seat in the account's policy.
    pub async fn roll(&self, account: &Account) -> Result<Roll> {
        let roll = Roll::of(&account.policy().await?, account.hook_key().await?, &self.validators);
        match self.validators.iter().find(|&&(id, _)| !roll.has_provider(id)) {
            Some((id, _)) => Err(Exit::Usage.because(format!("factor {id} is no provider"))),
            None => Ok(roll),
        }
    }

    /// By the chain's clock, which is the one that counts.
    pub async fn deadline(&self, account: &Account) -> Result<u64> {
        Ok(account.chain().timestamp().await?.saturating_add(self.valid_for.into()))
    }
}

fn parse_validator(text: &str) -> Result<(u32, Address), &'static str> {
    let malformed = "write the factor's id, a colon, and the validator's address";
    let (id, validator) = text.split_once(':').ok_or(malformed)?;
    Ok((id.parse().map_err(|_| malformed)?, address::parse_nonzero(validator)?))
}
