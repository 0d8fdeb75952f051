//! Provider factors: what a voucher binds, and how such a factor comes and goes.

use alloy_sol_types::{SolStruct, eip712_domain};
use stile_client::account::provider;
use stile_core::{approval::Message, time::NEVER, typed_data::Domain};
use stile_interface::{
    ApprovalErrors::OwnerNotFound,
    IAccountSettings::{addSecondFactorCall, removeFirstFactorCall, updateFirstFactorCall},
    PolicyErrors::{DuplicateFactor, NoCode},
    ProofErrors::{InvalidKey, InvalidSignature},
};
use stile_tests::prelude::*;

use crate::support::*;

fn named(validator: &ValidatorKey, name: B256) -> ValidatorKey {
    let mut named = validator.clone();
    named.identity.name = name;
    named
}

#[tokio::test]
async fn an_account_starts_with_an_email_and_swaps_it_for_a_phone_number_and_then_a_passkey() {
    let world = World::new().await;
    let validator = world.validator().await;
    for entry_point in EntryPoint::ALL {
        let email = named(&validator, provider::name("ada@example.com", world.seed()));
        let phone = named(&validator, provider::name("+15555550100", world.seed()));
        let passkey = world.passkey();
        let account = world.undeployed_account(vouched_by(&email).under(entry_point)).await;
        assert_pays(&world, &account, &[&email]).await;

        let swap = updateFirstFactorCall { id: 0, key: email.factor().key, factor: phone.factor() };
        world.self_call(&account, &swap, &[&email]).await;
        assert_approve_all(&world, &account, &[&phone]).await;
        let (gone, in_its_place) = (email.at(Seat::Factor(0)), email.at(Seat::Factor(1)));
        assert_approve_nothing(&world, &account, &[&gone], OwnerNotFound { id: U256::ZERO }).await;
        assert_approve_nothing(&world, &account, &[&in_its_place], InvalidSignature {}).await;

        let swap =
            updateFirstFactorCall { id: 1, key: phone.factor().key, factor: passkey.factor() };
        world.self_call(&account, &swap, &[&phone]).await;
        assert_approve_all(&world, &account, &[&passkey]).await;
        let (gone, in_its_place) = (phone.at(Seat::Factor(1)), phone.at(Seat::Factor(2)));
        assert_approve_nothing(&world, &account, &[&gone], OwnerNotFound { id: U256::ONE }).await;
        assert_approve_nothing(&world, &account, &[&in_its_place], InvalidSignature {}).await;
    }
}

#[tokio::test]
async fn a_voucher_binds_account_chain_provider_name_hash_and_expiry() {
    let world = World::new().await;
    let validator = world.validator().await;
    let account = world.account(vouched_by(&validator)).await;
    let operation = world.operation(&account, &payment(world.address()), &[&validator]).await;
    let (domain, message) = (account.domain(), operation.message());
    let mut elsewhere = validator.clone();
    elsewhere.identity.provider = world.address();

    for (signer, domain, message) in [
        (&validator, Domain { account: world.address(), ..domain }, message),
        (&validator, Domain { chain_id: 42_161, ..domain }, message),
        (&elsewhere, domain, message),
        (&named(&validator, world.seed()), domain, message),
        (&validator, domain, Message { hash: world.seed(), ..message }),
        (&ValidatorKey { expiry: 1, ..validator.clone() }, domain, message),
    ] {
        let proof = signer.prove(&domain, &message).unwrap();
        let Proof::Provider(mut proof) = proof else { panic!("{proof:?}") };
        proof.expiry = NEVER;
        let proofs = [(Seat::Factor(0), Proof::Provider(proof))];
        let signature = signature::compact(&message, &proofs).unwrap();

        let result = world.try_operation(&Operation { signature, ..operation.clone() }).await;

        assert_wrong(result, InvalidSignature {});
    }
    assert_eq!(world.try_operation(&operation).await.unwrap().execution, Execution::Executed);
}

#[tokio::test]
async fn a_voucher_is_plain_eip_712_data_and_its_proof_is_laid_out_as_documented() {
    let world = World::new().await;
    let (validator, expiry) = (world.validator().await, world.deadline().await);
    let account = world.account(vouched_by(&validator)).await;
    let operation = world.operation(&account, &payment(world.address()), &[&validator]).await;
    let domain = eip712_domain! {
        name: "Stile",
        version: "1",
        chain_id: world.chain.id(),
        verifying_contract: account.address(),
    };
    let (provider, name) = (validator.identity.provider, validator.identity.name);
    let voucher = Voucher { provider, name, hash: operation.hash(), expiry };
    let signed = validator.key.sign(voucher.eip712_signing_hash(&domain)).unwrap().as_erc2098();
    let signer = validator.key.address();
    let signature = [&[3, 0], signer.as_slice(), &expiry.to_be_bytes()[3..], &signed].concat();

    let outcome =
        world.try_operation(&Operation { signature: signature.into(), ..operation }).await;

    assert_eq!(outcome.unwrap().execution, Execution::Executed);
}

#[tokio::test]
async fn an_operation_whose_factor_was_removed_earlier_in_its_bundle_does_not_run() {
    let world = World::new().await;
    let (validator, owner, payee) = (world.validator().await, world.ecdsa(), world.address());
    let config = config([validator.factor(), owner.factor()]).caching(&[&validator]);
    let account = world.account(config).await;
    let remove = account.self_call(&removeFirstFactorCall { id: 0, key: validator.factor().key });
    let removal = world.operation(&account, &[remove], &[&owner]).await;
    let next = |it: &mut Operation| it.nonce = U256::ONE;
    let late = world.operation_with(&account, &payment(payee), &[&validator], next).await;

    let mut outcomes = world.try_bundle(&[&removal, &late]).await.unwrap();

    assert_reverted(Ok(outcomes.remove(1)), OwnerNotFound { id: U256::ZERO });
    assert_eq!(world.balance(payee).await, U256::ZERO);
}

#[tokio::test]
async fn a_provider_factor_needs_a_whole_key_a_deployed_provider_and_a_name_of_its_own() {
    let world = World::new().await;
    let (validator, owner) = (world.validator().await, world.ecdsa());
    let account = world.account(config([owner.factor(), validator.factor()])).await;
    let add = async |factor| {
        world.try_self_call(&account, &addSecondFactorCall { factor }, &[&owner]).await
    };
    let (mut nowhere, mut undeployed, mut repeated) =
        (validator.identity, validator.identity, validator.identity);
    nowhere.provider = Address::ZERO;
    undeployed.provider = world.address();
    repeated.default_validator = world.address();
    let short = Factor { key: validator.factor().key.slice(..71), ..validator.factor() };

    for factor in [short, nowhere.factor()] {
        assert_reverted(add(factor.clone()).await, InvalidKey { key: factor.key });
    }
    assert_reverted(add(undeployed.factor()).await, NoCode { target: undeployed.provider });
    assert_reverted(add(repeated.factor()).await, DuplicateFactor { existingId: 1 });
}
