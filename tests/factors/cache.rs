//! Each row of the `setValidator` table: as a direct call, and as the re-check of an operation.

use alloy_primitives::{LogData, aliases::U96};
use alloy_sol_types::SolEvent;
use stile_client::account::entry_point::IEntryPoint::UserOperationEvent;
use stile_interface::{
    ApprovalErrors::{InvalidSigner, OwnerNotFound, ValidatorInFlight, ValidatorNotCached},
    IAccountProviders::*,
};
use stile_tests::prelude::*;

use crate::support::*;

fn cached(it: &ValidatorKey) -> LogData {
    ValidatorCached { provider: it.identity.provider, validator: it.key.address() }
        .encode_log_data()
}

fn evicted(it: &ValidatorKey) -> LogData {
    let (provider, validator) = (it.identity.provider, it.key.address());
    ValidatorEvicted { provider, validator }.encode_log_data()
}

fn marked(it: &ValidatorKey, in_flight: bool) -> LogData {
    let (provider, validator) = (it.identity.provider, it.key.address());
    ValidatorMarked { provider, validator, inFlight: in_flight }.encode_log_data()
}

/// What `setValidator` returns to a stranger, and what it logs.
async fn refresh(world: &World, account: &Account, signer: &ValidatorKey) -> (u8, Vec<LogData>) {
    let returned = world.view(account.address(), &set_validator(signer)).await;
    let receipt = world.send(account.address(), &set_validator(signer)).await;
    (returned.to(), logs(&receipt, account.address()))
}

#[tokio::test]
async fn set_validator_leaves_the_default_validator_out_of_the_cache_and_returns_0() {
    let world = World::new().await;
    let default = default_validator(&world).await;
    let account = world.account(config([default.factor()])).await;

    assert_eq!(refresh(&world, &account, &default).await, (0, vec![]));
    assert_eq!(standing(&account, &default).await, Standing::Absent);
}

#[tokio::test]
async fn set_validator_keeps_a_cached_validator_and_returns_1() {
    let world = World::new().await;
    let validator = world.validator().await;
    let account = world.account(vouched_by(&validator)).await;

    assert_eq!(refresh(&world, &account, &validator).await, (1, vec![]));
    assert_eq!(standing(&account, &validator).await, Standing::Cached);
}

#[tokio::test]
async fn set_validator_caches_a_new_validator_and_returns_2() {
    let world = World::new().await;
    let validator = world.validator().await;
    let account = world.account(config([validator.factor()])).await;

    assert_eq!(refresh(&world, &account, &validator).await, (2, vec![cached(&validator)]));
    assert_eq!(standing(&account, &validator).await, Standing::Cached);
}

#[tokio::test]
async fn set_validator_evicts_a_revoked_validator_and_returns_3() {
    let world = World::new().await;
    let validator = world.validator().await;
    let account = world.account(vouched_by(&validator)).await;
    revoke(&world, &validator).await;

    assert_eq!(refresh(&world, &account, &validator).await, (3, vec![evicted(&validator)]));
    assert_eq!(standing(&account, &validator).await, Standing::Absent);
}

#[tokio::test]
async fn set_validator_reverts_for_a_signer_that_is_neither_valid_nor_cached() {
    let world = World::new().await;
    let validator = world.validator().await;
    let account = world.account(config([validator.factor()])).await;
    let stranger = set_validator(&impostor(&world, &validator));

    assert_fails(world.try_send(account.address(), &stranger).await, InvalidSigner {});

    // Zero is both the factor's "no default validator" and what an empty provider answers.
    revoke(&world, &validator).await;
    let zero = setValidatorCall { signer: Address::ZERO, ..stranger };
    assert_fails(world.try_send(account.address(), &zero).await, InvalidSigner {});
}

#[tokio::test]
async fn an_operation_by_the_default_validator_runs_and_leaves_the_cache_alone() {
    let world = World::new().await;
    let default = default_validator(&world).await;
    for entry_point in EntryPoint::ALL {
        let account = world.account(config([default.factor()]).under(entry_point)).await;

        let outcome = assert_pays(&world, &account, &[&default]).await;

        assert_eq!(logs(&outcome.receipt, account.address()), []);
        assert_eq!(standing(&account, &default).await, Standing::Absent);
    }
}

#[tokio::test]
async fn an_operation_by_a_cached_validator_runs_and_clears_its_own_mark() {
    let world = World::new().await;
    let validator = world.validator().await;
    for entry_point in EntryPoint::ALL {
        let account = world.account(vouched_by(&validator).under(entry_point)).await;

        for _ in 0..2 {
            let outcome = assert_pays(&world, &account, &[&validator]).await;

            let expected = [marked(&validator, true), marked(&validator, false)];
            assert_eq!(logs(&outcome.receipt, account.address()), expected);
            assert_eq!(standing(&account, &validator).await, Standing::Cached);
        }
    }
}

#[tokio::test]
async fn a_sponsored_operation_by_an_uncached_validator_caches_it_and_runs() {
    let world = World::new().await;
    let (validator, sponsor) = (world.validator().await, world.paymaster().await);
    for entry_point in EntryPoint::ALL {
        let config = config([validator.factor()]).trusting(&sponsor, SPONSOR).under(entry_point);
        let (account, payee) = (world.account(config).await, world.address());
        let sponsored = |it: &mut Operation| it.paymaster = Some(sponsor.clone());
        let operation =
            world.operation_with(&account, &payment(payee), &[&validator], sponsored).await;

        let outcome = world.try_operation(&operation).await.unwrap();

        assert_eq!(logs(&outcome.receipt, account.address()), [cached(&validator)]);
        assert_eq!(standing(&account, &validator).await, Standing::Cached);
        assert_eq!(world.balance(payee).await, amount());
        assert_eq!(world.worth(&account).await, ETHER - amount());
    }
}

