//! What thresholds become, and that they stay within reach.

use super::*;

fn thresholds(policy: Result<Policy>) -> Result<[u8; 3]> {
    policy.map(|Policy { thresholds: it, .. }| [it.first, it.second, it.guardians])
}

fn out_of_reach<T>(role: Role, threshold: u8) -> Result<T> {
    refused(ThresholdUnreachable { role: role as u8, threshold })
}

/// Two factors in each role, all of which must approve. Each one's address is its id + 1.
fn two_of_each() -> Policy {
    let all = Vec::from_iter((1..=6).map(owner));
    create([&all[..2], &all[2..4], &all[4..]], [2; 3]).unwrap()
}

fn without(ids: &[u8]) -> Change {
    removing(&Vec::from_iter(ids.iter().map(|&id| (id.into(), owner(id + 1)))))
}

#[test]
fn the_thresholds_of_first_and_second_factors_start_at_one() {
    assert_eq!(thresholds(Ok(lone_owner())), Ok([1, 0, 0]));
    let change = adding(Role::Second, [owner(2), owner(3)]);
    assert_eq!(thresholds(lone_owner().apply(&change)), Ok([1, 1, 0]));
}

#[test]
fn guardians_have_no_default_threshold() {
    let change = adding(Role::Guardian, [owner(2)]);

    assert_eq!(lone_owner().apply(&change), out_of_reach(Role::Guardian, 0));
}

#[test]
fn zero_keeps_a_threshold() {
    for (asked, expected) in
        [([1, 0, 0], [1, 2, 2]), ([0, 1, 0], [2, 1, 2]), ([0, 0, 1], [2, 2, 1])]
    {
        assert_eq!(thresholds(two_of_each().apply(&setting(asked))), Ok(expected));
    }
}

#[test]
fn a_threshold_goes_with_the_last_factor_of_its_role_except_the_owners() {
    assert_eq!(thresholds(two_of_each().apply(&without(&[2, 3]))), Ok([2, 0, 2]));
    assert_eq!(thresholds(two_of_each().apply(&without(&[4, 5]))), Ok([2, 2, 0]));
    assert_eq!(two_of_each().apply(&without(&[0, 1])), out_of_reach(Role::First, 1));
}

#[test]
fn no_threshold_exceeds_the_factors_of_its_role() {
    for role in Role::ALL {
        let raise = setting(Role::ALL.map(|it| if it == role { 3 } else { 0 }));
        assert_eq!(two_of_each().apply(&raise), out_of_reach(role, 3));
        assert_eq!(two_of_each().apply(&without(&[2 * role as u8])), out_of_reach(role, 2));
    }
    assert_eq!(lone_owner().apply(&setting([0, 1, 0])), out_of_reach(Role::Second, 1));
    assert_eq!(lone_owner().apply(&setting([0, 0, 1])), out_of_reach(Role::Guardian, 1));
}

#[test]
fn a_factor_that_expires_is_not_counted_and_one_that_starts_later_is() {
    let alone = |factor| thresholds(create([&[factor], &[], &[]], [0; 3]));

    assert_eq!(alone(during(0, NEVER - 1, owner(1))), out_of_reach(Role::First, 1));
    assert_eq!(alone(during(NEVER - 1, 0, owner(1))), Ok([1, 0, 0]));
}

#[test]
fn a_provider_gives_one_proof_across_first_and_second_factors() {
    let [email, phone, other] =
        [(1, 1), (1, 2), (2, 1)].map(|(provider, name)| identity(provider, 0, name).factor());
    let factors = [email, phone, other, owner(3)];
    let pick = |places: &[usize]| Vec::from_iter(places.iter().map(|&it| factors[it].clone()));
    let reach = |roles: [&[usize]; 3], thresholds| {
        create(roles.map(pick).each_ref().map(Vec::as_slice), thresholds).map(drop)
    };

    assert_eq!(reach([&[0, 1], &[], &[]], [1, 0, 0]), Ok(()));
    assert_eq!(reach([&[0, 1], &[], &[]], [2, 0, 0]), out_of_reach(Role::First, 2));
    assert_eq!(reach([&[0, 2, 1, 3], &[], &[]], [3, 0, 0]), Ok(()));
    assert_eq!(reach([&[0, 2, 1, 3], &[], &[]], [4, 0, 0]), out_of_reach(Role::First, 4));
    assert_eq!(reach([&[0], &[1], &[]], [1, 1, 0]), out_of_reach(Role::Second, 1));
    assert_eq!(reach([&[0], &[1, 3], &[]], [1, 1, 0]), Ok(()));
    assert_eq!(reach([&[0, 2], &[1], &[]], [1, 1, 0]), Ok(()));
    assert_eq!(reach([&[0, 2], &[1], &[]], [2, 1, 0]), out_of_reach(Role::Second, 1));
    assert_eq!(reach([&[0], &[], &[1]], [1, 0, 1]), Ok(()));
    assert_eq!(reach([&[3], &[], &[0, 1]], [1, 0, 2]), out_of_reach(Role::Guardian, 2));
}
