//! Who may call what.

use stile_client::{release::Program, revert::describe};
use stile_core::{Revert, code};
use stile_tests::prelude::{CallErrors::*, *};

use crate::{abi, support::Signers};

/// Anyone may call these: a signature, the provider or the clock decides, and is tested with each.
const OPEN: [&str; 7] = [
    "executeSigned",
    "finishRecovery",
    "freeze",
    "proposeRecovery",
    "setValidator",
    "unfreeze",
    "vetoRecovery",
];

/// The programs that run only on a proxy's storage.
fn implementations() -> impl Iterator<Item = Program> {
    use Program::{AccountFactory, Crypto2faHook, P256Verifier, PasskeyValidator};
    let alone = [AccountFactory, Crypto2faHook, P256Verifier, PasskeyValidator];
    Program::ALL.iter().copied().filter(move |program| !alone.contains(program))
}

#[tokio::test]
async fn no_stranger_owner_factory_or_other_entry_point_can_change_an_account() {
    let world = World::new().await;
    let interface = abi::of(Program::Account);
    for [own, other] in [EntryPoint::ALL, [EntryPoint::V08, EntryPoint::V07]] {
        let owner = world.ecdsa();
        let settings = Config { entryPoint: own.address(), ..config([owner.factor()]) };
        let account = world.account(settings).await.address();
        let callers = [world.address(), owner.address(), world.deployment.factory, other.address()];

        for function in interface.functions().filter(|it| abi::changes_state(it)) {
            let (name, call) =
                (function.name.as_str(), Transaction::new(account, abi::sample(function)));
            for caller in callers {
                let error = world.chain.simulate(caller, &call, None).await.expect_err(name);
                let expected: Revert = match name {
                    "initialize" => AlreadyInitialized {}.into(),
                    _ => Unauthorized { caller }.into(),
                };
                let is_turned_away = error.revert_data() == Some(&expected.0.into());
                assert_eq!(is_turned_away, !OPEN.contains(&name), "{name}: {error}");
            }
        }
    }
}

#[tokio::test]
async fn not_even_the_account_may_validate_run_an_operation_or_initialise_again() {
    let world = World::new().await;
    let owner = world.ecdsa();
    let account = world.account(config([owner.factor()])).await;
    let (signers, caller) = (Signers::new(&world, &account, &[&owner]), account.address());
    let operation = world.operation(&account, &[], &[&owner]).await;
    let (packed, hash) = (operation.pack(), operation.hash());

    let execute = IOperations::executeUserOpCall { userOp: packed.clone(), userOpHash: hash };
    assert_fails(signers.try_set(&execute).await, Unauthorized { caller });
    let validate = IAccountCore::validateUserOpCall {
        userOp: packed,
        userOpHash: hash,
        missingAccountFunds: milli(1),
    };
    assert_fails(signers.try_set(&validate).await, Unauthorized { caller });
    let initialize = IAccountSetup::initializeCall { config: config([world.ecdsa().factor()]) };
    assert_fails(signers.try_set(&initialize).await, AlreadyInitialized {});
}

#[tokio::test]
async fn the_internal_interfaces_cannot_be_reached_through_an_account() {
    let world = World::new().await;
    let owner = world.ecdsa();
    let account = world.account(config([owner.factor()])).await;
    let internal = [Program::AccountPolicy, Program::AccountApprovals].map(abi::of);
    let functions = Vec::from_iter(internal.iter().flat_map(|abi| abi.functions()));
    assert!(functions.iter().any(|it| it.selector() == IPolicyInternal::applyChangeCall::SELECTOR));

    for function in functions {
        let (data, unknown) =
            (abi::sample(function), UnknownFunction { selector: function.selector() });
        let direct = Transaction::new(account.address(), data.clone());
        assert_fails(world.try_submit(direct).await, unknown.clone());

        let by_itself =
            Call { target: account.address(), value: U256::ZERO, data: data.clone().into() };
        for call_data in [data.into(), call::encode(&[by_itself])] {
            let edit = |operation: &mut Operation| operation.call_data = call_data;
            let operation = world.operation_with(&account, &[], &[&owner], edit).await;
            let result = world.try_operation(&operation).await.and_then(Outcome::executed);
            assert_fails(result, unknown.clone());
        }
    }
}

#[tokio::test]
async fn wrapping_an_internal_call_in_execute_user_op_does_not_reach_it_either() {
    let world = World::new().await;
    let owner = world.ecdsa();
    let account = world.account(config([owner.factor()])).await;
    let change = Change { addFirst: vec![world.ecdsa().factor()], ..Change::default() };
    let apply = IPolicyInternal::applyChangeCall { change, waited: true }.abi_encode();

    let edit = |operation: &mut Operation| operation.call_data = call::wrap(&apply);
    let operation = world.operation_with(&account, &[], &[&owner], edit).await;
    let result = world.try_operation(&operation).await.and_then(Outcome::executed);

    let selector = IPolicyInternal::applyChangeCall::SELECTOR.into();
    assert_fails(result, UnknownFunction { selector });
}

#[tokio::test]
async fn no_implementation_can_be_initialised_or_changed_by_calling_it_directly() {
    let world = World::new().await;
    for program in implementations() {
        let (interface, address) = (abi::of(program), address_of(program));
        for function in interface.functions().filter(|it| abi::changes_state(it)) {
            let call = Transaction::new(address, abi::sample(function));
            for caller in [world.address(), EntryPoint::V07.address()] {
                let error =
                    world.chain.simulate(caller, &call, None).await.expect_err(&function.name);

                let expected: Revert = match (program, function.name.as_str()) {
                    (_, "initialize") => AlreadyInitialized {}.into(),
                    (Program::AuthProvider, _) => Unauthorized { caller }.into(),
                    _ => NotInitialized {}.into(),
                };
                let actual = error.revert_data().map(|data| describe(data));
                assert_eq!(actual, Some(describe(&expected.0)), "{program}: {}", function.name);
            }
        }
    }
}

#[tokio::test]
async fn a_proxy_that_was_not_set_up_obeys_nobody() {
    let world = World::new().await;
    let proxy = code::Proxy::new(world.deployment.account, &[], U256::ZERO);
    let proxy = world.deploy_code(&proxy.init_code).await;
    world.fund(proxy, milli(1)).await;
    let drain = Transaction::new(proxy, call::encode(&[call::transfer(world.address(), milli(1))]));

    let result = world.chain.simulate(EntryPoint::V07.address(), &drain, None).await;

    assert_fails(result, NotInitialized {});
}
