//! No signer counts twice, in one role or across the two.

use stile_interface::{
    ApprovalErrors::CountedTwice,
    IAccountSettings::{addFirstFactorCall, addSecondFactorCall},
    PolicyErrors::DuplicateFactor,
    ProofErrors::MalformedSignature,
};
use stile_tests::prelude::*;

use crate::support::*;

/// `one` and `other` each approve beside a spare key, but not together: as two owners, or as an
/// owner and a second factor.
async fn assert_count_as_one(
    world: &World,
    (one, its_factor): (&dyn Approver, Factor),
    other: &ValidatorKey,
    party: Address,
) {
    let (spare, second_spare) = (world.ecdsa(), world.ecdsa());
    let one_role = config([its_factor.clone(), other.factor(), spare.factor()]).needing(2, 0);
    let two_roles =
        config([its_factor, spare.factor()]).with_second([other.factor(), second_spare.factor()]);
    for config in [one_role, two_roles] {
        let account = world.account(config.caching(&[one, other])).await;

        assert_approve_nothing(world, &account, &[one, other], CountedTwice { party }).await;

        assert_pays(world, &account, &[&spare, other]).await;
    }
}

#[tokio::test]
async fn one_provider_cannot_vouch_for_two_factors_even_through_two_validators() {
    let world = World::new().await;
    let email = world.validator().await;
    let mut phone = colleague(&world, &email).await;
    phone.identity.name = world.seed();

    assert_count_as_one(&world, (&email, email.factor()), &phone, email.identity.provider).await;
}

#[tokio::test]
async fn one_key_cannot_vouch_for_two_providers() {
    let world = World::new().await;
    let here = world.validator().await;
    let key = here.key.address();
    let there = world.validator_at(world.provider(&[key]).await, here.key.clone()).await;

    assert_count_as_one(&world, (&here, here.factor()), &there, key).await;
}

#[tokio::test]
async fn one_key_cannot_sign_as_an_address_and_as_a_validator() {
    let world = World::new().await;
    let validator = world.validator().await;
    let key = &validator.key;

    assert_count_as_one(&world, (key, key.factor()), &validator, key.address()).await;
}

#[tokio::test]
async fn a_repeated_proof_of_any_kind_is_malformed() {
    let world = World::new().await;
    let owners = one_of_each_kind(&world).await;
    let config = config(factors(&owners)).needing(2, 0).caching(&approvers(&owners));
    let account = world.account(config).await;

    for owner in &owners {
        let operation = world.operation(&account, &payment(world.address()), &[owner, owner]).await;

        let length = U256::from(operation.signature.len());
        assert_rejected(world.try_operation(&operation).await, MalformedSignature { length });
    }
}

#[tokio::test]
async fn a_key_cannot_be_added_again_in_either_role_nor_under_other_pins_or_another_window() {
    let world = World::new().await;
    let (passkey, address) = (world.passkey(), world.ecdsa());
    let account = world.account(config([passkey.factor(), address.factor()])).await;

    for (factor, existing) in [
        (passkey.clone().unpinned().factor(), 0),
        (passkey.clone().pinned_to("other.example", &["https://other.example"]).factor(), 0),
        (Factor { validAfter: 1, ..address.factor() }, 1),
    ] {
        let as_first = account.self_call(&addFirstFactorCall { factor: factor.clone() });
        for call in [as_first, account.self_call(&addSecondFactorCall { factor })] {
            let result = world.try_execute(&account, &[call], &[&address]).await;

            assert_reverted(result, DuplicateFactor { existingId: existing });
        }
    }
}
