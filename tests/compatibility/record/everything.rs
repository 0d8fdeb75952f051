//! An account with every feature in use, and what its views say.

use alloy_json_abi::StateMutability::{Pure, View};
use stile_client::release::Program;
use stile_interface::{
    IAccountMetadataSetter::setAuthenticationInfoCall,
    IAccountProviders::*,
    IAccountSessions::{
        getSessionCall, grantSessionCall, revokeAllSessionsCall, revokeSessionCall,
    },
    IAccountSettings::{changePolicyCall, scheduleHookRemovalCall},
    IAccountUpgrades::scheduleUpgradeCall,
    ICrypto2FAHook::{initiateChange2FACall, user2FACall},
    export::Interface,
};
use stile_tests::{
    mocks::IMockERC20::{mintCall, transferCall},
    prelude::*,
};

use super::{DEADLINE, Recorder};
use crate::state::{Keys, PAYEE, TIME, key};

/// What the live session, whose id is 2, can still spend. It has spent as much.
pub const ETH_LEFT: u64 = 30;
pub const TOKENS_LEFT: u64 = 40;

const PAYMASTER: Address = Address::repeat_byte(0x77);
const SPONSOR: Address = Address::repeat_byte(0x88);

/// What the guardians have proposed.
pub fn proposal(keys: &Keys) -> Change {
    let remove = vec![Removal { id: 0, key: keys.passkey.key() }];
    Change { remove, addFirst: vec![key("heir").factor()], ..Change::default() }
}

