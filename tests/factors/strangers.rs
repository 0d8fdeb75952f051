//! Somebody who was never a validator signs, and the account loses nothing.

use stile_interface::{
    ApprovalErrors::InvalidSigner, CallErrors::Unauthorized, IOperations::executeUserOpCall,
    ProofErrors::InvalidSignature,
};
use stile_tests::prelude::*;

use crate::support::*;

/// Mines a stranger's payment from an account with these settings, before and after it is deployed.
async fn assert_costs_nothing(
    world: &World,
    config: Config,
    validator: &ValidatorKey,
    paymaster: Option<&Paymaster>,
) {
    let stranger = impostor(world, validator);
    for entry_point in EntryPoint::ALL {
        let account = world.undeployed_account(config.clone().under(entry_point)).await;
        for _before_and_after_deployment in 0..2 {
            let calls = payment(stranger.key.address());
            let paid_by = |it: &mut Operation| it.paymaster = paymaster.cloned();
            let operation = world.operation_with(&account, &calls, &[&stranger], paid_by).await;

            assert_wrong(mine_refused(world, &[&operation]).await, InvalidSigner {});

            assert_eq!(world.worth(&account).await, ETHER);
            account.deploy(&world.sender).await.unwrap();
        }
    }
}

#[tokio::test]
async fn a_stranger_is_refused_while_the_cache_is_empty_and_there_is_no_sponsor() {
    let world = World::new().await;
    let validator = world.validator().await;

    assert_costs_nothing(&world, config([validator.factor()]), &validator, None).await;
}

#[tokio::test]
async fn a_stranger_is_refused_while_the_cache_is_empty_unless_the_sponsor_itself_pays() {
    let world = World::new().await;
    let sponsor = world.paymaster().await;
    let (named, unknown) = (world.paymaster().await, world.paymaster().await);

    for paymaster in [None, Some(&named), Some(&unknown)] {
        let validator = world.validator().await;
        let config =
            config([validator.factor()]).trusting(&sponsor, SPONSOR).trusting(&named, NAMED);

        assert_costs_nothing(&world, config, &validator, paymaster).await;
    }
}

#[tokio::test]
async fn not_even_the_sponsor_admits_a_stranger_once_a_validator_is_cached() {
    let world = World::new().await;
    let (validator, sponsor) = (world.validator().await, world.paymaster().await);
    let config = vouched_by(&validator).trusting(&sponsor, SPONSOR);

    assert_costs_nothing(&world, config, &validator, Some(&sponsor)).await;
}

#[tokio::test]
async fn a_stranger_cannot_sign_in_the_name_of_a_cached_or_a_default_validator() {
    let world = World::new().await;
    let (listed, default) = (world.validator().await, default_validator(&world).await);
    let account =
        world.account(config([listed.factor(), default.factor()]).caching(&[&listed])).await;

    for (id, validator) in (0..).zip([listed, default]) {
        let mut operation =
            world.operation(&account, &payment(world.address()), &[&validator]).await;
        let message = operation.message();
        let forged = impostor(&world, &validator).prove(&account.domain(), &message).unwrap();
        let Proof::Provider(mut forged) = forged else { panic!("{forged:?}") };
        forged.signer = validator.key.address();
        let proofs = [(Seat::Factor(id), Proof::Provider(forged))];
        operation.signature = signature::compact(&message, &proofs).unwrap();

        assert_wrong(mine_refused(&world, &[&operation]).await, InvalidSignature {});

        assert_eq!(world.worth(&account).await, ETHER);
    }
}

#[tokio::test]
async fn a_failed_ecrecover_matches_neither_an_address_nor_a_default_validator_of_zero() {
    let world = World::new().await;
    let (owner, validator, sponsor) =
        (world.ecdsa(), world.validator().await, world.paymaster().await);
    assert_eq!(validator.identity.default_validator, Address::ZERO);
    // The sponsor would let any signer through.
    let settings = config([owner.factor(), validator.factor()]).trusting(&sponsor, SPONSOR);
    let account = world.account(settings).await;
    let sponsored = |operation: &mut Operation| operation.paymaster = Some(sponsor);
    let calls = payment(world.address());
    let operation = world.operation_with(&account, &calls, &[&validator], sponsored).await;
    let unrecoverable = [0; 64];
    let as_address = [&[2, 0][..], &unrecoverable].concat();
    let as_validator = [&[3, 1], Address::ZERO.as_slice(), &[0xff; 5], &unrecoverable].concat();

    let forged =
        |signature: Vec<u8>| Operation { signature: signature.into(), ..operation.clone() };
    assert_wrong(world.try_operation(&forged(as_address)).await, InvalidSignature {});
    assert_wrong(world.try_operation(&forged(as_validator)).await, InvalidSigner {});
}

#[tokio::test]
async fn a_stranger_signs_no_message_and_no_batch_even_for_an_account_with_a_sponsor() {
    let world = World::new().await;
    let (validator, sponsor) = (world.validator().await, world.paymaster().await);
    let account = world.account(config([validator.factor()]).trusting(&sponsor, SPONSOR)).await;

    assert_approve_nothing(&world, &account, &[&impostor(&world, &validator)], InvalidSigner {})
        .await;

    assert_eq!(world.worth(&account).await, ETHER);
}

#[tokio::test]
async fn only_the_entry_point_calls_execute_user_op() {
    let world = World::new().await;
    let validator = world.validator().await;
    let account = world.account(vouched_by(&validator)).await;
    let operation = world.operation(&account, &payment(world.address()), &[&validator]).await;
    let call = executeUserOpCall { userOp: operation.pack(), userOpHash: operation.hash() };

    for caller in [world.address(), account.address(), EntryPoint::V08.address()] {
        let result = world.chain.call_from(caller, account.address(), &call).await;

        assert_fails(result, Unauthorized { caller });
    }
}
