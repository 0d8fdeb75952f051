//! Draws keys, factors and changes of the policy. The pools are small, so that keys meet again.

use super::Draw;
use crate::{rules::Model, steps::*};

impl Draw<'_> {
    pub(super) fn opening(&mut self) -> Opening {
        loop {
            let mut policy = Change::default();
            for role in ROLES {
                let count = self.dice.pick(&[0, 1, 1, 2, 2, 2, 3]);
                policy.add.extend((0..count).map(|_| (role, self.factor())));
                policy.thresholds[role as usize] = self.dice.pick(&[1, 1, 2]).min(count);
            }
            let hooks = self.dice.pick(&[0, 1, 1, HOOKS]);
            policy.add_hooks = (0..hooks).map(|hook| (hook, self.hook_key())).collect();
            let cached = (0..PROVIDERS).filter(|_| !self.one_in(4)).map(|it| (it, it)).collect();
            let (delays, trust) = (self.delays(), self.trust());
            let opening = Opening { is_under_0_8: self.one_in(2), policy, delays, cached, trust };
            if Model::open(&opening, self.model.now).is_ok() {
                return opening;
            }
        }
    }

    /// A passkey or an address. The lowest addresses are validators too.
    pub(super) fn plain_key(&mut self) -> Key {
        match self.one_in(2) {
            true => Key::Passkey(self.dice.below(5)),
            false => Key::Address(VALIDATORS - 1 + self.dice.below(5)),
        }
    }

    pub(super) fn key(&mut self) -> Key {
        match self.dice.below(8) {
            0 => Key::Contract(self.dice.below(3)),
            1..=3 => Key::Name { provider: self.dice.below(PROVIDERS), name: self.dice.below(3) },
            _ => self.plain_key(),
        }
    }

    pub(super) fn hook_key(&mut self) -> usize {
        self.dice.below(4)
    }

    /// Perhaps one that was removed, or is yet to be given.
    pub(super) fn any_id(&mut self) -> u32 {
        self.dice.below(self.model.policy.next_id as usize + 1) as u32
    }

    pub(super) fn factor(&mut self) -> Factor {
        let (key, now) = (self.key(), self.model.now);
        Factor {
            key,
            waives_verification: matches!(key, Key::Passkey(_)) && self.one_in(3),
            after: if self.one_in(10) { now + DAY / 2 } else { 0 },
            until: self.one_in(6).then(|| now + self.dice.pick(&[1, 5]) * DAY),
        }
    }

    /// Adds, removes or replaces a factor in one of `roles`, and sometimes does so twice.
    pub(super) fn change_of_factors(&mut self, roles: &[Role]) -> Change {
        let (policy, mut change) = (&self.model.policy, Change::default());
        for _ in 0..self.dice.pick(&[1, 1, 1, 2]) {
            let role = self.dice.pick(roles);
            let members = policy.in_role(role);
            let removes = self.dice.below(3) < members.len();
            if removes {
                let other = self.any_id();
                let id = self.usually(members.iter().copied(), other);
                let other = self.key();
                change
                    .remove
                    .push((id, self.usually(policy.factors.get(&id).map(|it| it.1.key), other)));
            }
            if !removes || self.one_in(2) {
                let is_new = |new: &Factor| policy.factors.values().all(|it| it.1.key != new.key);
                let (candidates, wants_new) = ([(); 6].map(|()| self.factor()), !self.one_in(10));
                let found = candidates.into_iter().find(|it| is_new(it) == wants_new);
                change.add.push((role, found.unwrap_or(candidates[0])));
            }
            if self.one_in(if members.is_empty() { 2 } else { 8 }) {
                change.thresholds[role as usize] = self.dice.pick(&[1, 1, 2]);
            }
        }
        change.add.sort_by_key(|&(role, _)| role);
        change
    }

    pub(super) fn change_of_threshold(&mut self) -> Change {
        let mut change = Change::default();
        change.thresholds[self.dice.below(3)] = self.dice.pick(&[1, 1, 2, 2, 3]);
        change
    }

    /// Removes `hook`, and sometimes installs it anew.
    pub(super) fn removal_of(&mut self, hook: usize) -> Change {
        let add_hooks = Vec::from_iter(self.one_in(2).then(|| (hook, self.hook_key())));
        Change { remove_hooks: vec![hook], add_hooks, ..Change::default() }
    }

    /// Usually a change that `proposer` may make.
    pub(super) fn recovery(&mut self, proposer: Role) -> Change {
        let roles = if self.one_in(8) { &ROLES } else { proposer.may_change() };
        if roles.contains(&Role::Second) && !self.model.policy.hooks.is_empty() && self.one_in(3) {
            let hook = self.hook(|_| true);
            return self.removal_of(hook);
        }
        self.change_of_factors(roles)
    }
}
