//! Estimating and sending operations, and reading how they ended.

use stile_tests::prelude::*;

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
async fn a_validator_left_in_flight_is_cleared_and_its_fee_stays_under_the_cap() {
    let world = World::new().await;
    let validator = world.validator().await;
    let account = world.undeployed_account(config([validator.factor()])).await;
    world.execute(&account, &payment(world.address()), &[&validator]).await;
    let usual =
        account.build(&payment(world.address()), &[&validator], &Options::default()).await.unwrap();
    let cap = usual.max_cost() * U256::from(3) / U256::from(4);
    world
        .self_call(&account, &IAccountProviders::setFeeCapCall { feeCap: cap.to() }, &[&validator])
        .await;

    let capped =
        account.build(&payment(world.address()), &[&validator], &Options::default()).await.unwrap();
    assert!(capped.max_cost() <= cap && capped.max_fee_per_gas < usual.max_fee_per_gas);
    let starved = account.sign(Operation { call_gas: 1, ..capped }, &[&validator]).await.unwrap();
    assert_ne!(world.try_operation(&starved).await.unwrap().execution, Execution::Executed);
    let stuck = world.try_execute(&account, &payment(world.address()), &[&validator]).await;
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
