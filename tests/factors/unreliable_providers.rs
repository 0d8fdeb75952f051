//! A provider that reverts, burns its gas or answers nonsense never makes a signer valid.

use stile_interface::ApprovalErrors::{InvalidSigner, ProviderUnavailable};
use stile_tests::prelude::*;

use crate::{
    mocks::{Fault, NO_ANSWER, mock, setFaultCall},
    support::*,
};

async fn unreliable_validator(world: &World) -> (Address, ValidatorKey) {
    let provider = mock(world, "Unreliable").await;
    (provider, world.validator_at(provider, world.ecdsa()).await)
}

#[tokio::test]
async fn any_contract_that_answers_get_validator_can_be_a_provider() {
    let world = World::new().await;
    let (_, validator) = unreliable_validator(&world).await;
    let account = world.account(config([validator.factor()])).await;

    world.send(account.address(), &set_validator(&validator)).await;

    assert_approve_all(&world, &account, &[&validator]).await;
}

#[tokio::test]
async fn a_provider_that_gives_no_answer_gets_nobody_cached_and_nothing_approved() {
    let world = World::new().await;
    let (provider, validator) = unreliable_validator(&world).await;
    let account = world.account(config([validator.factor()])).await;

    for next in NO_ANSWER {
        world.send(provider, &setFaultCall { next }).await;

        let result = world.try_send(account.address(), &set_validator(&validator)).await;
        assert_fails(result, ProviderUnavailable { provider });
        assert_approve_nothing(&world, &account, &[&validator], ProviderUnavailable { provider })
            .await;
    }
    assert_eq!(world.worth(&account).await, ETHER);
}

#[tokio::test]
async fn a_cached_validator_of_a_provider_that_gives_no_answer_runs_nothing_and_costs_one_fee() {
    let world = World::new().await;
    for next in NO_ANSWER {
        let (provider, validator) = unreliable_validator(&world).await;
        let account = world.account(vouched_by(&validator)).await;
        world.send(provider, &setFaultCall { next }).await;

        let first = try_paying(&world, &account, &[&validator]).await.unwrap();

        let fee = first.fee;
        assert_reverted(Ok(first), ProviderUnavailable { provider });
        let second = try_paying(&world, &account, &[&validator]).await;
        assert_wrong(second, ProviderUnavailable { provider });
        assert_eq!(world.worth(&account).await, ETHER - fee);

        // No answer is not a no: the validator is back when its provider is.
        assert_eq!(standing(&account, &validator).await, Standing::InFlight);
        world.send(provider, &setFaultCall { next: Fault::None }).await;
        world.send(account.address(), &set_validator(&validator)).await;
        assert_pays(&world, &account, &[&validator]).await;
    }
}

#[tokio::test]
async fn a_word_that_only_ends_in_the_signers_address_is_a_no() {
    let world = World::new().await;
    let (provider, validator) = unreliable_validator(&world).await;
    let account = world.account(vouched_by(&validator)).await;
    world.send(provider, &setFaultCall { next: Fault::Dirty }).await;

    let outcome = try_paying(&world, &account, &[&validator]).await.unwrap();

    assert_eq!(outcome.execution, Execution::NotExecuted);
    let result = world.try_send(account.address(), &set_validator(&validator)).await;
    assert_fails(result, InvalidSigner {});
    assert_approve_nothing(&world, &account, &[&validator], InvalidSigner {}).await;
    assert_eq!(world.worth(&account).await, ETHER - outcome.fee);
}

#[tokio::test]
async fn an_address_without_code_vouches_for_nobody() {
    let world = World::new().await;
    let (mut validator, provider) = (world.validator().await, world.address());
    validator.identity.provider = provider;
    let account = world.account(config([validator.factor()])).await;

    let result = world.try_send(account.address(), &set_validator(&validator)).await;

    assert_fails(result, ProviderUnavailable { provider });
    assert_approve_nothing(&world, &account, &[&validator], ProviderUnavailable { provider }).await;
}

#[tokio::test]
async fn starving_set_validator_of_gas_never_evicts_an_honest_validator() {
    let world = World::new().await;
    let validator = world.validator().await;
    let account = world.account(vouched_by(&validator)).await;
    let call = Transaction::call(account.address(), &set_validator(&validator));
    let enough = world.chain.estimate_gas(world.sender.address(), &call, None).await.unwrap();

    let mut answers = Vec::new();
    for gas in (enough / 2..enough).step_by(1_000).chain([enough]) {
        let result =
            world.chain.simulate(world.sender.address(), &call.clone().gas(gas), None).await;
        answers.extend(result.ok().map(|word| U256::from_be_slice(&word)));
    }

    answers.dedup();
    assert_eq!(answers, [U256::ONE]);
}
