//! Draws the calls that an account makes.

use super::{Aim, Draw, USUAL_FEE};
use crate::{
    rules::{FUNDS, Hook},
    steps::*,
};

const ASSETS: [Asset; 2] = [Asset::Ether, Asset::Token];

impl Draw<'_> {
    pub(super) fn call(&mut self, aim: Aim) -> Call {
        let is_removing = |hook: &Hook| hook.removable_at.is_some();
        let is_rekeying = |hook: &Hook| hook.next_key.is_some();
        match aim {
            Aim::ChangeFactors => Call::Change(self.change_of_factors(&ROLES)),
            Aim::ChangeThreshold => Call::Change(self.change_of_threshold()),
            Aim::InstallHook => {
                let add_hooks = vec![(self.dice.below(HOOKS), self.hook_key())];
                Call::Change(Change { add_hooks, ..Change::default() })
            }
            Aim::UninstallHook => {
                let hook = self.hook(is_removing);
                Call::Change(self.removal_of(hook))
            }
            Aim::ScheduleRemoval => Call::ScheduleRemoval(self.hook(|_| true)),
            Aim::CancelRemoval => Call::CancelRemoval(self.hook(is_removing)),
            Aim::InitiateKey => {
                Call::InitiateKey { hook: self.hook(|_| true), key: self.hook_key() }
            }
            Aim::ApplyKey => Call::ApplyKey(self.hook(is_rekeying)),
            Aim::CancelKey => Call::CancelKey(self.hook(is_rekeying)),
            Aim::DeInit => Call::DeInit(self.hook(|_| true)),
            Aim::SetDelays => {
                let mut delays = self.delays();
                if self.one_in(4) {
                    delays[self.dice.below(3)] = self.dice.pick(&[DAY - 1, 365 * DAY + 1]);
                }
                Call::SetDelays(delays)
            }
            Aim::Rearm => Call::Rearm,
            Aim::Grant => Call::Grant(self.terms()),
            Aim::Revoke => Call::Revoke(self.session_id()),
            Aim::RevokeAll => Call::RevokeAll,
            Aim::ScheduleUpgrade => Call::ScheduleUpgrade(self.usually(0..RELEASES, RELEASES)),
            Aim::CancelUpgrade => Call::CancelUpgrade,
            Aim::Upgrade => {
                let other = self.dice.below(RELEASES + 1);
                Call::Upgrade(self.usually(self.model.upgrade.map(|it| it.0), other))
            }
            Aim::TrustPaymaster => Call::TrustPaymaster(self.trust()),
            Aim::Pay => {
                let asset = self.dice.pick(&ASSETS);
                let too_much = FUNDS[asset as usize] + 1;
                Call::Pay(asset, if self.one_in(16) { too_much } else { self.amount(asset) })
            }
            _ => unreachable!("{aim:?} is no call"),
        }
    }

    pub(super) fn any_call(&mut self) -> Call {
        const AIMS: [Aim; 8] = [
            Aim::ChangeFactors,
            Aim::InstallHook,
            Aim::ScheduleRemoval,
            Aim::UninstallHook,
            Aim::InitiateKey,
            Aim::Grant,
            Aim::ScheduleUpgrade,
            Aim::Upgrade,
        ];
        let aim = if self.one_in(2) { Aim::Pay } else { self.dice.pick(&AIMS) };
        self.call(aim)
    }

    /// Often all that the session has left, or one unit more.
    pub(super) fn session_call(&mut self, id: u32) -> Call {
        if self.one_in(12) {
            return self.any_call();
        }
        let (asset, session) = (self.dice.pick(&ASSETS), self.model.sessions.get(&id));
        let left = session.and_then(|it| it.available(asset, self.model.now)).unwrap_or(0);
        Call::Pay(asset, self.dice.pick(&[left / 3, left / 2, left, left, left + 1]))
    }

    /// Usually one that has not expired, or has just.
    pub(super) fn session_id(&mut self) -> u32 {
        let sessions = self.model.sessions.iter();
        let current = sessions.filter(|(_, it)| it.terms.key.until >= Some(self.model.now - 1));
        let other = self.dice.below(self.model.next_session as usize + 1) as u32;
        self.usually(current.map(|(&id, _)| id), other)
    }

    pub(super) fn delays(&mut self) -> [u64; 3] {
        [(); 3]
            .map(|()| self.dice.pick(&[0, DAY, DAY, DAY + 1, 2 * DAY, 2 * DAY, 3 * DAY, 8 * DAY]))
    }

    pub(super) fn trust(&mut self) -> Trust {
        self.dice.pick(&[Trust::None, Trust::Named, Trust::Sponsor])
    }

    pub(super) fn hook(&mut self, is_apt: impl Fn(&Hook) -> bool) -> usize {
        let (hooks, other) = (self.model.policy.hooks.iter(), self.dice.below(HOOKS));
        self.usually(hooks.filter(|hook| is_apt(hook)).map(|hook| hook.number), other)
    }

    fn amount(&mut self, asset: Asset) -> u128 {
        FUNDS[asset as usize] / 1_000 * self.dice.pick(&[1, 2, 5])
    }

    fn terms(&mut self) -> Terms {
        let (now, factor) = (self.model.now, self.factor());
        let (plain, until) = (self.plain_key(), now + self.dice.pick(&[3, 9]) * DAY);
        let key = self.usually([plain], factor.key);
        let key = Factor {
            key,
            waives_verification: factor.waives_verification && matches!(key, Key::Passkey(_)),
            after: self.dice.pick(&[0, 0, now + 600]),
            until: self.usually([Some(until)], None),
        };
        let limits = ASSETS.map(|asset| {
            let limit =
                Limit { amount: self.amount(asset), period: self.dice.pick(&[0, DAY, DAY]) };
            (!self.one_in(8)).then_some(limit)
        });
        let fee_budget = self.dice.pick(&[2, 5, 20, 20]) * USUAL_FEE;
        Terms { key, may_send: ASSETS.map(|_| !self.one_in(8)), limits, fee_budget }
    }
}
