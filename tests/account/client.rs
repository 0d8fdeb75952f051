//! The client library: what it computes matches the chain, and what it says of a failure is right.

use alloy_primitives::eip191_hash_message;
use alloy_sol_types::{SolStruct, eip712_domain, sol};
use stile_client::account::{NativeCrypto, entry_point::IEntryPoint::getUserOpHashCall};
use stile_core::{
    crypto::{Crypto, EcdsaSignature},
    signature::abi_form::IndexedAssertion,
    webauthn::{PasskeyKey, flags},
};
use stile_tests::prelude::*;

use crate::example;

fn payment(world: &World) -> [Call; 1] {
    [call::transfer(world.address(), milli(1))]
}

#[tokio::test]
async fn the_example_in_the_docs_pays() {
    let world = World::new().await;
    let (World { chain, deployment, sender, .. }, payee) = (&world, world.address());

    let outcome = example::open_and_pay(chain, deployment, sender, payee, milli(10)).await;

    assert_eq!(outcome.unwrap().execution, Execution::Executed);
    assert_eq!(world.balance(payee).await, milli(10));
    assert!(include_str!("../../docs/client.md").contains(include_str!("example.rs")));
}

#[tokio::test]
async fn hashes_addresses_and_policies_are_the_chains_own() {
    let world = World::new().await;
    for entry_point in EntryPoint::ALL {
        let (passkey, hook) = (world.passkey(), world.hook_key());
        let config = Config {
            entryPoint: entry_point.address(),
            guardians: vec![world.ecdsa().factor()],
            thresholds: Thresholds { guardians: 1, ..Thresholds::default() },
            hooks: vec![hook.installation()],
            ..config([passkey.factor()])
        };
        let account = world.undeployed_account(config.clone()).await;
        let sponsor = |it: &mut Operation| it.paymaster = Some(Paymaster::new(world.address()));
        let operation =
            world.operation_with(&account, &payment(&world), &[&passkey, &hook], sponsor).await;

        let hash = getUserOpHashCall { userOp: operation.pack().into() };
        assert_eq!(operation.hash(), world.view(entry_point.address(), &hash).await);
        let address = IAccountFactory::getConfiguredAddressCall { config, nonce: U256::ZERO };
        assert_eq!(account.address(), world.view(world.deployment.factory, &address).await);

        account.deploy(&world.sender).await.unwrap();
        let found = Account::at(&world.chain, account.address()).await.unwrap();
        assert_eq!(found.entry_point(), entry_point);
        let foreseen = stile_core::config::check(&address.config).unwrap();
        assert_eq!(found.policy().await.unwrap(), foreseen);
    }
}

#[test]
fn native_crypto_accepts_what_the_software_keys_sign_and_nothing_else() {
    let (passkey, key) = (SoftwarePasskey::from_seed("a").with_high_s(), EcdsaKey::from_seed("a"));
    let (public, abi) = (passkey.key(), passkey.assertion(b"challenge").to_abi());
    let verify = |data: &[u8]| {
        let key = PasskeyKey::parse(&public).unwrap();
        IndexedAssertion::parse(data)?.verify(&key, b"challenge", true, &NativeCrypto)
    };
    let digest = NativeCrypto.sha256(b"message").unwrap();
    let signature = EcdsaSignature::from_long(&key.sign(digest).unwrap().as_bytes()).unwrap();

    assert!(abi.s.bit(255));
    assert_eq!((verify(&abi.abi_encode()), verify(&abi.abi_encode_params())), (Ok(()), Ok(())));
    let forged = stile_client::account::AbiAssertion { r: abi.r + U256::ONE, ..abi };
    assert_eq!(verify(&forged.abi_encode()), Err(ProofErrors::InvalidSignature {}.into()));
    assert_eq!(signature.recover(digest, &NativeCrypto), Some(key.address()));
    assert_ne!(signature.recover(B256::ZERO, &NativeCrypto), Some(key.address()));
}

/// Compares the gas of validation, and that of the signature's bytes.
pub async fn assert_stub_costs_no_less(world: &World, usual: Config, approvers: &[&dyn Approver]) {
    let cost = |operation: &Operation| {
        let bytes = operation.signature.iter().map(|&byte| if byte == 0 { 4 } else { 16 });
        (world.trace(operation).phases[0].gas_used, bytes.sum::<u64>())
    };
    // Behind another owner, the signer takes the account's slower path.
    let mut unusual = usual.clone();
    unusual.firstFactors.insert(0, world.ecdsa().factor());
    for config in [usual, unusual] {
        let account = world.account(config).await;
        account.cache_validators(&world.sender, approvers).await.unwrap();
        let stub = account.build(&payment(world), approvers, &World::ample_gas()).await.unwrap();
        let real = account.sign(stub.clone(), approvers).await.unwrap();

        assert!(world.trace(&real).success && !world.trace(&stub).success);
        let (stub, real) = (cost(&stub), cost(&real));
        assert!(stub.0 >= real.0 && stub.1 >= real.1, "stub {stub:?}, real {real:?}");
    }
}

