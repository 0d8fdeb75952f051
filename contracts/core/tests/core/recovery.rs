//! Who may recover what, and who may stop them.

use stile_core::{
    approval::Quorum,
    header::Header,
    policy::Member,
    recovery::{
        FREEZE_DURATION, check_delays, check_scope, freezers, proposers, proposing_role, vetoers,
    },
    signature::{HookProof, Signature},
};
use stile_interface::{
    Hook,
    IAccountRecovery::{OutsideRecoverableRole, RecoveryIsOff},
    RecoveryDelays,
};

use crate::{
    approval::{by_address, signature},
    policy::{removing, setting},
    support::*,
};

/// One factor in each role, whose id is the role's number.
fn members() -> Vec<Member> {
    roster(&Role::ALL.map(|role| (role, owner(1 + role as u8))))
}

fn header() -> Header {
    Header { first_threshold: 2, second_threshold: 3, hook_count: 2, ..Header::default() }
}

fn signed(ids: &[u32], hooks: &[u8]) -> Signature<'static> {
    Signature {
        hooks: hooks.iter().map(|&index| HookProof { index, data: b"" }).collect(),
        ..signature(&Vec::from_iter(ids.iter().map(|&id| by_address(id, 1))))
    }
}

#[test]
fn each_delay_is_off_or_from_one_day_to_365() {
    for (delay, is_valid) in
        [(0, true), (86_399, false), (86_400, true), (31_536_000, true), (31_536_001, false)]
    {
        for role in Role::ALL {
            let mut it = RecoveryDelays::default();
            *role.pick([&mut it.byFirst, &mut it.bySecond, &mut it.byGuardians]) = delay;
            let expected = if is_valid { Ok(()) } else { refused(InvalidDelay { delay }) };
            assert_eq!(check_delays(it), expected);
        }
    }
}

#[test]
fn a_role_proposes_at_its_threshold_and_hooks_sign_with_the_second_factors() {
    let with_hooks = Quorum { second: 3, hooks: 0..2, ..Quorum::default() };
    let expected = [Quorum::of(Role::First, 2), with_hooks, Quorum::of(Role::Guardian, 4)];

    assert_eq!(Role::ALL.map(|role| proposers(role, &header(), 4)), expected.map(Some));
}

#[test]
fn a_role_with_nobody_in_it_proposes_nothing() {
    assert_eq!(Role::ALL.map(|role| proposers(role, &Header::default(), 0)), [None, None, None]);
    assert_eq!(proposing_role(2), Ok(Role::Guardian));
    assert_eq!(proposing_role(3), refused(RecoveryIsOff { role: 3 }));
}

#[test]
fn a_proposal_changes_neither_its_own_role_nor_the_guardians_and_hooks_count_as_second() {
    let touching = |role: Role| {
        vec![
            adding(role, [owner(9)]),
            removing(&[(role as u32, owner(9))]),
            setting(Role::ALL.map(|it| u8::from(it == role))),
        ]
    };
    let mut changes = Role::ALL.map(touching);
    changes[1].push(Change { removeHooks: vec![address(9)], ..Change::default() });
    changes[1].push(Change { addHooks: vec![Hook::default()], ..Change::default() });
    let allowed = [[false, true, false], [true, false, false], [true, true, false]];

    for (proposer, allowed) in Role::ALL.into_iter().zip(allowed) {
        for (changes, is_allowed) in changes.iter().zip(allowed) {
            let outside = OutsideRecoverableRole { role: proposer as u8 };
            let expected = if is_allowed { Ok(()) } else { refused(outside) };
            for change in changes {
                assert_eq!(check_scope(proposer, change, &members()), expected, "{change:?}");
            }
        }
    }
}

#[test]
fn one_factor_or_hook_of_the_role_being_changed_vetoes_alone() {
    let vetoers = |proposer, signature| vetoers(proposer, &signature, &header(), &members());

    assert_eq!(vetoers(Role::First, signed(&[1], &[])), Quorum::of(Role::Second, 1));
    assert_eq!(
        vetoers(Role::First, signed(&[], &[1])),
        Quorum { hooks: 1..2, ..Quorum::default() }
    );
    assert_eq!(vetoers(Role::Second, signed(&[0], &[])), Quorum::of(Role::First, 1));
}

#[test]
fn any_other_veto_needs_the_full_policy() {
    for (proposer, signature) in [
        (Role::First, signed(&[0], &[])),
        (Role::First, signed(&[2], &[])),
        (Role::First, signed(&[9], &[])),
        (Role::First, signed(&[], &[2])),
        (Role::First, signed(&[], &[3])),
        (Role::First, signed(&[1], &[0])),
        (Role::Second, signed(&[1], &[])),
        (Role::Second, signed(&[], &[0])),
        (Role::Second, signed(&[0, 1], &[])),
        (Role::Guardian, signed(&[0], &[])),
        (Role::Guardian, signed(&[1], &[])),
        (Role::Guardian, signed(&[], &[0])),
    ] {
        let quorum = vetoers(proposer, &signature, &header(), &members());
        assert_eq!(quorum, header().quorum(), "{proposer:?}, {signature:?}");
    }
}

#[test]
fn any_one_factor_or_guardian_freezes_for_a_week_and_a_hook_cannot() {
    for role in Role::ALL {
        assert_eq!(freezers(&signed(&[role as u32], &[]), &members()), Quorum::of(role, 1));
    }
    assert_eq!(freezers(&signed(&[], &[0]), &members()), Quorum::of(Role::First, 1));
    assert_eq!(FREEZE_DURATION, 604_800);
}
