//! Batches by ERC-7821.

use stile_client::Result;
use stile_interface::{
    CallErrors::{MalformedCalldata, Unauthorized},
    IAccountProviders::{getFeeCapCall, setFeeCapCall},
    IAccountViews::supportsExecutionModeCall,
    IERC7821::{UnsupportedExecutionMode, executeCall},
};
use stile_tests::prelude::*;

use crate::support::*;

fn batch(calls: &[Call]) -> executeCall {
    executeCall { mode: B256::right_padding_from(&[1]), executionData: calls.abi_encode().into() }
}

async fn run(
    world: &World,
    account: &Account,
    owner: &EcdsaKey,
    call: &executeCall,
) -> Result<Outcome> {
    let edit = |it: &mut Operation| it.call_data = call.abi_encode().into();
    world.try_operation(&world.operation_with(account, &[], &[owner], edit).await).await
}

#[tokio::test]
async fn a_batch_runs_in_order_and_the_zero_address_stands_for_the_account() {
    let world = World::new().await;
    for entry_point in EntryPoint::ALL {
        let (owner, payee) = (world.ecdsa(), world.address());
        let account = world.account(config([owner.factor()]).under(entry_point)).await;
        let set = |cap| call::function(Address::ZERO, &setFeeCapCall { feeCap: cap });
        let call = batch(&[set(1), call::transfer(payee, amount()), set(2)]);

        run(&world, &account, &owner, &call).await.unwrap();

        assert_eq!(world.balance(payee).await, amount());
        assert_eq!(account.read(&getFeeCapCall {}).await.unwrap(), 2);
        assert!(account.read(&supportsExecutionModeCall { mode: call.mode }).await.unwrap());
    }
}

#[tokio::test]
async fn a_call_that_reverts_undoes_the_whole_batch() {
    let world = World::new().await;
    let (owner, payee) = (world.ecdsa(), world.address());
    let account = world.account(config([owner.factor()])).await;
    let failing = account.self_call(&IAccountViews::getOwnerAtIndexCall { index: U256::ONE });
    let call = batch(&[call::transfer(payee, amount()), failing]);

    let result = run(&world, &account, &owner, &call).await;

    assert_reverted(result, ApprovalErrors::OwnerNotFound { id: U256::ONE });
    assert_eq!(world.balance(payee).await, U256::ZERO);
}

#[tokio::test]
async fn every_other_mode_is_unsupported() {
    let world = World::new().await;
    let owner = world.ecdsa();
    let account = world.account(config([owner.factor()])).await;
    let modes: [(&str, &[u8]); 5] = [
        ("a single call", &[0]),
        ("a delegate call", &[0xff]),
        ("a batch that ignores failures", &[1, 1]),
        ("a batch with opData", &[1, 0, 0, 0, 0, 0, 0x78, 0x21, 0, 1]),
        ("a batch of batches", &[1, 0, 0, 0, 0, 0, 0x78, 0x21, 0, 2]),
    ];

    for (name, start) in modes {
        let mode = B256::right_padding_from(start);
        let call = executeCall { mode, ..batch(&payment(world.address())) };

        assert_reverted(
            run(&world, &account, &owner, &call).await,
            UnsupportedExecutionMode { mode },
        );
        assert!(!account.read(&supportsExecutionModeCall { mode }).await.unwrap(), "{name}");
    }
}

#[tokio::test]
async fn a_stranger_cannot_run_a_batch_and_a_truncated_one_is_malformed() {
    let world = World::new().await;
    let (owner, caller) = (world.ecdsa(), world.sender.address());
    let account = world.account(config([owner.factor()])).await;
    let whole = batch(&payment(caller));
    let executed = &whole.executionData;
    let cut = executeCall { executionData: executed.slice(..executed.len() - 1), ..whole.clone() };

    assert_fails(world.try_send(account.address(), &whole).await, Unauthorized { caller });
    let selector = executeCall::SELECTOR.into();
    assert_reverted(run(&world, &account, &owner, &cut).await, MalformedCalldata { selector });
}
