//! What an account starts with.

use alloy_primitives::Bytes;
use stile_interface::{Change, Config, PolicyErrors::UnknownTrust};

use crate::{
    Result, entry_point::EntryPoint, factor::Kind, policy::Policy, recovery, require_address,
};

/// The fee cap of an account that has set none: 0.005 ETH.
pub const DEFAULT_FEE_CAP: u128 = 5_000_000_000_000_000;

/// How far an account trusts a paymaster. The policy's own keys may use any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    /// Not at all.
    None = 0,
    /// Cached validators and session keys may use it.
    Named = 1,
    /// Also trusted to authorise each operation and never to charge the account, so it may pay for a
    /// signer that no cache knows yet.
    Sponsor = 2,
}

impl Trust {
    /// The level with this number in the ABI.
    pub fn new(trust: u8) -> Result<Self> {
        match trust {
            0 => Ok(Self::None),
            1 => Ok(Self::Named),
            2 => Ok(Self::Sponsor),
            _ => Err(UnknownTrust { trust }.into()),
        }
    }
}

/// What `createAccount` makes of its owners: any one of them approves, under EntryPoint 0.7.
pub fn from_owners(owners: &[Bytes]) -> Config {
    let factor = |owner: &Bytes| match owner.strip_prefix(&[0; 12]) {
        Some(address) if owner.len() == 32 => Kind::Ecdsa.factor(address),
        _ if owner.len() == 20 => Kind::Ecdsa.factor(owner),
        _ => Kind::Passkey.factor(owner),
    };
    Config {
        entryPoint: EntryPoint::default().address(),
        firstFactors: owners.iter().map(factor).collect(),
        ..Config::default()
    }
}

/// The change that gives an empty account the policy of `config`.
pub fn first_change(config: &Config) -> Change {
    Change {
        addFirst: config.firstFactors.clone(),
        addSecond: config.secondFactors.clone(),
        addGuardians: config.guardians.clone(),
        thresholds: config.thresholds,
        addHooks: config.hooks.clone(),
        ..Change::default()
    }
}

/// The policy that `config` gives. An account whose configuration fails here can never be deployed,
/// so nothing should be sent to its address. Only its hooks have a further say.
pub fn check(config: &Config) -> Result<Policy> {
    EntryPoint::at(config.entryPoint)?;
    recovery::check_delays(config.recovery)?;
    for cached in &config.validators {
        require_address(cached.provider)?;
        require_address(cached.validator)?;
    }
    for named in &config.paymasters {
        require_address(named.paymaster)?;
        Trust::new(named.trust)?;
    }
    Policy::default().apply(&first_change(config))
}
