//! Whether a signature approves.

use std::collections::BTreeSet;

use super::{Model, Rule, Verdict, require};
use crate::steps::*;

/// Exactly so many factors of each role, and the hooks at these indices.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Quorum {
    pub counts: [u8; 3],
    pub hooks: Vec<usize>,
}

impl Quorum {
    pub fn of(role: Role, count: u8) -> Self {
        let mut quorum = Self::default();
        quorum.counts[role as usize] = count;
        quorum
    }
}

/// Who says whether a key is a validator.
#[derive(Clone, Copy, Debug)]
pub enum Source {
    Provider,
    Cache { is_sponsored: bool },
}

impl Factor {
    pub fn is_open(&self, now: u64) -> bool {
        self.after <= now && !self.has_expired(now)
    }

    fn has_expired(&self, now: u64) -> bool {
        self.until.is_some_and(|until| until < now)
    }
}

impl Proof {
    /// The provider and the validator, if it is a voucher.
    pub fn voucher(&self) -> Option<(usize, usize)> {
        Some((self.key.provider()?, self.validator))
    }

    fn secp256k1_key(&self) -> Option<usize> {
        match self.key {
            Key::Address(key) => Some(key),
            Key::Name { .. } => Some(self.validator),
            Key::Passkey(_) | Key::Contract(_) => None,
        }
    }
}

impl Model {
    pub fn approve(&self, signature: &Signature, quorum: &Quorum, source: Source) -> Verdict {
        self.approve_early(signature, quorum, source)?;
        let has_begun = |id| self.policy.factors[id].1.after <= self.now;
        require(signature.proofs.keys().all(has_begun), Rule::OutsideWindow)
    }

    /// As [`Self::approve`], for a veto, which a factor can sign before its window begins.
    pub fn approve_early(&self, signature: &Signature, quorum: &Quorum, source: Source) -> Verdict {
        self.approve_timeless(signature, quorum, source)?;
        let has_expired = |(id, proof): (_, &Proof)| {
            self.policy.factors[id].1.has_expired(self.now)
                || (proof.voucher().is_some() && proof.expiry < self.now)
        };
        require(!signature.proofs.iter().any(has_expired), Rule::OutsideWindow)
    }

    /// All but the clock.
    pub fn approve_timeless(
        &self,
        signature: &Signature,
        quorum: &Quorum,
        source: Source,
    ) -> Verdict {
        require(signature.form != Form::Session, Rule::SessionSignsOnlyOperations)?;
        require(!signature.is_of_another_message, Rule::WrongMessage)?;
        let (mut counts, mut providers, mut keys) = ([0; 3], BTreeSet::new(), BTreeSet::new());
        for (id, proof) in &signature.proofs {
            let (role, factor) = self.policy.factors.get(id).ok_or(Rule::NoSuchFactor)?;
            self.check_proof(proof, factor, source)?;
            let is_new_party = proof.key.provider().is_none_or(|it| providers.insert(it))
                && proof.secp256k1_key().is_none_or(|it| keys.insert(it));
            require(is_new_party, Rule::CountedTwice)?;
            counts[*role as usize] += 1;
        }
        require(counts == quorum.counts, Rule::WrongCount)?;
        let hooks = quorum.hooks.iter().map(|&index| (index, self.policy.hooks[index].key));
        require(signature.hooks == hooks.collect(), Rule::WrongHooks)
    }

    pub(super) fn check_proof(&self, proof: &Proof, factor: &Factor, source: Source) -> Verdict {
        require(proof.key == factor.key, Rule::WrongKey)?;
        require(proof.is_verified || factor.waives_verification, Rule::Unverified)?;
        require(proof.voucher().is_none_or(|it| self.believes(it, source)), Rule::NotAValidator)
    }

    pub(super) fn believes(&self, voucher: (usize, usize), source: Source) -> bool {
        voucher == DEFAULT_VALIDATOR
            || match source {
                Source::Provider => self.validators.contains(&voucher),
                Source::Cache { is_sponsored } => {
                    self.cache.get(&voucher) == Some(&false)
                        || (is_sponsored && self.cache.keys().all(|it| it.0 != voucher.0))
                }
            }
    }
}