impl Recorder<'_> {
    /// It is left frozen, with every lock running.
    pub(super) async fn everything(&mut self, keys: &Keys) {
        let account = &self.account("everything", settings(keys)).await;
        let (token, hook) = (self.state.address("token"), keys.hook.hook);
        let mint = mintCall { to: account.address(), amount: U256::from(1_000) };
        self.submit(Transaction::call(token, &mint)).await;

        let change = Change {
            remove: vec![Removal { id: 2, key: key("removed").factor().key }],
            ..Change::default()
        };
        let grant = account.self_call(&grantSessionCall { session: session(token) });
        let relays = vec!["https://a.example".to_owned(), "https://b.example".to_owned()];
        let info =
            vec![AuthenticationInfo { relayURI: relays, schema: r#"{"type":"object"}"#.into() }];
        let release = self.programs.address("$account");
        let calls = [
            account.self_call(&changePolicyCall { change }),
            grant.clone(),
            account.self_call(&revokeAllSessionsCall {}),
            grant.clone(),
            account.self_call(&revokeSessionCall { id: 1 }),
            grant,
            account.self_call(&setAuthenticationInfoCall { info }),
            account.self_call(&scheduleHookRemovalCall { hook }),
            account
                .self_call(&scheduleUpgradeCall { newImplementation: release, data: Bytes::new() }),
            call::function(hook, &initiateChange2FACall { new2FA: key("next hook").address() }),
        ];
        self.relay(account, &calls, &[&keys.passkey, &key("second"), &keys.hook]).await;

        let transfer = transferCall { to: PAYEE, amount: U256::from(TOKENS_LEFT) };
        let spend = [call::transfer(PAYEE, U256::from(ETH_LEFT)), call::function(token, &transfer)];
        self.operate(account, &spend, &[&key("session").in_session(2)]).await;
        // A call that reverts leaves its validator in flight.
        let (fail, email) =
            ([call::transfer(PAYEE, U256::MAX)], keys.voucher("email", "in flight"));
        self.operate(account, &fail, &[&keys.passkey, &email, &keys.hook]).await;

        let guardians: [&dyn Approver; 2] = [&key("guardian"), &keys.voucher("friend", "cached")];
        let heir: [&dyn Approver; 1] = [&key("heir")];
        let propose =
            account.sign_proposal(Role::Guardian, proposal(keys), DEADLINE, &guardians, &heir);
        self.submit(propose.await.unwrap()).await;
        self.submit(account.sign_freeze(DEADLINE, guardians[0]).await.unwrap()).await;

        self.keep_views(account.address(), hook).await;
    }

    /// The EntryPoint's storage is not recorded, so this keeps off the nonce that `getNonce` reads.
    async fn operate(&mut self, account: &Account, calls: &[Call], approvers: &[&dyn Approver]) {
        let aside = |operation: &mut Operation| operation.nonce += U256::from(calls.len()) << 64;
        let operation = self.world.operation_with(account, calls, approvers, aside).await;
        self.submit(Bundle::from(&operation).transaction(self.world.sender.address())).await;
    }

    async fn keep_views(&mut self, account: Address, hook: Address) {
        let provider = self.state.address("provider");
        for (program, to) in [
            (Program::Account, account),
            (Program::AuthProvider, provider),
            (Program::Crypto2faHook, hook),
        ] {
            for function in Interface::of_program(program.name()).unwrap().abi().functions() {
                let is_plain =
                    matches!(function.state_mutability, View | Pure) && function.inputs.is_empty();
                // Which programs there are is the release's own business.
                if is_plain && function.name != "programs" {
                    self.keep_view(&function.name, to, function.selector()).await;
                }
            }
        }
        for validator in ["cached", "in flight", "revoked", "uncached"].map(|it| key(it).address())
        {
            self.keep(account, isCachedValidatorCall { provider, validator }).await;
            self.keep(account, isValidatorInFlightCall { provider, validator }).await;
            self.keep(provider, IAuthProvider::getValidatorCall { from: validator }).await;
        }
        for paymaster in [PAYMASTER, SPONSOR] {
            self.keep(account, getPaymasterTrustCall { paymaster }).await;
        }
        self.keep(account, countCachedValidatorsCall { provider }).await;
        self.keep(account, IAccountViews::getOwnerAtIndexCall { index: U256::ZERO }).await;
        self.keep(account, getSessionCall { id: 2 }).await;
        self.keep(hook, user2FACall { account }).await;
    }

    async fn keep<C: SolCall>(&mut self, to: Address, call: C) {
        self.keep_view(C::SIGNATURE, to, call.abi_encode()).await;
    }
}

fn settings(keys: &Keys) -> Config {
    let email = keys.voucher("email", "cached");
    let provider = email.identity.provider;
    let cached = |name| CachedValidator { provider, validator: key(name).address() };
    let u2f = Factor {
        waiveUserVerification: true,
        validAfter: TIME + DAY,
        validUntil: TIME + 10 * DAY,
        ..keys.u2f.factor()
    };
    let [two, three, four] = [2, 3, 4].map(|days| days * DAY as u32);
    Config {
        entryPoint: EntryPoint::V08.address(),
        firstFactors: vec![keys.passkey.factor(), u2f, key("removed").factor()],
        secondFactors: vec![key("second").factor(), email.factor(), keys.contract.factor()],
        guardians: vec![key("guardian").factor(), keys.voucher("friend", "cached").factor()],
        thresholds: Thresholds { first: 1, second: 1, guardians: 2 },
        hooks: vec![keys.hook.installation()],
        recovery: RecoveryDelays { byFirst: two, bySecond: three, byGuardians: four },
        validators: ["cached", "in flight", "revoked"].map(cached).into(),
        paymasters: vec![
            NamedPaymaster { paymaster: PAYMASTER, trust: 1 },
            NamedPaymaster { paymaster: SPONSOR, trust: 2 },
        ],
        feeCap: milli(3).to(),
    }
}

fn session(token: Address) -> Session {
    Session {
        key: Factor { validUntil: TIME + 60 * DAY, ..key("session").factor() },
        permissions: vec![
            Permission { target: PAYEE, ..Permission::default() },
            Permission { target: token, selector: transferCall::SELECTOR.into() },
        ],
        limits: vec![
            Limit { token: Address::ZERO, amount: (2 * ETH_LEFT).into(), period: 30 * DAY as u32 },
            Limit { token, amount: (2 * TOKENS_LEFT).into(), period: 0 },
        ],
        feeBudget: milli(20).to(),
    }
}
