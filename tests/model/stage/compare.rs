//! Holds the account's views to the model's state.

use serde_json::json;
use stile_client::account::entry_point::IEntryPoint;
use stile_interface::{
    IAccountProviders::{getPaymasterTrustCall, isCachedValidatorCall, isValidatorInFlightCall},
    IAccountSessions::{getSessionCall, getSessionRangeCall},
    IAccountUpgrades::{getScheduledUpgradeCall, implementationCall},
    IAccountViews::{getAuthFactorsCall, getHooksCall, getRecoveryStatusCall, getThresholdsCall},
    ICrypto2FAHook::user2FACall,
};
use stile_tests::{mocks::IMockERC20::balanceOfCall, prelude::*};

use super::{Stage, encode};
use crate::{
    rules::{FUNDS, Model},
    steps::{Asset, PROVIDERS, VALIDATORS},
};

impl Stage<'_> {
    pub fn assert_matches(&self, model: &Model) {
        self.assert_funds(model);
        self.assert_policy(model);
        self.assert_recovery(model);
        self.assert_cache(model);
        self.assert_sessions(model);
        self.assert_release(model);
    }

    /// The account has lost what the model paid and the fees of valid operations, and no more.
    fn assert_funds(&self, model: &Model) {
        let (account, payee) = (self.account.address(), self.cast.payee);
        let wei = |address: Address| -> U256 {
            let answer = self.world.devnet().request("eth_getBalance", json!([address, "latest"]));
            serde_json::from_value(answer.unwrap()).unwrap()
        };
        let entry_point = self.account.entry_point().address();
        let deposit = self.view(entry_point, &IEntryPoint::balanceOfCall { account }).unwrap();
        let tokens = self.view(self.cast.token, &balanceOfCall { holder: account }).unwrap();

        let left = [0, 1].map(|asset| U256::from(FUNDS[asset] - model.paid[asset]));
        assert_eq!([wei(account) + deposit + self.fees, tokens], left, "the account's funds");
        assert_eq!(wei(payee), U256::from(model.paid[0]), "the payee's ETH");
    }

    fn assert_policy(&self, Model { policy, .. }: &Model) {
        let cast = self.cast;
        let factors = policy.factors.iter().map(|(&id, (role, factor))| AuthFactorInfo {
            id,
            role: *role as u8,
            factor: cast.factor(factor),
        });
        let hooks = policy.hooks.iter().map(|hook| HookInfo {
            hook: cast.hooks[hook.number],
            removableAt: hook.removable_at.unwrap_or(0),
        });
        assert_eq!(self.read(&getAuthFactorsCall {}), Vec::from_iter(factors));
        assert_eq!(self.read(&getThresholdsCall {}), encode::thresholds(policy.thresholds));
        assert_eq!(self.read(&getHooksCall {}), Vec::from_iter(hooks));

        let address = |key: usize| cast.hook_keys[key].address();
        for (number, &hook) in cast.hooks.iter().enumerate() {
            let user = self.view(hook, &user2FACall { account: self.account.address() }).unwrap();
            let installed = policy.hooks.iter().find(|it| it.number == number);
            let next = installed.and_then(|it| it.next_key).map(|(key, at)| (address(key), at));
            assert_eq!(user.wallet2FAAddr, installed.map(|it| address(it.key)).unwrap_or_default());
            assert_eq!((user.pending2FAAddr, user.effectiveTime.to()), next.unwrap_or_default());
        }
    }

    fn assert_recovery(&self, model: &Model) {
        let mut expected = RecoveryStatus {
            delays: encode::delays(model.delays),
            nonces: model.proposal_nonces,
            freezeNonce: model.freeze_nonce,
            canFreeze: !model.is_freeze_used,
            thawsAt: model.thaws_at,
            ..RecoveryStatus::default()
        };
        if let Some((proposal, ready_at)) = model.live_proposal() {
            expected.proposal = self.account.domain().digest(&self.cast.proposal(proposal));
            (expected.proposedBy, expected.readyAt) = (proposal.role as u8, *ready_at);
        }
        assert_eq!(self.read(&getRecoveryStatusCall {}), expected);
    }

    fn assert_cache(&self, model: &Model) {
        for pair in (0..PROVIDERS).flat_map(|it| (0..VALIDATORS).map(move |other| (it, other))) {
            let (provider, validator) = self.cast.addresses(pair);
            let is_in_flight = (self.read(&isCachedValidatorCall { provider, validator }))
                .then(|| self.read(&isValidatorInFlightCall { provider, validator }));
            assert_eq!(is_in_flight, model.cache.get(&pair).copied(), "validator {pair:?}");
        }
        let paymaster = self.cast.paymaster.address;
        assert_eq!(self.read(&getPaymasterTrustCall { paymaster }), model.trust as u8);
    }

    fn assert_sessions(&self, model: &Model) {
        let range = self.read(&getSessionRangeCall {});
        let live = (range.first..range.next).filter_map(|id| {
            let it = self.view(self.account.address(), &getSessionCall { id })?;
            Some((id, it.session, it.available))
        });
        let expected = model.sessions.iter().map(|(&id, session)| {
            let available = [Asset::Ether, Asset::Token].map(|it| session.available(it, model.now));
            (id, self.cast.session(&session.terms), available.into_iter().flatten().collect())
        });
        assert_eq!(Vec::from_iter(live), Vec::from_iter(expected));
        assert_eq!(range.next, model.next_session);
    }

    fn assert_release(&self, model: &Model) {
        let (releases, scheduled) = (self.cast.releases, self.read(&getScheduledUpgradeCall {}));
        let expected = model.upgrade.map(|(release, ready_at)| (releases[release], ready_at));
        assert_eq!((scheduled.newImplementation, scheduled.readyAt), expected.unwrap_or_default());
        assert_eq!(self.read(&implementationCall {}), releases[model.release]);
    }

    pub(super) fn read<C: SolCall>(&self, call: &C) -> C::Return {
        self.view(self.account.address(), call).expect(C::SIGNATURE)
    }

    /// `None` if it reverts. It goes past HTTP, which would cost more than the call.
    fn view<C: SolCall>(&self, to: Address, call: &C) -> Option<C::Return> {
        let request = json!([{ "to": to, "data": Bytes::from(call.abi_encode()) }, "latest"]);
        let answer = self.world.devnet().request("eth_call", request).ok()?;
        Some(C::abi_decode_returns(&serde_json::from_value::<Bytes>(answer).unwrap()).unwrap())
    }
}
