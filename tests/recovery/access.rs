//! Who reaches these programs at all.

use stile_core::factor::Kind;
use stile_interface::{
    CallErrors::{NotInitialized, Unauthorized, UnexpectedValue, UnknownFunction},
    IAccountRecovery::{rearmFreezeCall, setRecoveryDelaysCall},
    IAccountSessions::{grantSessionCall, revokeAllSessionsCall, revokeSessionCall},
    IAccountSettings::addSecondFactorCall,
    IAccountUpgrades::{cancelUpgradeCall, scheduleUpgradeCall, upgradeToAndCallCall},
    IApprovalsInternal::requirePolicyCall,
    IPolicyInternal::{applyChangeCall, rehearseCall},
    PolicyErrors::NoCode,
};

use crate::support::*;

#[tokio::test]
async fn a_stranger_changes_no_setting_and_runs_no_session_operation() {
    let world = World::new().await;
    let loan = Loan::new(&world).await;
    let (release, operation) = (world.deployment.account, loan.payment(milli(1), |_| {}).await);
    let (op, hash) = (operation.pack(), operation.hash());
    let session = terms(&world, world.ecdsa().factor(), world.address()).await;
    let calls = [
        setRecoveryDelaysCall { delays: DELAYS }.abi_encode(),
        rearmFreezeCall {}.abi_encode(),
        grantSessionCall { session }.abi_encode(),
        revokeSessionCall { id: loan.id }.abi_encode(),
        revokeAllSessionsCall {}.abi_encode(),
        upgradeToAndCallCall { newImplementation: release, data: Bytes::new() }.abi_encode(),
        scheduleUpgradeCall { newImplementation: release, data: Bytes::new() }.abi_encode(),
        cancelUpgradeCall {}.abi_encode(),
        IAccountCore::validateUserOpCall::new((op.clone(), hash, milli(1))).abi_encode(),
        IOperations::executeUserOpCall::new((op, hash)).abi_encode(),
    ];

    for data in calls {
        let attempt = world.try_submit(Transaction::new(loan.wallet.address(), data)).await;
        assert_fails(attempt, Unauthorized { caller: world.sender.address() });
    }
    loan.assert_paid(U256::ZERO).await;
}

#[tokio::test]
async fn not_even_the_full_policy_reaches_the_functions_that_check_no_caller() {
    let world = World::new().await;
    let (wallet, keys) = Wallet::hooked(&world).await;
    let change = Change { removeHooks: vec![keys.hook.hook], ..Change::default() };
    let calls = [
        wallet.self_call(&applyChangeCall { change: change.clone(), waited: true }),
        wallet.self_call(&rehearseCall::new((change, B256::ZERO, vec![]))),
        wallet.self_call(&requirePolicyCall::new((B256::ZERO, Bytes::new()))),
    ];

    for call in calls {
        let unknown = || UnknownFunction { selector: call.data[..4].try_into().unwrap() };
        let direct = Transaction::new(call.target, call.data.clone());
        assert_fails(world.try_submit(direct).await, unknown());
        assert_fails(
            wallet.relay(std::slice::from_ref(&call), &keys.both_hooked()).await,
            unknown(),
        );
    }
}

#[tokio::test]
async fn a_program_that_is_called_directly_takes_no_eth_and_has_no_account() {
    let world = World::new().await;
    let change = addition(Role::First, world.ecdsa().factor());
    let (hash, signature) = (B256::ZERO, Bytes::new());
    let check = IOperations::checkSignatureCall { hash, signature: signature.clone() };
    let calls = [
        (Program::AccountRecovery, rearmFreezeCall {}.abi_encode()),
        (Program::AccountApprovals, requirePolicyCall { digest: hash, signature }.abi_encode()),
        (Program::AccountPolicy, applyChangeCall { change, waited: true }.abi_encode()),
        (Program::AccountSessions, IAccountSessions::getSessionRangeCall {}.abi_encode()),
        (Program::AccountSessionOperations, check.abi_encode()),
        (Program::AccountUpgrades, cancelUpgradeCall {}.abi_encode()),
    ];

    for (program, data) in calls {
        let call = Transaction::new(address_of(program), data);
        assert_fails(world.try_submit(call.clone()).await, NotInitialized {});
        let value = U256::ONE;
        assert_fails(world.try_submit(call.value(value)).await, UnexpectedValue { value });
    }
}

#[tokio::test]
async fn a_factor_whose_contract_is_not_deployed_is_not_added() {
    let world = World::new().await;
    let ((wallet, keys), target) = (Wallet::usual(&world).await, world.address());
    let key = [target.as_slice(), &[0; 52]].concat();

    for kind in [Kind::Provider, Kind::Contract] {
        let attempt =
            wallet.set(&addSecondFactorCall { factor: kind.factor(&key) }, &keys.both()).await;
        assert_fails(attempt, NoCode { target });
    }
}

#[tokio::test]
async fn a_plain_transfer_enters_no_program_but_the_hot_one() {
    let Some(world) = World::on_devnet().await else { return };
    let loan = Loan::new(&world).await;
    let payment = [call::transfer(loan.payee, milli(1))];
    let operation = world.operation(&loan.wallet, &payment, &loan.keys.both()).await;
    let sender = world.sender.address();
    let bundle = Bundle::from(&operation).transaction(sender);

    let profile = world.devnet().profile(sender, bundle.to, bundle.data).unwrap();

    let is_entered = |program: &&Program| {
        profile.frames.iter().any(|frame| frame.code_address == address_of(**program))
    };
    assert_eq!(Vec::from_iter(Program::ALL.iter().filter(is_entered)), [&Program::Account]);
    loan.send(&operation).await.unwrap().executed().unwrap();
    loan.assert_paid(milli(1)).await;
}
