//! The fee cap and the named paymasters, which bind whatever a cached validator signs.

use alloy_sol_types::SolEvent;
use stile_interface::{
    ApprovalErrors::PaymasterNotNamed,
    CallErrors::Unauthorized,
    IAccountProviders::*,
    PolicyErrors::{InvalidAddress, UnknownTrust},
};
use stile_tests::prelude::*;

use crate::support::*;

#[tokio::test]
async fn the_cap_admits_a_fee_of_exactly_itself_and_counts_the_paymasters_gas() {
    let world = World::new().await;
    let (validator, owner) = (world.validator().await, world.ecdsa());
    let paymaster = world.paymaster().await;
    let config = config([validator.factor(), owner.factor()]).caching(&[&validator]);
    let account = world.account(config.trusting(&paymaster, NAMED)).await;
    let edit = |it: &mut Operation| (it.nonce, it.paymaster) = (nonce_on(1), Some(paymaster));
    let operation =
        world.operation_with(&account, &payment(world.address()), &[&validator], edit).await;
    let (fee, one_wei_less) = (operation.max_cost(), operation.max_cost() - U256::ONE);

    world.self_call(&account, &setFeeCapCall { feeCap: one_wei_less.to() }, &[&owner]).await;
    let result = world.try_operation(&operation).await;
    assert_rejected(result, FeeAboveCap { fee, feeCap: one_wei_less });

    world.self_call(&account, &setFeeCapCall { feeCap: fee.to() }, &[&owner]).await;
    assert_eq!(world.try_operation(&operation).await.unwrap().execution, Execution::Executed);
}

#[tokio::test]
async fn a_cap_of_zero_restores_the_default_of_five_thousandths() {
    let world = World::new().await;
    let owner = world.ecdsa();
    let account = world.account(Config { feeCap: 7, ..config([owner.factor()]) }).await;
    assert_eq!(account.read(&getFeeCapCall {}).await.unwrap(), 7);

    let outcome = world.self_call(&account, &setFeeCapCall { feeCap: 0 }, &[&owner]).await;

    let default = milli(5).to();
    assert_eq!(account.read(&getFeeCapCall {}).await.unwrap(), default);
    let event = FeeCapSet { feeCap: default }.encode_log_data();
    assert_eq!(logs(&outcome.receipt, account.address()), [event]);
}

#[tokio::test]
async fn signers_that_cannot_be_revoked_are_bound_by_neither_cap_nor_paymaster() {
    let world = World::new().await;
    let (default, owner) = (default_validator(&world).await, world.ecdsa());
    let unnamed = world.paymaster().await;
    let config = Config { feeCap: 1, ..config([default.factor(), owner.factor()]) };
    let account = world.account(config).await;

    for signer in [&default as &dyn Approver, &owner] {
        let (calls, payee) = (payment(world.address()), world.address());
        let edit = |it: &mut Operation| {
            it.call_data = call::wrap(&call::encode(&payment(payee)));
            it.paymaster = Some(unnamed.clone());
        };
        let operation = world.operation_with(&account, &calls, &[signer], edit).await;

        world.try_operation(&operation).await.unwrap();

        assert_eq!(world.balance(payee).await, amount());
    }
}

#[tokio::test]
async fn a_paymaster_serves_a_cached_validator_only_while_it_is_named() {
    let world = World::new().await;
    let (validator, paymaster) = (world.validator().await, world.paymaster().await.address);
    let account = world.account(vouched_by(&validator)).await;

    for trust in [NAMED, 0, SPONSOR] {
        let set = setPaymasterCall { paymaster, trust };
        let outcome = world.self_call(&account, &set, &[&validator]).await;
        let event = PaymasterSet { paymaster, trust }.encode_log_data();
        assert!(logs(&outcome.receipt, account.address()).contains(&event));
        assert_eq!(account.read(&getPaymasterTrustCall { paymaster }).await.unwrap(), trust);

        let paid_by = |it: &mut Operation| it.paymaster = Some(Paymaster::new(paymaster));
        let operation =
            world.operation_with(&account, &payment(world.address()), &[&validator], paid_by).await;
        let result = world.try_operation(&operation).await;
        if trust == 0 {
            assert_rejected(result, PaymasterNotNamed { paymaster });
        } else {
            assert_eq!(result.unwrap().execution, Execution::Executed);
        }
    }
}

#[tokio::test]
async fn only_the_account_sets_its_terms_and_only_to_known_values() {
    let world = World::new().await;
    let (owner, paymaster, caller) = (world.ecdsa(), world.address(), world.sender.address());
    let account = world.account(config([owner.factor()])).await;
    let name = async |paymaster, trust| {
        world.try_self_call(&account, &setPaymasterCall { paymaster, trust }, &[&owner]).await
    };

    let sponsor = setPaymasterCall { paymaster, trust: SPONSOR };
    assert_fails(world.try_send(account.address(), &sponsor).await, Unauthorized { caller });
    let cap = setFeeCapCall { feeCap: u128::MAX };
    assert_fails(world.try_send(account.address(), &cap).await, Unauthorized { caller });
    assert_reverted(name(paymaster, 3).await, UnknownTrust { trust: 3 });
    assert_reverted(name(Address::ZERO, NAMED).await, InvalidAddress { value: Address::ZERO });
}
