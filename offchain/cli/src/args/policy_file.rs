//! All that an account starts with, as TOML. docs/command.md lists the keys.

use std::path::Path;

use alloy_primitives::{Address, U256};
use serde::{Deserialize, Deserializer, de::Error as _};
use stile_client::{
    Chain,
    account::{Account, EntryPoint},
};
use stile_core::config::Trust;
use stile_interface::{CachedValidator, Config, Hook, NamedPaymaster, RecoveryDelays, Thresholds};

use super::{
    AdminArgs, address,
    factor::{self, WrittenFactor},
    value,
};
use crate::{failure::Result, files};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct PolicyFile {
    pub entry_point: Option<Written<EntryPoint>>,
    pub salt: u64,
    pub hooks: Vec<Written<Hook>>,
    pub fee_cap: Option<Written<Wei>>,
    pub first: Group,
    pub second: Group,
    pub guardians: Group,
    pub validators: Vec<Validator>,
    pub paymasters: Vec<Paymaster>,
}

/// The factors of one role.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Group {
    pub factors: Vec<Written<WrittenFactor>>,
    pub threshold: Option<std::num::NonZeroU8>,
    pub recovery_delay: Option<Written<Seconds>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Validator {
    provider: Written<Address>,
    validator: Written<Address>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Paymaster {
    address: Written<Address>,
    #[serde(default)]
    sponsor: bool,
}

pub struct Wei(u128);
pub struct Seconds(u32);

/// A string that reads as the same value would in a flag.
pub struct Written<T>(pub T);

macro_rules! written {
    ($($value:ty: $parse:expr;)*) => {$(
        impl<'de> Deserialize<'de> for Written<$value> {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let text = String::deserialize(deserializer)?;
                let parsed = ($parse)(text.trim());
                parsed.map(Self).map_err(|why| D::Error::custom(format!("{text:?}: {why}")))
            }
        }
    )*};
}

written! {
    Address: address::parse_nonzero;
    EntryPoint: value::entry_point;
    Hook: factor::hook;
    Seconds: |text| value::duration(text).map(Seconds);
    Wei: |text| value::small_amount(text).map(Wei);
    WrittenFactor: WrittenFactor::parse;
}

impl PolicyFile {
    pub fn read(path: &Path) -> Result<Self> {
        let text = files::read_text(path)?;
        let policy: Self = toml::from_str(&text).map_err(|error| {
            let start = error.span().and_then(|span| text.as_bytes().get(..span.start));
            let line = files::line_after(start.unwrap_or_default());
            let hint = files::pasting_hint(text.lines().nth(line - 1).unwrap_or_default());
            files::unreadable(path, format_args!("line {line}: {}{hint}", error.message()))
        })?;
        match policy.first.factors.is_empty() {
            true => Err(files::unreadable(path, "it has no `factors` under [first]")),
            false => Ok(policy),
        }
    }

    /// The account that it gives, on a chain where the release is deployed and active.
    pub async fn account(&self, chain: &Chain, admin: &AdminArgs) -> Result<Account> {
        let deployment = admin.deployment(chain).await?;
        Ok(Account::new(chain, &deployment, self.config(chain).await?, U256::from(self.salt))?)
    }

    async fn config(&self, chain: &Chain) -> Result<Config> {
        let groups = [&self.first, &self.second, &self.guardians];
        let [first, second, guardians] = groups.map(|it| it.threshold.map_or(0, u8::from));
        let [by_first, by_second, by_guardians] =
            groups.map(|it| it.recovery_delay.as_ref().map_or(0, |Written(Seconds(it))| *it));
        let cached =
            |it: &Validator| CachedValidator { provider: it.provider.0, validator: it.validator.0 };
        let named = |it: &Paymaster| NamedPaymaster {
            paymaster: it.address.0,
            trust: if it.sponsor { Trust::Sponsor } else { Trust::Named } as u8,
        };
        let factors = async |group: &Group| {
            let written = Vec::from_iter(group.factors.iter().map(|it| it.0.clone()));
            WrittenFactor::resolve_all(&written, chain).await
        };
        Ok(Config {
            entryPoint: self.entry_point.as_ref().map(|it| it.0).unwrap_or_default().address(),
            firstFactors: factors(&self.first).await?,
            secondFactors: factors(&self.second).await?,
            guardians: factors(&self.guardians).await?,
            thresholds: Thresholds { first, second, guardians },
            hooks: self.hooks.iter().map(|it| it.0.clone()).collect(),
            recovery: RecoveryDelays {
                byFirst: by_first,
                bySecond: by_second,
                byGuardians: by_guardians,
            },
            validators: self.validators.iter().map(cached).collect(),
            paymasters: self.paymasters.iter().map(named).collect(),
            feeCap: self.fee_cap.as_ref().map_or(0, |Written(Wei(wei))| *wei),
        })
    }
}