pub fn in_chrome(passkey: SoftwarePasskey) -> SoftwarePasskey {
    assert_eq!(SoftwarePasskey::CHROME_MEMBER.len(), 109);
    passkey.with_extra_members(SoftwarePasskey::CHROME_MEMBER).with_high_s()
}

#[tokio::test]
async fn a_passkeys_stub_from_its_key_alone_costs_no_less_than_a_proof_in_either_layout() {
    let Some(world) = World::on_devnet().await else { return };
    let longest = format!("https://{}.wallet.example", "a".repeat(75));
    let at = |origins: &[&str]| in_chrome(world.passkey()).pinned_to("wallet.example", origins);
    let verbatim = at(&["http://wallet.example:8080"]);

    for passkey in [world.passkey(), verbatim, at(&[&longest, SoftwarePasskey::ORIGIN])] {
        assert_eq!(passkey.credential(), Credential::passkey(passkey.key()));
        assert_stub_costs_no_less(&world, config([passkey.factor()]), &[&passkey]).await;
    }
}

#[tokio::test]
async fn the_stubs_of_an_address_the_hook_and_a_contract_factor_cost_no_less_than_proofs() {
    let Some(world) = World::on_devnet().await else { return };
    let (ecdsa, hook) = (world.ecdsa(), world.hook_key());
    let contract =
        ContractKey::passkey(world.deployment.passkey_validator, in_chrome(world.passkey()));
    let hooked = Config { hooks: vec![hook.installation()], ..config([ecdsa.factor()]) };

    assert_stub_costs_no_less(&world, config([ecdsa.factor()]), &[&ecdsa]).await;
    assert_stub_costs_no_less(&world, hooked, &[&ecdsa, &hook]).await;
    assert_stub_costs_no_less(&world, config([contract.factor()]), &[&contract]).await;
}

#[tokio::test]
async fn a_validators_stub_costs_no_less_than_its_voucher() {
    let Some(world) = World::on_devnet().await else { return };
    let validator = world.validator().await;

    assert_stub_costs_no_less(&world, config([validator.factor()]), &[&validator]).await;
}

#[tokio::test]
async fn a_key_that_would_count_twice_or_leave_the_account_undeployable_is_refused() {
    let world = World::new().await;
    let (passkey, hook) = (world.passkey(), world.hook_key());
    let hidden =
        ContractKey::passkey(world.deployment.passkey_validator, passkey.clone().unpinned());
    let open = |config| Account::new(&world.chain, &world.deployment, config, U256::ZERO);
    let with_hook = |hook, owner| Config { hooks: vec![hook], ..config([owner]) };

    let twice = open(with_hook(hook.installation(), hook.key.factor()));
    assert!(matches!(twice, Err(Error::RepeatedKey { id: 0 })));
    let twice = open(config([passkey.factor(), hidden.factor()]));
    assert!(matches!(twice, Err(Error::RepeatedKey { id: 1 })));
    let keyless = Hook { initData: Bytes::new(), ..hook.installation() };
    expect_error::<ICrypto2FAHook::InitDataTooShort>(open(with_hook(keyless, passkey.factor())));
    expect_error::<PolicyErrors::ThresholdUnreachable>(open(config([])));

    let account = world.account(with_hook(hook.installation(), passkey.factor())).await;
    let change = Change { addSecond: vec![hook.key.factor()], ..Change::default() };
    assert!(matches!(account.check_change(&change).await, Err(Error::RepeatedKey { id: 1 })));
}

#[tokio::test]
async fn a_refusal_names_the_proof_and_its_fault_also_before_deployment() {
    let world = World::new().await;
    let (passkey, second, hook) = (world.passkey(), world.ecdsa(), world.hook_key());
    let (early, stranger) = (world.ecdsa(), world.ecdsa());
    let not_yet = Factor { validAfter: world.deadline().await, ..early.factor() };
    let config = Config {
        secondFactors: vec![second.factor(), not_yet],
        hooks: vec![hook.installation()],
        ..config([passkey.factor()])
    };
    let account = world.undeployed_account(config).await;
    let unverified = passkey.clone().with_flags(flags::USER_PRESENT);
    let (impostor, wrong_hook_key) = (stranger.at(Seat::Factor(1)), world.hook_key());
    let cases: [(&[&dyn Approver], &str); 6] = [
        (&[&unverified, &second, &hook], "factor 0: InvalidFlags("),
        (&[&passkey, &impostor, &hook], "factor 1: InvalidSignature("),
        (&[&passkey, &early, &hook], "factor 2: OutsideWindow("),
        (&[&passkey, &second, &wrong_hook_key], "hook 0: HookRefused("),
        (&[&passkey, &hook], "ThresholdNotMet("),
        (&[&passkey, &second, &early, &hook], "SurplusProof("),
    ];

    for _before_and_after_deployment in 0..2 {
        for (approvers, expected) in cases {
            let refusal =
                expect_refusal(world.try_execute(&account, &payment(&world), approvers).await);
            assert!(refusal.to_string().starts_with(expected), "{refusal}");
        }
        account.deploy(&world.sender).await.unwrap();
    }
}

