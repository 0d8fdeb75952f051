//! The recorded account that has everything in use goes on where it was left.

use stile_interface::{
    ApprovalErrors::{AccountFrozen, OutsideWindow, OwnerNotFound, ValidatorInFlight},
    IAccountRecovery::{FreezeAlreadyUsed, finishRecoveryCall},
    IAccountSessions::{LimitExceeded, SessionNotFound},
    IProviderRegistry::{acceptAdminCall, getValidatorsCall, removeValidatorCall},
};
use stile_tests::{
    mocks::IMockERC20::{balanceOfCall, transferCall},
    prelude::*,
    released::Release,
};

use crate::{
    record::{ETH_LEFT, TOKENS_LEFT, proposal},
    state::{Keys, PAYEE, Programs, State, TIME, key},
};

const THAWS_AT: u64 = TIME + 7 * DAY;

pub async fn check(world: &World, release: &Release) {
    let state = State::load(world, &Programs::revive(world).await, release).await;
    assert!(!state.views.is_empty());
    for view in &state.views {
        view.assert_same_answer(world).await;
    }

    let account = state.account(world, "everything").await;
    let it = Restored { world, keys: Keys::of(&state), second: key("second"), account, state };
    world.advance_to(THAWS_AT - 1).await;
    assert_refused(it.try_pay(&it.policy()).await, AccountFrozen { thawsAt: THAWS_AT });
    world.advance_to(THAWS_AT).await;
    let freeze = it.account.sign_freeze(THAWS_AT, &it.second).await.unwrap();
    assert_fails(world.try_submit(freeze).await, FreezeAlreadyUsed {});

    world.and_undo(it.every_factor_pays_in_its_window()).await;
    world.and_undo(it.each_validator_stands_as_it_did()).await;
    world.and_undo(it.the_session_spends_what_it_had_left()).await;
    world.and_undo(it.the_recovery_finishes()).await;
    world.and_undo(it.the_hook_takes_its_next_key()).await;
    world.and_undo(it.the_upgrade_and_the_hooks_removal_have_waited()).await;
    world.and_undo(it.the_next_admin_takes_over_the_registry()).await;
}

struct Restored<'a> {
    world: &'a World,
    state: State,
    keys: Keys,
    second: EcdsaKey,
    account: Account,
}

