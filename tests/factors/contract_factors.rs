//! Contract factors: a new scheme needs no change to the account.

use stile_core::{factor::Kind, webauthn::flags};
use stile_interface::{
    IAccountSettings::{addFirstFactorCall, addSecondFactorCall},
    PolicyErrors::{DuplicateFactor, NoCode},
    ProofErrors::{InvalidKey, InvalidSignature},
};
use stile_tests::prelude::*;

use crate::{
    mocks::{Fault, NO_ANSWER, keyless, mock, pair, setFaultCall},
    support::*,
};

#[tokio::test]
async fn the_passkey_validator_judges_a_factor_with_all_of_its_checks() {
    let world = World::new().await;
    let judged = |passkey| ContractKey::passkey(world.deployment.passkey_validator, passkey);
    let passkey = world.passkey();
    for entry_point in EntryPoint::ALL {
        let right = judged(passkey.clone());
        let account = world.account(config([right.factor()]).under(entry_point)).await;

        assert_approve_all(&world, &account, &[&right]).await;

        for wrong in [
            world.passkey(),
            passkey.clone().used_at("https://phishing.example"),
            passkey.clone().with_flags(flags::USER_PRESENT),
        ] {
            let wrong = judged(wrong);
            let seated = wrong.at(Seat::Factor(0));
            assert_approve_nothing(&world, &account, &[&seated], InvalidSignature {}).await;
        }
    }
}

#[tokio::test]
async fn an_account_takes_on_a_scheme_in_solidity_that_was_deployed_after_it() {
    let world = World::new().await;
    for entry_point in EntryPoint::ALL {
        let (owner, left, right) = (world.passkey(), world.ecdsa(), world.ecdsa());
        let account = world.account(config([owner.factor()]).under(entry_point)).await;
        let validator = mock(&world, "PairValidator").await;
        let both = pair(validator, [&left, &right], [&left, &right]);

        world.self_call(&account, &addSecondFactorCall { factor: both.factor() }, &[&owner]).await;

        assert_approve_all(&world, &account, &[&owner, &both]).await;
        let half = pair(validator, [&left, &right], [&left, &left]);
        assert_approve_nothing(&world, &account, &[&owner, &half], InvalidSignature {}).await;
    }
}

#[tokio::test]
async fn only_an_answer_of_exactly_one_zero_word_approves() {
    let world = World::new().await;
    let validator = mock(&world, "Unreliable").await;
    let key = keyless(validator);
    let account = world.account(config([key.factor()])).await;
    assert_approve_all(&world, &account, &[&key]).await;
    let before = world.worth(&account).await;

    for next in NO_ANSWER.into_iter().chain([Fault::Dirty]) {
        world.send(validator, &setFaultCall { next }).await;

        assert_approve_nothing(&world, &account, &[&key], InvalidSignature {}).await;
    }
    assert_eq!(world.worth(&account).await, before);
}

#[tokio::test]
async fn a_validator_without_code_approves_nothing_and_holds_up_no_other_owner() {
    let world = World::new().await;
    let (key, owner) = (keyless(world.address()), world.ecdsa());
    let account = world.account(config([key.factor(), owner.factor()])).await;

    assert_approve_nothing(&world, &account, &[&key], InvalidSignature {}).await;
    assert_approve_all(&world, &account, &[&owner]).await;
}

#[tokio::test]
async fn a_contract_factor_needs_a_deployed_validator_and_a_new_key_of_at_most_511_bytes() {
    let world = World::new().await;
    let (owner, validator) = (world.ecdsa(), mock(&world, "Unreliable").await);
    let account = world.account(config([owner.factor()])).await;
    let add = async |factor| {
        world.try_self_call(&account, &addFirstFactorCall { factor }, &[&owner]).await
    };
    let of_length =
        |length: usize| Kind::Contract.factor(&[validator.to_vec(), vec![7; length - 20]].concat());

    for factor in [Kind::Contract.factor(&[1; 19]), keyless(Address::ZERO).factor(), of_length(512)]
    {
        assert_reverted(add(factor.clone()).await, InvalidKey { key: factor.key });
    }
    let target = world.address();
    assert_reverted(add(keyless(target).factor()).await, NoCode { target });
    assert_eq!(add(of_length(511)).await.unwrap().execution, Execution::Executed);
    assert_eq!(account.policy().await.unwrap().members[1].factor(), of_length(511));
    assert_reverted(add(of_length(511)).await, DuplicateFactor { existingId: 1 });
}