#[tokio::test]
async fn a_sender_without_validate_user_op_is_told_from_one_that_refuses() {
    let world = World::new().await;
    let (nobody, token, program) =
        (world.address(), world.erc20().await, world.provider(&[]).await);
    for entry_point in EntryPoint::ALL {
        let owner = world.ecdsa();
        let config = Config { entryPoint: entry_point.address(), ..config([owner.factor()]) };
        let account = world.account(config).await;
        let operation = world.operation(&account, &payment(&world), &[&owner]).await;

        for sender in [nobody, token, program] {
            let sent = world.try_operation(&Operation { sender, ..operation.clone() }).await;
            assert!(matches!(sent, Err(Error::CannotAuthenticate(it)) if it == sender), "{sent:?}");
            let found = Account::at(&world.chain, sender).await;
            assert!(matches!(found, Err(Error::CannotAuthenticate(_))), "{found:?}");
        }
        let unsigned = Operation { signature: Bytes::new(), ..operation };
        expect_refused::<ProofErrors::MalformedSignature>(world.try_operation(&unsigned).await);
    }
}

#[tokio::test]
async fn each_operation_of_a_bundle_has_its_own_outcome() {
    let world = World::new().await;
    let (owner, validator, payee) = (world.ecdsa(), world.validator().await, world.address());
    let account = world.account(config([owner.factor(), validator.factor()])).await;
    account.cache_validators(&world.sender, &[&validator]).await.unwrap();
    let revoke = IProviderRegistry::removeValidatorCall { validator: validator.key.address() };
    world.send(validator.identity.provider, &revoke).await;
    let on_key = async |key: u64, call: Call, approver: &dyn Approver| {
        let options = Options { nonce_key: key.try_into().unwrap(), ..World::ample_gas() };
        let operation = account.build(&[call], &[approver], &options).await.unwrap();
        account.sign(operation, &[approver]).await.unwrap()
    };
    let revoked = on_key(1, call::transfer(payee, milli(1)), &validator).await;
    let failing =
        on_key(2, account.self_call(&IAccountSessions::revokeSessionCall { id: 9 }), &owner).await;
    let honest = on_key(3, call::transfer(payee, milli(2)), &owner).await;

    let outcomes = world.try_bundle(&[&revoked, &failing, &honest]).await.unwrap();

    let not_found = IAccountSessions::SessionNotFound { id: 9 }.abi_encode().into();
    let expected = [Execution::NotExecuted, Execution::Reverted(not_found), Execution::Executed];
    assert_eq!(Vec::from_iter(outcomes.iter().map(|it| it.execution.clone())), expected);
    let fees: U256 = outcomes.iter().map(|outcome| outcome.fee).sum();
    assert_eq!(world.worth(&account).await, ETHER - milli(2) - fees);
    assert_eq!(expect_refusal(world.try_bundle(&[&honest]).await).code.unwrap()[..4], *"AA25");
}

#[tokio::test]
async fn a_refusal_is_explained_for_an_account_that_its_own_bundle_deploys() {
    let world = World::new().await;
    let (owner, stranger) = (world.ecdsa(), world.ecdsa());
    let account = world.undeployed_account(config([owner.factor()])).await;
    let first = world.operation(&account, &payment(&world), &[&owner]).await;
    let next = Operation { nonce: U256::ONE, init_code: Bytes::new(), ..first.clone() };
    let next = account.sign(next, &[&stranger.at(Seat::Factor(0))]).await.unwrap();

    let refusal = expect_refusal(world.try_bundle(&[&first, &next]).await);

    assert_eq!((refusal.index, refusal.culprit), (1, Some(Seat::Factor(0))));
}

