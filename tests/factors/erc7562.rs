//! Validation obeys ERC-7562 whoever signs, and the trace notices when it does not.

use stile_devnet::Entity;
use stile_tests::prelude::*;

use crate::{
    mocks::{keyless, mock, pair},
    support::*,
};

/// Traces the operation that deploys the account and the one after it, under each EntryPoint.
async fn assert_clean(
    world: &World,
    config: Config,
    approvers: &[&dyn Approver],
    paymaster: Option<&Paymaster>,
) {
    for entry_point in EntryPoint::ALL {
        let account = world.undeployed_account(config.clone().under(entry_point)).await;
        for is_deploying in [true, false] {
            let paid_by = |it: &mut Operation| it.paymaster = paymaster.cloned();
            let calls = payment(world.address());
            let operation = world.operation_with(&account, &calls, approvers, paid_by).await;
            assert_eq!(!operation.init_code.is_empty(), is_deploying);

            world.assert_clean_validation(&operation);

            world.try_operation(&operation).await.unwrap().executed().unwrap();
        }
    }
}

#[tokio::test]
async fn validation_is_clean_for_each_kind_of_factor_alone() {
    let Some(world) = World::on_devnet().await else { return };
    for owner in &one_of_each_kind(&world).await {
        let config = config([owner.factor.clone()]).caching(&[owner]);

        assert_clean(&world, config, &[owner], None).await;
    }
}

#[tokio::test]
async fn validation_is_clean_for_every_kind_as_a_second_factor_beside_a_window_and_a_hook() {
    let Some(world) = World::on_devnet().await else { return };
    let (owner, hook, seconds) = (world.ecdsa(), world.hook_key(), one_of_each_kind(&world).await);
    let all = [approvers(&seconds), vec![&owner, &hook]].concat();
    let config = config([Factor { validAfter: world.now().await, ..owner.factor() }]);
    let config = config.with_second(factors(&seconds)).needing(1, 4).caching(&all);

    assert_clean(&world, Config { hooks: vec![hook.installation()], ..config }, &all, None).await;
}

#[tokio::test]
async fn validation_is_clean_for_a_default_validator_a_sponsored_one_and_a_scheme_in_solidity() {
    let Some(world) = World::on_devnet().await else { return };
    let (default, uncached) = (default_validator(&world).await, world.validator().await);
    let (sponsor, keys) = (world.paymaster().await, [world.ecdsa(), world.ecdsa()]);
    let both = pair(mock(&world, "PairValidator").await, keys.each_ref(), keys.each_ref());
    let sponsored = config([uncached.factor()]).trusting(&sponsor, SPONSOR);

    assert_clean(&world, config([default.factor()]), &[&default], None).await;
    assert_clean(&world, sponsored, &[&uncached], Some(&sponsor)).await;
    assert_clean(&world, config([both.factor()]), &[&both], None).await;
}

#[tokio::test]
async fn the_trace_catches_a_validator_that_reads_the_clock_or_its_own_storage() {
    let Some(world) = World::on_devnet().await else { return };
    for (contract, rule) in [("ClockValidator", "OP-011"), ("Unreliable", "STO-033")] {
        let key = keyless(mock(&world, contract).await);
        let account = world.account(config([key.factor()])).await;
        let operation = world.operation(&account, &payment(world.address()), &[&key]).await;

        let report = world.trace(&operation);

        let broken = Vec::from_iter(report.violations.iter().map(|it| (it.entity, &*it.rule)));
        assert!(report.success);
        assert_eq!(broken, [(Entity::Account, rule)]);
    }
}
