//! What the client does for a provider's signer, and what it reports.

use stile_client::account::entry_point::IEntryPoint::UserOperationEvent;
use stile_interface::ApprovalErrors::InvalidSigner;
use stile_tests::prelude::*;

use crate::{mocks::mock, support::*};

/// Has the client pay, and counts the transactions that it sends for that.
async fn transactions_to_pay(world: &World, account: &Account, signer: &ValidatorKey) -> u64 {
    let sent = async || world.chain.nonce(world.sender.address()).await.unwrap();
    let (before, payee) = (sent().await, world.address());
    world.pay(account, payee, amount(), &[signer]).await;
    assert_eq!(world.balance(payee).await, amount());
    sent().await - before
}

#[tokio::test]
async fn the_client_calls_set_validator_first_only_for_a_signer_that_needs_it() {
    let world = World::new().await;
    for entry_point in EntryPoint::ALL {
        let default = default_validator(&world).await;
        let (seeded, new) = (colleague(&world, &default).await, colleague(&world, &default).await);
        let account = world.undeployed_account(vouched_by(&seeded).under(entry_point)).await;

        assert_eq!(transactions_to_pay(&world, &account, &seeded).await, 1);
        assert_eq!(transactions_to_pay(&world, &account, &default).await, 1);
        assert_eq!(transactions_to_pay(&world, &account, &new).await, 2);
        assert_eq!(transactions_to_pay(&world, &account, &new).await, 1);
    }
}

#[tokio::test]
async fn the_client_deploys_the_account_to_cache_a_signer_that_its_settings_lack() {
    let world = World::new().await;
    let validator = world.validator().await;
    let account = world.undeployed_account(config([validator.factor()])).await;

    assert_eq!(transactions_to_pay(&world, &account, &validator).await, 3);
}

#[tokio::test]
async fn the_client_sends_nothing_for_a_signer_that_the_provider_does_not_know() {
    let world = World::new().await;
    let validator = world.validator().await;
    let account = world.undeployed_account(config([validator.factor()])).await;
    let sent = world.chain.nonce(world.sender.address()).await.unwrap();
    let (calls, stranger) = (payment(world.address()), impostor(&world, &validator));

    let refusal = expect_refusal(account.execute(&world.sender, &calls, &[&stranger]).await);

    assert_eq!(refusal.reason, InvalidSigner {}.abi_encode());
    assert_eq!(refusal.culprit, Some(Seat::Factor(0)));
    assert_eq!(world.chain.nonce(world.sender.address()).await.unwrap(), sent);
}

#[tokio::test]
async fn the_client_reports_an_eviction_as_not_executed_although_the_entry_point_says_success() {
    let world = World::new().await;
    let validator = world.validator().await;
    revoke(&world, &validator).await;
    for entry_point in EntryPoint::ALL {
        let account = world.account(vouched_by(&validator).under(entry_point)).await;
        let calls = payment(world.address());

        let outcome = account.execute(&world.sender, &calls, &[&validator]).await.unwrap();

        let ends = events::<UserOperationEvent>(outcome.receipt.logs(), entry_point.address());
        assert!(ends[0].success);
        assert_eq!(outcome.execution, Execution::NotExecuted);
        let error = outcome.executed().unwrap_err();
        assert!(matches!(error, Error::NotExecuted { hash } if hash == ends[0].userOpHash));
        assert!(error.to_string().contains("not executed"), "{error}");
    }
}

#[tokio::test]
async fn the_client_tells_a_sender_that_cannot_authenticate_from_one_that_refuses() {
    let world = World::new().await;
    let (validator, no_account) = (world.validator().await, mock(&world, "CallsBack").await);
    let stranger = impostor(&world, &validator);
    for entry_point in EntryPoint::ALL {
        let account = world.account(vouched_by(&validator).under(entry_point)).await;
        let refused = world.operation(&account, &payment(world.address()), &[&stranger]).await;

        assert_wrong(world.try_operation(&refused).await, InvalidSigner {});
        for sender in [no_account, validator.identity.provider, validator.key.address()] {
            let sent = world.try_operation(&Operation { sender, ..refused.clone() }).await;
            assert!(matches!(sent, Err(Error::CannotAuthenticate(it)) if it == sender), "{sent:?}");
        }
    }
}
