//! Programs that have stopped, or that a chain never had.

use stile_client::release::Program;
use stile_tests::prelude::{PolicyErrors::NoCode, *};

use crate::{
    abi,
    support::{ICounterparty::forwardCall, Signers, counterparty, simulate_with_code},
};

/// While `stop` has stopped the programs ETH arrives, and a stranger can bring back all the rest.
async fn assert_account_outlives(world: &World, stop: impl AsyncFnOnce()) {
    let (passkey, second, hook) = (world.passkey(), world.ecdsa(), world.hook_key());
    let settings = Config { hooks: vec![hook.installation()], ..config([passkey.factor()]) };
    let (account, other) = (world.account(settings).await, counterparty(world).await);
    let add = IAccountSettings::addSecondFactorCall { factor: second.factor() };
    Signers::new(world, &account, &[&passkey, &hook]).set(&add).await;
    let pay = payment(world.address());
    let operation = world.operation(&account, &pay, &[&passkey, &second, &hook]).await;
    let (policy, worth) = (account.policy().await.unwrap(), world.worth(&account).await);

    stop().await;

    let bundle = Bundle::from(&operation).transaction(world.sender.address());
    let stopped = world.try_submit(bundle).await.unwrap_err().to_string();
    assert!(stopped.contains(REVERTED), "{stopped}");
    world.fund(account.address(), milli(1)).await;
    let forward = Transaction::call(other, &forwardCall { to: account.address() });
    world.submit(forward.value(milli(2))).await;
    assert_eq!(world.worth(&account).await, worth + milli(3));

    world.reactivate().await;
    assert_eq!(account.policy().await.unwrap(), policy);
    world.try_operation(&operation).await.unwrap();
    assert_eq!(world.balance(pay[0].target).await, pay[0].value);
}

#[tokio::test]
async fn an_account_outlives_the_expiry_of_its_programs() {
    let Some(world) = World::on_devnet().await else { return };

    assert_account_outlives(&world, async || world.advance(366 * DAY).await).await;
}

#[tokio::test]
async fn an_account_outlives_an_upgrade_of_stylus() {
    let Some(world) = World::on_devnet().await else { return };

    assert_account_outlives(&world, async || _ = world.devnet().bump_stylus_version()).await;
}

#[tokio::test]
async fn the_factory_leaves_no_uninitialised_proxy_where_a_program_is_missing() {
    let world = World::new().await;
    let (owners, nonce) = (vec![world.passkey().key()], U256::ZERO);
    let account = IAccountFactory::createAccountCall { owners, nonce }.abi_encode();
    let config = ProviderConfig { admin: world.address(), ..ProviderConfig::default() };
    let provider = IProviderFactory::createAuthProviderCall { config, nonce }.abi_encode();
    let cases = [
        (Program::Account, &account),
        (Program::AccountSetup, &account),
        (Program::AuthProvider, &provider),
    ];

    for (missing, data) in cases {
        let target = address_of(missing);
        let create = Transaction::new(world.deployment.factory, data.clone());
        let result = simulate_with_code(&world, Address::ZERO, &create, &[(target, &[])]).await;
        assert_fails(result, NoCode { target });
    }
}

#[tokio::test]
async fn no_call_of_an_account_succeeds_by_reaching_a_program_that_is_missing() {
    let world = World::new().await;
    let account = world.account(config([world.ecdsa().factor()])).await;
    let (address, entry_point) = (account.address(), account.entry_point().address());
    let freeze = IAccountRecovery::freezeCall {
        message: Freeze { nonce: 0, deadline: world.deadline().await },
        signature: Bytes::new(),
    };
    let add = IAccountSettings::addOwnerAddressCall { owner: world.address() };
    let validate = |operation| {
        let (hash, missing) = (world.seed(), U256::ZERO);
        IAccountCore::validateUserOpCall {
            userOp: operation,
            userOpHash: hash,
            missingAccountFunds: missing,
        }
        .abi_encode()
    };
    let wrapped = PackedUserOperation { callData: call::wrap(&[]), ..Default::default() };
    let by_session = PackedUserOperation { signature: [6].into(), ..wrapped.clone() };
    let mut cases = vec![
        (Program::AccountApprovals, freeze.abi_encode()),
        (Program::AccountPolicy, add.abi_encode()),
        (Program::AccountProviders, validate(wrapped)),
        (Program::AccountSessionOperations, validate(by_session)),
    ];
    for program in [
        Program::AccountMessages,
        Program::AccountRecovery,
        Program::AccountSessions,
        Program::AccountSettings,
        Program::AccountUpgrades,
        Program::AccountViews,
    ] {
        cases.extend(abi::of(program).functions().map(|it| (program, abi::sample(it))));
    }

    for (missing, data) in cases {
        let (target, call) = (address_of(missing), Transaction::new(address, data));
        let result = simulate_with_code(&world, entry_point, &call, &[(target, &[])]).await;
        assert_fails(result, NoCode { target });
    }
}

#[tokio::test]
async fn no_stake_is_sent_to_an_entry_point_that_is_missing() {
    let world = World::new().await;
    let (factory, target) = (world.deployment.factory, EntryPoint::V08.address());
    let admin = world.view(factory, &IAccountFactory::adminCall {}).await;
    let add = IAccountFactory::addStakeCall { entryPoint: target, unstakeDelaySec: 1 };

    let stake = Transaction::call(factory, &add);
    let result = simulate_with_code(&world, admin, &stake, &[(target, &[])]).await;

    assert_fails(result, NoCode { target });
}
