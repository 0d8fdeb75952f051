//! A factor, or a voucher, counts from the first second of its window to the last.

use stile_core::time::NEVER;
use stile_interface::{
    ApprovalErrors::OutsideWindow, IAccountSettings::addFirstFactorCall,
    PolicyErrors::InvalidWindow,
};
use stile_tests::prelude::*;

use crate::support::*;

/// Walks the clock over both ends of `window`, and tries each kind of message on each account.
async fn assert_count_within(
    world: &World,
    (first, last): (u64, u64),
    signers: &[(Account, Vec<&dyn Approver>)],
) {
    for time in [first - 1, first, last, last + 1] {
        world.advance_to(time).await;
        for (account, approvers) in signers {
            if (first..=last).contains(&time) {
                assert_approve_all(world, account, approvers).await;
                continue;
            }
            let outside = OutsideWindow { validAfter: first, validUntil: last };
            assert_untimely(try_paying(world, account, approvers).await, outside.clone());
            assert!(!accepts_message(world, account, approvers).await);
            assert_fails(try_relaying(world, account, approvers).await, outside);
        }
        assert_eq!(world.now().await, time);
    }
}

#[tokio::test]
async fn a_factor_of_any_kind_counts_in_exactly_its_window_under_either_entry_point() {
    let Some(world) = World::on_devnet().await else { return };
    let (first, last) = (world.now().await + 100, world.now().await + 200);
    let holders = one_of_each_kind(&world).await;
    let mut signers = Vec::new();
    for entry_point in EntryPoint::ALL {
        for holder in &holders {
            let limited = Factor { validAfter: first, validUntil: last, ..holder.factor.clone() };
            let config = config([limited, world.ecdsa().factor()]).caching(&[holder]);
            signers.push((world.account(config.under(entry_point)).await, vec![holder as _]));
        }
    }

    assert_count_within(&world, (first, last), &signers).await;
}

#[tokio::test]
async fn an_approval_counts_where_the_windows_of_its_factors_and_vouchers_overlap() {
    let Some(world) = World::on_devnet().await else { return };
    let (first, last) = (world.now().await + 100, world.now().await + 200);
    let (owner, second) = (world.ecdsa(), world.passkey());
    let voucher = ValidatorKey { expiry: last, ..world.validator().await };
    let wider = Factor { validAfter: first - 50, validUntil: last + 50, ..voucher.factor() };
    let ending = Factor { validUntil: last, ..second.factor() };
    let config = config([Factor { validAfter: first, ..owner.factor() }])
        .with_second([wider, ending, world.ecdsa().factor()])
        .caching(&[&voucher]);
    let mut signers = Vec::new();
    for entry_point in EntryPoint::ALL {
        let account = world.account(config.clone().under(entry_point)).await;
        signers.push((account.clone(), vec![&owner as &dyn Approver, &voucher]));
        signers.push((account, vec![&owner, &second]));
    }

    assert_count_within(&world, (first, last), &signers).await;
}

#[tokio::test]
async fn an_account_whose_only_owner_starts_later_is_time_locked() {
    let Some(world) = World::on_devnet().await else { return };
    for entry_point in EntryPoint::ALL {
        let (owner, opens) = (world.passkey(), world.deadline().await);
        let config = config([Factor { validAfter: opens, ..owner.factor() }]).under(entry_point);
        let account = world.undeployed_account(config).await;

        world.advance_to(opens - 1).await;
        let early = try_paying(&world, &account, &[&owner]).await;
        assert_untimely(early, OutsideWindow { validAfter: opens, validUntil: 0 });

        world.advance(1).await;
        assert_pays(&world, &account, &[&owner]).await;
    }
}

#[tokio::test]
async fn a_window_that_is_empty_or_beyond_40_bits_is_refused() {
    let world = World::new().await;
    let owner = world.ecdsa();
    let account = world.account(config([owner.factor()])).await;
    let add = async |after, until| {
        let factor = Factor { validAfter: after, validUntil: until, ..world.ecdsa().factor() };
        world.try_self_call(&account, &addFirstFactorCall { factor }, &[&owner]).await
    };

    for (after, until) in [(11, 10), (NEVER, 0), (0, NEVER), (0, (1 << 40) + 10), (u64::MAX, 0)] {
        let invalid = InvalidWindow { validAfter: after, validUntil: until };
        assert_reverted(add(after, until).await, invalid);
    }
    assert_eq!(add(10, 10).await.unwrap().execution, Execution::Executed);
}
