//! Factors, thresholds and hooks, and how they change.

use std::collections::BTreeMap;

use super::{Quorum, Rule, Verdict, require};
use crate::steps::*;

#[derive(Clone, Debug)]
pub struct Hook {
    pub number: usize,
    pub key: usize,
    /// With the second in which it takes effect.
    pub next_key: Option<(usize, u64)>,
    pub removable_at: Option<u64>,
}

#[derive(Clone, Debug, Default)]
pub struct Policy {
    pub factors: BTreeMap<u32, (Role, Factor)>,
    pub next_id: u32,
    pub thresholds: [u8; 3],
    pub hooks: Vec<Hook>,
}

impl Policy {
    /// What approves a payment.
    pub fn full(&self) -> Quorum {
        let [first, second, _] = self.thresholds;
        Quorum { counts: [first, second, 0], hooks: (0..self.hooks.len()).collect() }
    }

    /// What proposes for `role`.
    pub fn proposers(&self, role: Role) -> Quorum {
        let hooks = if role == Role::Second { self.full().hooks } else { Vec::new() };
        Quorum { hooks, ..Quorum::of(role, self.thresholds[role as usize]) }
    }

    pub fn in_role(&self, role: Role) -> Vec<u32> {
        self.factors.iter().filter(|(_, it)| it.0 == role).map(|(&id, _)| id).collect()
    }

    pub fn hook(&mut self, number: usize) -> Verdict<&mut Hook> {
        self.hooks.iter_mut().find(|hook| hook.number == number).ok_or(Rule::NoSuchHook)
    }

    /// It knows nothing of locks.
    pub fn after(mut self, change: &Change) -> Verdict<Self> {
        for (id, key) in &change.remove {
            let (_, removed) = self.factors.remove(id).ok_or(Rule::NoSuchFactor)?;
            require(removed.key == *key, Rule::WrongKey)?;
        }
        for &(role, factor) in &change.add {
            let is_new = self.factors.values().all(|(_, other)| other.key != factor.key);
            require(is_new, Rule::DuplicateFactor)?;
            self.factors.insert(self.next_id, (role, factor));
            self.next_id += 1;
        }
        for &number in &change.remove_hooks {
            self.hook(number)?;
            self.hooks.retain(|hook| hook.number != number);
        }
        for &(number, key) in &change.add_hooks {
            require(self.hook(number).is_err(), Rule::DuplicateHook)?;
            self.hooks.push(Hook { number, key, next_key: None, removable_at: None });
        }
        for (role, asked) in ROLES.into_iter().zip(change.thresholds) {
            let is_empty = self.in_role(role).is_empty();
            let threshold = &mut self.thresholds[role as usize];
            *threshold = match (asked, role) {
                (1.., _) => asked,
                (0, Role::Second | Role::Guardian) if is_empty => 0,
                (0, Role::Guardian) => *threshold,
                (0, _) => (*threshold).max(1),
            };
            require(is_empty || *threshold > 0, Rule::Unreachable)?;
        }
        for quorum in [self.full(), self.proposers(Role::Guardian)] {
            self.lasting_signers(quorum.counts, &[]).ok_or(Rule::Unreachable)?;
        }
        Ok(self)
    }

    /// Adds to `chosen` so many factors of each role that never expire, no two of them at one
    /// provider. It tries every set, where the account counts.
    pub fn lasting_signers(&self, counts: [u8; 3], chosen: &[u32]) -> Option<Vec<u32>> {
        if counts == [0; 3] {
            return Some(chosen.to_vec());
        }
        let provider = |id: &u32| self.factors[id].1.key.provider();
        let start = chosen.last().map_or(0, |last| last + 1);
        self.factors.range(start..).find_map(|(&id, &(role, factor))| {
            let shares = |other| provider(&id).is_some() && provider(&id) == provider(other);
            if factor.until.is_some() || chosen.iter().any(shares) {
                return None;
            }
            let mut left = counts;
            left[role as usize] = left[role as usize].checked_sub(1)?;
            self.lasting_signers(left, &[chosen, &[id]].concat())
        })
    }
}

impl Key {
    pub fn provider(self) -> Option<usize> {
        match self {
            Self::Name { provider, .. } => Some(provider),
            _ => None,
        }
    }
}