impl Restored<'_> {
    async fn every_factor_pays_in_its_window(&self) {
        let Self { keys, second, .. } = self;
        self.assert_pays(&self.policy()).await;
        self.assert_pays(&[&keys.u2f, &keys.contract, &keys.hook]).await;
        let removed =
            self.try_pay(&[&key("removed").at(Seat::Factor(2)), second, &keys.hook]).await;
        assert_wrong(removed, OwnerNotFound { id: U256::from(2) });

        self.world.advance(4 * DAY).await;
        let window = OutsideWindow { validAfter: TIME + DAY, validUntil: TIME + 10 * DAY };
        assert_untimely(self.try_pay(&[&keys.u2f, second, &keys.hook]).await, window);
    }

    async fn each_validator_stands_as_it_did(&self) {
        let (keys, provider) = (&self.keys, self.state.address("provider"));
        let by = async |validator| {
            self.try_pay(&[&keys.passkey, &keys.voucher("email", validator), &keys.hook]).await
        };
        assert_eq!(by("cached").await.unwrap().execution, Execution::Executed);
        assert_eq!(by("default validator").await.unwrap().execution, Execution::Executed);
        assert_eq!(by("revoked").await.unwrap().execution, Execution::NotExecuted);
        let validator = key("in flight").address();
        assert_refused(by("in flight").await, ValidatorInFlight { provider, validator });
    }

    async fn the_session_spends_what_it_had_left(&self) {
        let (token, key) = (self.state.address("token"), key("session"));
        let run = async |id, call| {
            self.world.try_execute(&self.account, &[call], &[&key.in_session(id)]).await
        };
        let ether = |wei| call::transfer(PAYEE, U256::from(wei));
        let tokens =
            |amount| call::function(token, &transferCall { to: PAYEE, amount: U256::from(amount) });

        for (token, left, pay) in [
            (Address::ZERO, ETH_LEFT, &ether as &dyn Fn(u64) -> Call),
            (token, TOKENS_LEFT, &tokens),
        ] {
            let (amount, available) = (U256::from(left + 1), U256::from(left));
            assert_reverted(
                run(2, pay(left + 1)).await,
                LimitExceeded { token, amount, available },
            );
            run(2, pay(left)).await.and_then(Outcome::executed).unwrap();
        }
        assert_eq!(self.world.balance(PAYEE).await, U256::from(ETH_LEFT));
        let received = self.world.view(token, &balanceOfCall { holder: PAYEE }).await;
        assert_eq!(received, U256::from(2 * TOKENS_LEFT));
        for ended in [0, 1] {
            assert_refused(run(ended, ether(0)).await, SessionNotFound { id: ended });
        }
        self.world.advance_to(TIME + 30 * DAY).await;
        run(2, ether(2 * ETH_LEFT)).await.and_then(Outcome::executed).unwrap();
    }

    async fn the_recovery_finishes(&self) {
        let proposal = Proposal {
            role: Role::Guardian as u8,
            change: proposal(&self.keys),
            nonce: self.account.recovery_status().await.unwrap().nonces[2] - 1,
            deadline: TIME + DAY,
        };

        self.world.send(self.account.address(), &finishRecoveryCall { proposal }).await;

        self.assert_pays(&[&key("heir"), &self.second, &self.keys.hook]).await;
        assert_eq!(self.account.sessions().await.unwrap(), []);
    }

    async fn the_hook_takes_its_next_key(&self) {
        let hook = self.keys.hook.hook;

        self.relay(call::function(hook, &ICrypto2FAHook::applyChange2FACall {})).await;

        let next = HookKey { hook, key: key("next hook") };
        self.assert_pays(&[&self.keys.passkey, &self.second, &next]).await;
    }

    async fn the_upgrade_and_the_hooks_removal_have_waited(&self) {
        let (account, release) = (&self.account, self.world.deployment.account);
        let upgrade = IAccountUpgrades::upgradeToAndCallCall {
            newImplementation: release,
            data: Bytes::new(),
        };
        let uninstall = IAccountSettings::uninstallHookCall { hook: self.keys.hook.hook };

        self.relay(account.self_call(&upgrade)).await;
        assert_eq!(account.scheduled_upgrade().await.unwrap(), None);
        self.relay(account.self_call(&uninstall)).await;

        self.assert_pays(&[&self.keys.passkey, &self.second]).await;
    }

    async fn the_next_admin_takes_over_the_registry(&self) {
        let (world, provider, admin) =
            (self.world, self.state.address("provider"), key("next admin").0);
        world.fund(admin.address(), ETHER).await;
        let remove = removeValidatorCall { validator: key("uncached").address() };

        for data in [acceptAdminCall {}.abi_encode(), remove.abi_encode()] {
            world.chain.send(&admin, Transaction::new(provider, data)).await.unwrap();
        }

        let left = ["in flight", "cached"].map(|name| key(name).address());
        assert_eq!(world.view(provider, &getValidatorsCall {}).await, left);
    }

    fn policy(&self) -> [&dyn Approver; 3] {
        [&self.keys.passkey, &self.second, &self.keys.hook]
    }

    async fn relay(&self, call: Call) {
        let signed = self.account.sign_batch(&[call], THAWS_AT, &self.policy()).await;
        self.world.submit(signed.unwrap()).await;
    }

    async fn try_pay(&self, approvers: &[&dyn Approver]) -> stile_client::Result<Outcome> {
        self.world.try_execute(&self.account, &payment(PAYEE), approvers).await
    }

    async fn assert_pays(&self, approvers: &[&dyn Approver]) {
        let before = self.world.balance(PAYEE).await;
        self.try_pay(approvers).await.unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(self.world.balance(PAYEE).await, before + amount());
    }
}
