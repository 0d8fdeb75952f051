//! How many of each role must approve.

use stile_interface::{
    ApprovalErrors::{SurplusProof, ThresholdNotMet},
    IAccountSettings::setThresholdsCall,
    ProofErrors::InvalidSignature,
};
use stile_tests::prelude::*;

use crate::support::*;

fn not_met(role: Role, proofs: u8, needed: u8) -> ThresholdNotMet {
    ThresholdNotMet { role: role as u8, proofs: U256::from(proofs), needed: U256::from(needed) }
}

#[tokio::test]
async fn any_kind_of_factor_fills_either_role() {
    let world = World::new().await;
    for entry_point in EntryPoint::ALL {
        let (firsts, mut seconds) =
            (one_of_each_kind(&world).await, one_of_each_kind(&world).await);
        seconds.reverse();
        for (first, second) in firsts.iter().zip(&seconds) {
            let config = config([first.factor.clone()]).with_second([second.factor.clone()]);
            let account = world.account(config.caching(&[first, second]).under(entry_point)).await;

            assert_approve_all(&world, &account, &[first, second]).await;

            assert_approve_nothing(&world, &account, &[first], not_met(Role::Second, 0, 1)).await;
            assert_approve_nothing(&world, &account, &[second], not_met(Role::First, 0, 1)).await;
        }
    }
}

#[tokio::test]
async fn a_first_factor_with_three_second_factors_needs_the_first_and_any_one_of_the_three() {
    let world = World::new().await;
    for entry_point in EntryPoint::ALL {
        let [first, seconds @ ..] = &one_of_each_kind(&world).await;
        let config = config([first.factor.clone()]).with_second(factors(seconds));
        let account = world.account(config.caching(&approvers(seconds)).under(entry_point)).await;

        for second in seconds {
            assert_pays(&world, &account, &[first, second]).await;
            assert_wrong(try_paying(&world, &account, &[second]).await, not_met(Role::First, 0, 1));
        }
        assert_wrong(try_paying(&world, &account, &[first]).await, not_met(Role::Second, 0, 1));

        let (role, proofs, needed) = (Role::Second as u8, U256::from(2), U256::ONE);
        let surplus = SurplusProof { role, proofs, needed };
        let two_seconds = try_paying(&world, &account, &[&seconds[0], &seconds[1]]).await;
        assert_rejected(two_seconds, surplus.clone());
        let with_first = try_paying(&world, &account, &[first, &seconds[0], &seconds[1]]).await;
        assert_rejected(with_first, surplus);
    }
}

#[tokio::test]
async fn two_of_three_owners_of_mixed_kinds_approve_and_no_single_one_does() {
    let world = World::new().await;
    for entry_point in EntryPoint::ALL {
        let [owners @ .., _] = &one_of_each_kind(&world).await;
        let config = config(factors(owners)).needing(2, 0).caching(&approvers(owners));
        let account = world.account(config.under(entry_point)).await;

        for (id, owner) in owners.iter().enumerate() {
            let next = (id + 1) % owners.len();
            assert_approve_all(&world, &account, &[owner, &owners[next]]).await;

            assert_approve_nothing(&world, &account, &[owner], not_met(Role::First, 1, 2)).await;
            let in_both_seats = owner.at(Seat::Factor(next as u32));
            let result = try_paying(&world, &account, &[owner, &in_both_seats]).await;
            assert_wrong(result, InvalidSignature {});
        }
    }
}

#[tokio::test]
async fn one_owner_does_not_pass_a_multisig_in_the_abi_form_either() {
    let world = World::new().await;
    let owners = one_of_each_kind(&world).await;
    let config = config(factors(&owners)).needing(2, 0).caching(&approvers(&owners));
    let account = world.account(config).await;

    for (id, owner) in (0..).zip(&owners) {
        let operation = world.operation(&account, &payment(world.address()), &[owner]).await;
        let proof = owner.prove(&account.domain(), &operation.message()).unwrap();
        let signature = signature::abi_form(id, &proof.signature_data());

        let result = world.try_operation(&Operation { signature, ..operation }).await;

        assert_wrong(result, not_met(Role::First, 1, 2));
    }
}

#[tokio::test]
async fn new_thresholds_hold_at_once_in_both_roles() {
    let world = World::new().await;
    let [a, b, c, d] = [(); 4].map(|()| world.ecdsa());
    let config = config([a.factor(), b.factor()]).with_second([c.factor(), d.factor()]);
    let account = world.account(config).await;
    let set = |first, second| setThresholdsCall {
        thresholds: Thresholds { first, second, guardians: 0 },
    };

    world.self_call(&account, &set(2, 0), &[&a, &c]).await;
    assert_approve_nothing(&world, &account, &[&a, &c], not_met(Role::First, 1, 2)).await;

    world.self_call(&account, &set(0, 2), &[&a, &b, &c]).await;
    assert_approve_nothing(&world, &account, &[&a, &b, &c], not_met(Role::Second, 1, 2)).await;

    world.self_call(&account, &set(1, 1), &[&a, &b, &c, &d]).await;
    assert_approve_all(&world, &account, &[&b, &d]).await;
}

#[tokio::test]
async fn a_guardian_stands_in_for_no_factor() {
    let world = World::new().await;
    let (owner, guardian) = (world.ecdsa(), world.ecdsa());
    let thresholds = Thresholds { guardians: 1, ..Thresholds::default() };
    let config =
        Config { guardians: vec![guardian.factor()], thresholds, ..config([owner.factor()]) };
    let account = world.account(config).await;

    let (role, proofs, needed) = (Role::Guardian as u8, U256::ONE, U256::ZERO);
    let surplus = SurplusProof { role, proofs, needed };
    assert_rejected(try_paying(&world, &account, &[&guardian]).await, surplus.clone());
    assert_fails(try_relaying(&world, &account, &[&guardian]).await, surplus);
    assert!(!accepts_message(&world, &account, &[&guardian]).await);
}
