//! What each approved call does.

use super::{FUNDS, Model, Rule, Verdict, require};
use crate::steps::*;

impl Model {
    pub(super) fn call(&mut self, call: &Call) -> Verdict {
        let (now, tomorrow) = (self.now, self.now + DAY);
        match *call {
            // Fees are not counted: no payment comes within them of all the ETH.
            Call::Pay(asset, amount) => {
                self.paid[asset as usize] += amount;
                require(self.paid[asset as usize] <= FUNDS[asset as usize], Rule::TooLittleFunds)?;
            }
            Call::Change(ref change) => self.change_by_policy(change)?,
            Call::ScheduleRemoval(hook) => self.policy.hook(hook)?.removable_at = Some(tomorrow),
            Call::CancelRemoval(hook) => self.policy.hook(hook)?.removable_at = None,
            Call::InitiateKey { hook, key } => {
                self.policy.hook(hook)?.next_key = Some((key, tomorrow));
            }
            Call::ApplyKey(hook) => {
                let hook = self.policy.hook(hook)?;
                let (key, effective_at) = hook.next_key.take().ok_or(Rule::NotScheduled)?;
                require(now >= effective_at, Rule::TooEarly)?;
                hook.key = key;
                self.cancel_locks();
                self.void_proposals();
            }
            Call::CancelKey(hook) => {
                let next_key = self.policy.hook(hook)?.next_key.take();
                require(now < next_key.ok_or(Rule::NotScheduled)?.1, Rule::TooLate)?;
            }
            Call::DeInit(_) => return Err(Rule::DeInitOutsideRemoval),
            Call::SetDelays(delays) => {
                let is_allowed = |delay: &u64| *delay == 0 || (DAY..=365 * DAY).contains(delay);
                require(delays.iter().all(is_allowed), Rule::BadDelay)?;
                self.delays = delays;
                self.void_proposals();
            }
            Call::Rearm => self.set_freeze_used(false),
            Call::Grant(terms) => self.grant(terms)?,
            Call::Revoke(id) => require(self.sessions.remove(&id).is_some(), Rule::NoSuchSession)?,
            Call::RevokeAll => self.sessions.clear(),
            Call::ScheduleUpgrade(release) => {
                require(release < RELEASES, Rule::NotARelease)?;
                self.upgrade = Some((release, tomorrow));
            }
            Call::CancelUpgrade => self.upgrade = None,
            Call::Upgrade(release) => {
                require(release < RELEASES, Rule::NotARelease)?;
                let scheduled = self.upgrade.take().filter(|it| it.0 == release);
                if !self.policy.hooks.is_empty() {
                    self.check_lock(scheduled.map(|(_, ready_at)| ready_at))?;
                }
                self.release = release;
            }
            Call::TrustPaymaster(trust) => self.trust = trust,
        }
        Ok(())
    }

    /// Only a recovery, which has waited already, removes a hook without the hook's own lock.
    pub(super) fn change_by_policy(&mut self, change: &Change) -> Verdict {
        for &hook in &change.remove_hooks {
            let removable_at = self.policy.hook(hook)?.removable_at;
            self.check_lock(removable_at)?;
        }
        self.change(change)
    }

    pub(super) fn change(&mut self, change: &Change) -> Verdict {
        self.policy = self.policy.clone().after(change)?;
        if change.touches_hooks() {
            self.upgrade = None;
        }
        if !change.remove.is_empty() {
            self.cancel_locks();
        }
        self.void_proposals();
        Ok(())
    }

    /// What was scheduled does not outlive a key that may have scheduled it.
    pub(super) fn cancel_locks(&mut self) {
        self.upgrade = None;
        self.policy.hooks.iter_mut().for_each(|hook| hook.removable_at = None);
    }
}

impl Change {
    pub fn touches_hooks(&self) -> bool {
        !self.remove_hooks.is_empty() || !self.add_hooks.is_empty()
    }
}