#[tokio::test]
async fn an_operation_by_a_revoked_validator_evicts_it_and_stops_without_reverting() {
    let world = World::new().await;
    let validator = world.validator().await;
    revoke(&world, &validator).await;
    for entry_point in EntryPoint::ALL {
        let account = world.account(vouched_by(&validator).under(entry_point)).await;
        let payee = world.address();

        let outcome = world.try_execute(&account, &payment(payee), &[&validator]).await.unwrap();

        let stopped = OperationStopped { userOpHash: outcome.hash }.encode_log_data();
        let expected = [marked(&validator, true), evicted(&validator), stopped];
        assert_eq!(logs(&outcome.receipt, account.address()), expected);
        let ends = events::<UserOperationEvent>(outcome.receipt.logs(), entry_point.address());
        assert!(ends[0].success);
        assert_eq!(standing(&account, &validator).await, Standing::Absent);
        assert_eq!(world.balance(payee).await, U256::ZERO);
        assert_eq!(world.worth(&account).await, ETHER - outcome.fee);
    }
}

#[tokio::test]
async fn a_sponsored_operation_by_a_stranger_reverts_at_the_sponsors_cost() {
    let world = World::new().await;
    let (validator, sponsor) = (world.validator().await, world.paymaster().await);
    let stranger = impostor(&world, &validator);
    for entry_point in EntryPoint::ALL {
        let config = config([validator.factor()]).trusting(&sponsor, SPONSOR).under(entry_point);
        let (account, calls) = (world.account(config).await, payment(world.address()));
        let sponsored = |it: &mut Operation| it.paymaster = Some(sponsor.clone());
        let operation = world.operation_with(&account, &calls, &[&stranger], sponsored).await;

        assert_reverted(world.try_operation(&operation).await, InvalidSigner {});

        assert_eq!(standing(&account, &stranger).await, Standing::Absent);
        assert_eq!(world.worth(&account).await, ETHER);
    }
}

#[tokio::test]
async fn a_new_validator_signs_operations_only_once_it_is_cached_and_messages_at_once() {
    let world = World::new().await;
    let old = world.validator().await;
    let account = world.account(vouched_by(&old)).await;
    let new = colleague(&world, &old).await;

    let not_cached =
        ValidatorNotCached { provider: new.identity.provider, validator: new.key.address() };
    assert_wrong(try_paying(&world, &account, &[&new]).await, not_cached);
    assert!(accepts_message(&world, &account, &[&new]).await);
    try_relaying(&world, &account, &[&new]).await.unwrap();

    world.send(account.address(), &set_validator(&new)).await;
    assert_pays(&world, &account, &[&new]).await;
}

#[tokio::test]
async fn a_call_that_reverts_leaves_its_validator_in_flight_until_set_validator() {
    let world = World::new().await;
    let validator = world.validator().await;
    let account = world.account(vouched_by(&validator)).await;
    let overdraft = world.try_pay(&account, world.address(), ETHER, &[&validator]).await;
    assert_eq!(overdraft.unwrap().execution, Execution::Reverted(Bytes::new()));

    let (provider, address) = (validator.identity.provider, validator.key.address());
    let in_flight = ValidatorInFlight { provider, validator: address };
    assert_wrong(try_paying(&world, &account, &[&validator]).await, in_flight);

    assert_eq!(refresh(&world, &account, &validator).await, (1, vec![marked(&validator, false)]));
    assert_pays(&world, &account, &[&validator]).await;
}

#[tokio::test]
async fn the_cache_is_kept_and_counted_for_each_provider_apart() {
    let world = World::new().await;
    let (first, elsewhere) = (world.validator().await, world.validator().await);
    let second = colleague(&world, &first).await;
    let config = config([first.factor(), elsewhere.factor()]).caching(&[&first, &first, &second]);
    let account = world.account(config).await;
    let count = async |of: &ValidatorKey| -> u8 {
        let call = countCachedValidatorsCall { provider: of.identity.provider };
        world.view(account.address(), &call).await.to()
    };
    assert_eq!((count(&first).await, count(&elsewhere).await), (2, 0));

    let misplaced = ValidatorKey { key: first.key.clone(), ..elsewhere };
    assert_wrong(try_paying(&world, &account, &[&misplaced]).await, InvalidSigner {});

    revoke(&world, &first).await;
    world.send(account.address(), &set_validator(&first)).await;
    assert_eq!(count(&first).await, 1);
}

#[tokio::test]
async fn set_validator_refuses_an_id_that_is_not_a_provider_factors() {
    let world = World::new().await;
    let (validator, owner) = (world.validator().await, world.ecdsa());
    let account = world.account(config([validator.factor(), owner.factor()])).await;
    let with_id = async |id: u64| {
        let call = setValidatorCall { factorId: U96::from(id), ..set_validator(&validator) };
        world.try_send(account.address(), &call).await
    };

    assert_fails(with_id(1).await, NotAProviderFactor { id: U256::ONE });
    assert_fails(with_id(2).await, OwnerNotFound { id: U256::from(2) });
    // Cut to 32 bits, this would be factor 0.
    assert_fails(with_id(1 << 32).await, OwnerNotFound { id: U256::from(1u64 << 32) });
}
