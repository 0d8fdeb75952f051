//! The model's values in the account's ABI.

use stile_interface::{
    IAccountRecovery::{rearmFreezeCall, setRecoveryDelaysCall},
    IAccountSessions::{grantSessionCall, revokeAllSessionsCall, revokeSessionCall},
    IAccountSettings::{cancelHookRemovalCall, changePolicyCall, scheduleHookRemovalCall},
    IAccountUpgrades::{cancelUpgradeCall, scheduleUpgradeCall, upgradeToAndCallCall},
    ICrypto2FAHook::{applyChange2FACall, cancelChange2FACall, initiateChange2FACall},
};
use stile_tests::{mocks::IMockERC20::transferCall, prelude::*};

use super::Cast;
use crate::steps::{self, Asset, Opening, Terms, Ticket, Trust};

pub fn thresholds([first, second, guardians]: [u8; 3]) -> Thresholds {
    Thresholds { first, second, guardians }
}

pub fn delays(seconds: [u64; 3]) -> RecoveryDelays {
    let [first, second, guardians] = seconds.map(|it| it as u32);
    RecoveryDelays { byFirst: first, bySecond: second, byGuardians: guardians }
}

impl Cast {
    pub fn factor(&self, factor: &steps::Factor) -> Factor {
        Factor {
            waiveUserVerification: factor.waives_verification,
            validAfter: factor.after,
            validUntil: factor.until.unwrap_or(0),
            ..self.key(factor.key)
        }
    }

    pub fn change(&self, change: &steps::Change) -> Change {
        let [first, second, guardians] = steps::ROLES.map(|role| {
            change.add.iter().filter(|it| it.0 == role).map(|it| self.factor(&it.1)).collect()
        });
        let removal = |&(id, key)| Removal { id, key: self.key(key).key };
        let installation = |&(hook, key): &(usize, usize)| {
            HookKey { hook: self.hooks[hook], key: self.hook_keys[key].clone() }.installation()
        };
        Change {
            remove: change.remove.iter().map(removal).collect(),
            addFirst: first,
            addSecond: second,
            addGuardians: guardians,
            thresholds: thresholds(change.thresholds),
            removeHooks: change.remove_hooks.iter().map(|&hook| self.hooks[hook]).collect(),
            addHooks: change.add_hooks.iter().map(installation).collect(),
        }
    }

    pub fn config(&self, opening: &Opening) -> Config {
        let policy = self.change(&opening.policy);
        let entry_point = if opening.is_under_0_8 { EntryPoint::V08 } else { EntryPoint::V07 };
        let cached = |&voucher| {
            let (provider, validator) = self.addresses(voucher);
            CachedValidator { provider, validator }
        };
        let named =
            NamedPaymaster { paymaster: self.paymaster.address, trust: opening.trust as u8 };
        Config {
            entryPoint: entry_point.address(),
            firstFactors: policy.addFirst,
            secondFactors: policy.addSecond,
            guardians: policy.addGuardians,
            thresholds: policy.thresholds,
            hooks: policy.addHooks,
            recovery: delays(opening.delays),
            validators: opening.cached.iter().map(cached).collect(),
            paymasters: Vec::from_iter((opening.trust != Trust::None).then_some(named)),
            feeCap: 0,
        }
    }

    /// Those of a provider and a validator.
    pub fn addresses(&self, (provider, validator): (usize, usize)) -> (Address, Address) {
        (self.providers[provider], self.secp256k1[validator].address())
    }

    pub fn proposal(&self, proposal: &steps::Proposal) -> Proposal {
        let Ticket { nonce, deadline } = proposal.ticket;
        Proposal {
            role: proposal.role as u8,
            change: self.change(&proposal.change),
            nonce,
            deadline,
        }
    }

    pub fn session(&self, terms: &Terms) -> Session {
        let permissions = [
            Permission { target: self.payee, ..Permission::default() },
            Permission { target: self.token, selector: transferCall::SELECTOR.into() },
        ];
        let limit = |(token, limit): (Address, Option<steps::Limit>)| {
            limit.map(|it| Limit { token, amount: it.amount, period: it.period as u32 })
        };
        let allowed = permissions.into_iter().zip(terms.may_send).filter(|it| it.1);
        Session {
            key: self.factor(&terms.key),
            permissions: allowed.map(|it| it.0).collect(),
            limits: [Address::ZERO, self.token]
                .into_iter()
                .zip(terms.limits)
                .filter_map(limit)
                .collect(),
            feeBudget: terms.fee_budget,
        }
    }

    pub fn calls(&self, account: &Account, calls: &[steps::Call]) -> Vec<Call> {
        calls.iter().map(|call| self.call(account, call)).collect()
    }

    fn call(&self, account: &Account, call: &steps::Call) -> Call {
        use steps::Call::*;
        let (hooks, data) = (self.hooks, Bytes::new());
        match *call {
            Pay(Asset::Ether, wei) => call::transfer(self.payee, U256::from(wei)),
            Pay(Asset::Token, amount) => call::function(
                self.token,
                &transferCall { to: self.payee, amount: U256::from(amount) },
            ),
            Change(ref change) => {
                account.self_call(&changePolicyCall { change: self.change(change) })
            }
            ScheduleRemoval(hook) => {
                account.self_call(&scheduleHookRemovalCall { hook: hooks[hook] })
            }
            CancelRemoval(hook) => account.self_call(&cancelHookRemovalCall { hook: hooks[hook] }),
            InitiateKey { hook, key } => {
                let initiate = initiateChange2FACall { new2FA: self.hook_keys[key].address() };
                call::function(hooks[hook], &initiate)
            }
            ApplyKey(hook) => call::function(hooks[hook], &applyChange2FACall {}),
            CancelKey(hook) => call::function(hooks[hook], &cancelChange2FACall {}),
            DeInit(hook) => call::function(hooks[hook], &IHook::DeInitCall {}),
            SetDelays(seconds) => {
                account.self_call(&setRecoveryDelaysCall { delays: delays(seconds) })
            }
            Rearm => account.self_call(&rearmFreezeCall {}),
            Grant(ref terms) => {
                account.self_call(&grantSessionCall { session: self.session(terms) })
            }
            Revoke(id) => account.self_call(&revokeSessionCall { id }),
            RevokeAll => account.self_call(&revokeAllSessionsCall {}),
            ScheduleUpgrade(release) => account.self_call(&scheduleUpgradeCall {
                newImplementation: self.releases[release],
                data,
            }),
            CancelUpgrade => account.self_call(&cancelUpgradeCall {}),
            Upgrade(release) => account.self_call(&upgradeToAndCallCall {
                newImplementation: self.releases[release],
                data,
            }),
            TrustPaymaster(trust) => account.self_call(&IAccountProviders::setPaymasterCall {
                paymaster: self.paymaster.address,
                trust: trust as u8,
            }),
        }
    }
}
