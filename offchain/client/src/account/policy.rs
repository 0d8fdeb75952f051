//! Reading an account's policy, seating approvers in it, and the checks that only a client can make.

use std::collections::HashSet;

use alloy_primitives::{Address, Bytes, U256};
use stile_core::{
    Revert,
    approval::Message,
    config,
    factor::{Kind, Role, check_key, split_contract},
    policy::{Member, Policy},
};
use stile_interface::{
    AuthFactorInfo, Change, Config, Hook,
    IAccountViews::{getAuthFactorsCall, getHooksCall, getThresholdsCall, nextFactorIdCall},
    ICrypto2FAHook::{InitDataTooShort, ZeroAddress, user2FACall},
};

use super::{Account, Approver, Seated, signature};
use crate::{
    Error, Result,
    release::{passkey_validator, two_factor_hook},
};

impl Account {
    /// Who may approve. Before the account is deployed, that is what its settings say.
    pub async fn policy(&self) -> Result<Policy> {
        if let Some(creation) = self.pending_creation().await? {
            return Ok(creation.policy.clone());
        }
        let (chain, to) = (&self.chain, self.address);
        let (factors, thresholds, hooks, next_id) = tokio::try_join!(
            chain.call(to, &getAuthFactorsCall {}),
            chain.call(to, &getThresholdsCall {}),
            chain.call(to, &getHooksCall {}),
            chain.call(to, &nextFactorIdCall {}),
        )?;
        let unreadable = || Error::BadReturn { to, function: "its policy's views" };
        Ok(Policy {
            members: factors.iter().map(member).collect::<Option<_>>().ok_or_else(unreadable)?,
            thresholds,
            hooks: hooks.iter().map(|info| info.hook).collect(),
            next_id: next_id.try_into().map_err(|_| unreadable())?,
        })
    }

    /// The policy after `change`, if the account would take it and no key would count twice in it.
    pub async fn check_change(&self, change: &Change) -> Result<Policy> {
        let policy = self.policy().await?.apply(change).map_err(invalid)?;
        let hook_key = match new_hook_key(&change.addHooks)? {
            None if policy.hooks.contains(&two_factor_hook()) => self.hook_key().await?,
            key => key,
        };
        check_hidden_keys(&policy, hook_key).map(|()| policy)
    }

    /// The key that the 2FA hook asks of this account, if it asks for one.
    pub async fn hook_key(&self) -> Result<Option<Address>> {
        if let Some(creation) = self.pending_creation().await? {
            return Ok(creation.hook_key);
        }
        let user =
            self.chain.call(two_factor_hook(), &user2FACall { account: self.address }).await?;
        Ok(user.initialized.then_some(user.wallet2FAAddr))
    }

    /// Finds each approver's seat.
    ///
    /// # Errors
    ///
    /// [`Error::NotInPolicy`] for one that has none.
    pub async fn seat<'a>(&self, approvers: &[&'a dyn Approver]) -> Result<Vec<Seated<'a>>> {
        let is_settled = approvers.iter().all(|approver| approver.seat().is_some());
        let policy = if is_settled { Policy::default() } else { self.policy().await? };
        seat_in(&policy, approvers)
    }

    /// The signature of `approvers` over `message`, whether or not they meet the policy.
    pub async fn approve(&self, message: &Message, approvers: &[&dyn Approver]) -> Result<Bytes> {
        self.join(message, &self.seat(approvers).await?)
    }

    pub(super) fn join(&self, message: &Message, approvers: &[Seated<'_>]) -> Result<Bytes> {
        signature::by(approvers, &self.domain(), message)
    }
}

pub(super) fn member(info: &AuthFactorInfo) -> Option<Member> {
    Member::new(info.id, Role::new(info.role)?, &info.factor).ok()
}

pub(super) fn seat_in<'a>(
    policy: &Policy,
    approvers: &[&'a dyn Approver],
) -> Result<Vec<Seated<'a>>> {
    let seat = |&approver: &&'a dyn Approver| {
        let credential = approver.credential();
        match approver.seat().or_else(|| credential.seat_in(policy)) {
            Some(seat) => Ok(Seated { seat, approver }),
            None => Err(Error::NotInPolicy(Box::new(credential))),
        }
    };
    approvers.iter().map(seat).collect()
}

/// The policy and the 2FA key of an account with these settings.
pub(super) fn check_config(config: &Config) -> Result<(Policy, Option<Address>)> {
    let (policy, hook_key) =
        (config::check(config).map_err(invalid)?, new_hook_key(&config.hooks)?);
    check_hidden_keys(&policy, hook_key).map(|()| (policy, hook_key))
}

pub(super) fn invalid(reason: impl Into<Revert>) -> Error {
    Error::InvalidPolicy(reason.into().0.into())
}

/// The key that `hooks` give the 2FA hook. One that it refuses would leave the account undeployable.
fn new_hook_key(hooks: &[Hook]) -> Result<Option<Address>> {
    let Some(Hook { initData, .. }) = hooks.iter().find(|new| new.hook == two_factor_hook()) else {
        return Ok(None);
    };
    match initData.first_chunk().map(Address::from) {
        None => Err(invalid(InitDataTooShort { length: U256::from(initData.len()) })),
        Some(Address::ZERO) => Err(invalid(ZeroAddress {})),
        key => Ok(key),
    }
}

/// The account cannot see the keys behind the 2FA hook and the passkey validator, so it would let
/// one of them repeat another factor's.
fn check_hidden_keys(policy: &Policy, hook_key: Option<Address>) -> Result<()> {
    let mut seen: HashSet<&[u8]> = hook_key.iter().map(|key| key.as_slice()).collect();
    for member in &policy.members {
        // Of a passkey only `x` counts: whoever holds a key also holds its negation.
        let identity = match (member.record.kind, split_contract(&member.key)) {
            (Kind::Ecdsa, _) => Some(member.key.as_slice()),
            (Kind::Passkey, _) => member.key.get(..32),
            (Kind::Contract, Some((validator, key))) if validator == passkey_validator() => {
                check_key(Kind::Passkey, key).map_err(invalid)?;
                key.get(..32)
            }
            _ => None,
        };
        if identity.is_some_and(|identity| !seen.insert(identity)) {
            return Err(Error::RepeatedKey { id: member.id });
        }
    }
    Ok(())
}