#[tokio::test]
async fn a_validator_left_in_flight_is_cleared_and_its_fee_stays_under_the_cap() {
    let world = World::new().await;
    let validator = world.validator().await;
    let account = world.undeployed_account(config([validator.factor()])).await;
    world.execute(&account, &payment(&world), &[&validator]).await;
    let usual = account.build(&payment(&world), &[&validator], &Options::default()).await.unwrap();
    let cap = usual.max_cost() * U256::from(3) / U256::from(4);
    world
        .self_call(&account, &IAccountProviders::setFeeCapCall { feeCap: cap.to() }, &[&validator])
        .await;

    let capped = account.build(&payment(&world), &[&validator], &Options::default()).await.unwrap();
    assert!(capped.max_cost() <= cap && capped.max_fee_per_gas < usual.max_fee_per_gas);
    let starved = account.sign(Operation { call_gas: 1, ..capped }, &[&validator]).await.unwrap();
    assert_ne!(world.try_operation(&starved).await.unwrap().execution, Execution::Executed);
    let stuck = world.try_execute(&account, &payment(&world), &[&validator]).await;
    expect_refused::<ApprovalErrors::ValidatorInFlight>(stuck);

    let payee = world.address();
    world.pay(&account, payee, milli(1), &[&validator]).await;
    assert_eq!(world.balance(payee).await, milli(1));
}

#[tokio::test]
async fn a_payment_that_leaves_nothing_for_its_fee_is_not_sent() {
    let world = World::new().await;
    let owner = world.ecdsa();
    let account = world.account(config([owner.factor()])).await;

    let everything = [call::transfer(world.address(), ETHER)];
    let result = account.execute(&world.sender, &everything, &[&owner]).await;

    assert!(matches!(result, Err(Error::Reverted(_))), "{result:?}");
    assert_eq!(world.worth(&account).await, ETHER);
}

#[tokio::test]
async fn a_call_that_needs_more_gas_than_it_uses_gets_it() {
    let Some(world) = World::on_devnet().await else { return };
    let (owner, key) = (world.ecdsa(), world.hook_key());
    let config = Config { hooks: vec![key.installation()], ..config([owner.factor()]) };
    let (account, hook) = (world.account(config).await, key.hook);
    let schedule = IAccountSettings::scheduleHookRemovalCall { hook };
    world.self_call(&account, &schedule, &[&owner, &key]).await;
    world.advance(DAY).await;

    world.self_call(&account, &IAccountSettings::uninstallHookCall { hook }, &[&owner, &key]).await;

    assert!(account.policy().await.unwrap().hooks.is_empty());
}

#[tokio::test]
async fn estimates_hold_for_the_software_verifier() {
    let Some(world) = World::without_p256().await else { return };
    let (passkey, payee) = (world.passkey(), world.address());
    let account = world.undeployed_account(config([passkey.factor()])).await;

    for _ in 0..3 {
        world.pay(&account, payee, milli(1), &[&passkey]).await;
    }

    assert_eq!(world.balance(payee).await, milli(3));
}

sol! {
    struct Asset { address token; uint256 amount; }
    struct Order { Asset give; Asset take; }

    /// As a wallet that follows ERC-7739 would be asked to sign it.
    struct TypedDataSign { Order contents; string name; string version; uint256 chainId; address verifyingContract; bytes32 salt; }
}

#[tokio::test]
async fn messages_are_signed_as_erc_7739_nests_them() {
    let world = World::new().await;
    let owner = world.ecdsa();
    let account = world.undeployed_account(config([owner.factor()])).await;
    let app = eip712_domain! { name: "Market", verifying_contract: world.address(), };
    let asset = Asset { token: world.address(), amount: U256::ONE };
    let order = Order { give: asset.clone(), take: asset };
    let (hash, hello) = (order.eip712_signing_hash(&app), eip191_hash_message("hello"));

    let typed = account.sign_typed_data(&app, &order, &[&owner]).await.unwrap();
    let personal = account.sign_message(b"hello", &[&owner]).await.unwrap();

    assert!(account.is_valid_signature(hash, &typed).await.unwrap());
    assert!(account.is_valid_signature(hello, &personal).await.unwrap());
    assert!(!account.is_valid_signature(hash, &personal).await.unwrap());
    let nested = TypedDataSign {
        contents: order,
        name: "Stile".into(),
        version: "1".into(),
        chainId: U256::from(world.chain.id()),
        verifyingContract: account.address(),
        salt: B256::ZERO,
    };
    let expected = owner.sign(nested.eip712_signing_hash(&app)).unwrap().as_erc2098();
    assert_eq!(typed[2..66], expected);
}

#[tokio::test]
async fn a_relayed_batch_needs_a_deployed_account_and_costs_it_no_fee() {
    let world = World::new().await;
    let (owner, deadline) = (world.passkey(), world.deadline().await);
    let account = world.undeployed_account(config([owner.factor()])).await;
    let early = account.sign_batch(&payment(&world), deadline, &[&owner]).await;
    assert!(matches!(early, Err(Error::NotDeployed(_))));
    account.deploy(&world.sender).await.unwrap();

    world.submit(account.sign_batch(&payment(&world), deadline, &[&owner]).await.unwrap()).await;

    assert_eq!(world.worth(&account).await, ETHER - milli(1));
}
