//! What a run has shown. A run in which nothing succeeds, or nothing is refused, agrees with any model.

use std::collections::BTreeMap;

use crate::{
    draw::{Aim, Edge, Lock, edges, menu},
    rules::{Fate, Model, Rule, Verdict},
};

/// How often each aim must succeed, and be refused.
const OFTEN_ENOUGH: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sight {
    Succeeded(Aim),
    Refused(Aim),
    RefusedBy(Rule),
    Eviction,
    RefusedOneSecondEarly(Lock),
    AllowedInFirstSecond(Lock),
    AllowedInLastSecond(Lock),
    RefusedOneSecondLate(Lock),
}

#[derive(Debug, Default)]
pub struct Tally(BTreeMap<Sight, usize>);

impl Tally {
    pub fn count(&mut self, before: &Model, aim: Aim, verdict: &Verdict<Vec<Fate>>) {
        let fates = verdict.clone().unwrap_or_else(|rule| vec![Fate::Reverted(rule)]);
        let has_succeeded = fates.iter().all(|&fate| fate == Fate::Ran);
        self.see(if has_succeeded { Sight::Succeeded(aim) } else { Sight::Refused(aim) });
        for &fate in &fates {
            match fate {
                Fate::Ran => {}
                Fate::Reverted(rule) => self.see(Sight::RefusedBy(rule)),
                Fate::Stopped => self.see(Sight::Eviction),
            }
        }
        let is_untimely = matches!(
            fates[..],
            [Fate::Reverted(Rule::TooEarly | Rule::TooLate | Rule::Frozen | Rule::OutsideWindow)]
        );
        for Edge { lock, opens, at, .. } in edges(before).into_iter().filter(|it| it.aim == aim) {
            match (opens, at.checked_sub(before.now)) {
                (true, Some(1)) if is_untimely => self.see(Sight::RefusedOneSecondEarly(lock)),
                (true, Some(0)) if has_succeeded => self.see(Sight::AllowedInFirstSecond(lock)),
                (false, Some(1)) if has_succeeded => self.see(Sight::AllowedInLastSecond(lock)),
                (false, Some(0)) if is_untimely => self.see(Sight::RefusedOneSecondLate(lock)),
                _ => {}
            }
        }
    }

    /// What has not been seen often enough, and how many more times it must be.
    pub fn lacking(&self) -> Vec<(Sight, usize)> {
        let mut wanted = vec![(Sight::Eviction, 1)];
        for (aim, _) in menu(&Model::default()) {
            if ![Aim::DeInit, Aim::CallAsStranger].contains(&aim) {
                wanted.push((Sight::Succeeded(aim), OFTEN_ENOUGH));
            }
            if aim != Aim::Wait {
                wanted.push((Sight::Refused(aim), OFTEN_ENOUGH));
            }
        }
        wanted.extend(Rule::ALL.iter().map(|&rule| (Sight::RefusedBy(rule), 1)));
        for lock in [Lock::Recovery, Lock::HookRemoval, Lock::HookKey, Lock::Upgrade, Lock::Freeze]
        {
            wanted.push((Sight::RefusedOneSecondEarly(lock), 1));
            wanted.push((Sight::AllowedInFirstSecond(lock), 1));
        }

        let left = |(sight, times): (_, usize)| (sight, times.saturating_sub(self.times(sight)));
        wanted.into_iter().map(left).filter(|&(_, times)| times > 0).collect()
    }

    /// How much of what is lacking `other` has.
    pub fn gain_from(&self, other: &Self) -> usize {
        self.lacking().into_iter().map(|(sight, times)| times.min(other.times(sight))).sum()
    }

    pub fn add(&mut self, other: &Self) {
        other.0.iter().for_each(|(&sight, times)| *self.0.entry(sight).or_default() += times);
    }

    pub fn print(&self) {
        self.0.iter().for_each(|(sight, times)| println!("{times:>7} {sight:?}"));
    }

    fn times(&self, sight: Sight) -> usize {
        self.0.get(&sight).copied().unwrap_or(0)
    }

    fn see(&mut self, sight: Sight) {
        *self.0.entry(sight).or_default() += 1;
    }
}
