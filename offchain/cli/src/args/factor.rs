//! Factors and hooks as people write them, in flags and in policy files.

use alloy_primitives::{Address, B256};
use stile_client::{Chain, account::provider, release::two_factor_hook};
use stile_core::factor::{Kind, ProviderKey, check_key};
use stile_interface::{Factor, Hook};

use super::{address, value};
use crate::failure::Result;

const FORMS: &str =
    "a factor is an address, passkey:0xKEY, provider:ADDRESS:0xNAME or contract:ADDRESS:0xKEY";

/// A factor that may still lack its provider's default validator.
#[derive(Clone)]
pub struct WrittenFactor(Factor);

impl WrittenFactor {
    /// Reads a key, then any of the words `from=TIME`, `until=TIME` and `u2f`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut words = text.split_whitespace();
        let mut factor = key(words.next().ok_or(FORMS)?)?;
        for word in words {
            match word.split_once('=') {
                Some(("from", time)) => factor.validAfter = value::time(time)?,
                Some(("until", time)) => factor.validUntil = value::time(time)?,
                None if word == "u2f" => factor.waiveUserVerification = true,
                _ => return Err(format!("`{word}` is none of from=TIME, until=TIME and u2f")),
            }
        }
        Ok(Self(factor))
    }

    pub async fn resolve(&self, chain: &Chain) -> Result<Factor> {
        let mut factor = self.0.clone();
        let is_provider = factor.kind == Kind::Provider as u8;
        if let Some(written) = ProviderKey::parse(&factor.key).filter(|_| is_provider) {
            factor.key = provider::key(chain, written.provider, written.name).await?.factor().key;
        }
        Ok(factor)
    }

    pub async fn resolve_all(written: &[Self], chain: &Chain) -> Result<Vec<Factor>> {
        let mut factors = Vec::new();
        for factor in written {
            factors.push(factor.resolve(chain).await?);
        }
        Ok(factors)
    }
}

fn key(text: &str) -> Result<Factor, &'static str> {
    Ok(match Vec::from_iter(text.split(':'))[..] {
        [owner] if owner.starts_with("0x") => {
            Kind::Ecdsa.factor(address::parse_nonzero(owner)?.as_slice())
        }
        ["passkey", key] => {
            let key = value::hex(key)?;
            check_key(Kind::Passkey, &key).map_err(|_| "that is no passkey's public key")?;
            Kind::Passkey.factor(&key)
        }
        ["provider", provider, name] => {
            let name = B256::try_from(&value::hex(name)?[..]).map_err(|_| "a name has 32 bytes")?;
            let provider = address::parse_nonzero(provider)?;
            ProviderKey { provider, default_validator: Address::ZERO, name }.factor()
        }
        ["contract", validator, key] => {
            let (validator, key) = (address::parse_nonzero(validator)?, value::hex(key)?);
            Kind::Contract.factor(&[validator.as_slice(), &key].concat())
        }
        _ => return Err(FORMS),
    })
}

/// Reads `2fa:KEY` for Stile's 2FA hook, or `ADDRESS[:0xDATA]` for any other.
pub fn hook(text: &str) -> Result<Hook, &'static str> {
    let (name, data) = text.split_once(':').unwrap_or((text, "0x"));
    let data = match name {
        "2fa" => address::parse_nonzero(data)?.to_vec().into(),
        _ => value::hex(data)?,
    };
    Ok(Hook { hook: hook_address(name)?, initData: data })
}

pub fn hook_address(text: &str) -> Result<Address, &'static str> {
    if text == "2fa" { Ok(two_factor_hook()) } else { address::parse_nonzero(text) }
}
