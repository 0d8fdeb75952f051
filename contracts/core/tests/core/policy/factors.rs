//! Adding and removing factors.

use stile_core::{
    approval::{Roster, Signers},
    factor::fingerprint,
    policy::Member,
};

use super::*;

#[test]
fn factors_take_ids_by_role_and_read_back_as_they_were_given() {
    let waived = Factor { waiveUserVerification: true, ..passkey(1, &[ORIGIN]) };
    let factors = [waived, during(5, 9, owner(1)), identity(2, 3, 4).factor(), contract(5, b"key")];

    let policy = create([&factors[..2], &factors[2..3], &factors[3..]], [0, 0, 1]).unwrap();

    let members = &policy.members;
    let seats = Vec::from_iter(members.iter().map(|it| (it.id, it.record.role as u8)));
    assert_eq!((seats, policy.next_id), (vec![(0, 0), (1, 0), (2, 1), (3, 2)], 4));
    assert_eq!(Vec::from_iter(members.iter().map(Member::factor)), factors);
    assert_eq!([2, 4].map(|id| members.record(id)), [Some(members[2].record), None]);
    assert_eq!(members.key(2, &members[2].record), factors[2].key.to_vec());
}

#[test]
fn a_factor_can_be_replaced_by_itself_and_gets_a_new_id() {
    let policy = create([&[owner(1), owner(2)], &[], &[]], [2, 0, 0]).unwrap();

    let change = Change { addFirst: vec![owner(1)], ..removing(&[(0, owner(1))]) };

    let members = policy.apply(&change).unwrap().members;
    let members = Vec::from_iter(members.iter().map(|it| (it.id, it.factor())));
    assert_eq!(members, [(1, owner(2)), (2, owner(1))]);
}

#[test]
fn a_removal_names_a_factor_by_its_id_and_its_key() {
    let remove = |id, factor| lone_owner().apply(&removing(&[(id, factor)]));

    assert_eq!(remove(1, owner(1)), refused(OwnerNotFound { id: uint(1) }));
    assert_eq!(remove(0, owner(2)), refused(KeyMismatch { id: 0, key: owner(2).key }));
}

#[test]
fn a_key_that_nobody_could_use_is_not_added() {
    let added = lone_owner().apply(&adding(Role::Second, [owner(0)]));

    assert_eq!(added, refused(InvalidKey { key: owner(0).key }));
}

/// Adds the two factors, in each order, to a policy that has id 0 already.
fn add_both(one: Factor, other: Factor) -> [Result; 2] {
    [(one.clone(), other.clone()), (other, one)].map(|(one, other)| {
        let change =
            Change { addFirst: vec![one], addGuardians: vec![other], ..setting([0, 0, 1]) };
        lone_owner().apply(&change).map(drop)
    })
}

#[test]
fn no_secret_or_identity_is_added_twice_in_any_role() {
    for (one, other) in [
        (owner(2), during(5, 0, owner(2))),
        (passkey(1, &[]), passkey(1, &[ORIGIN])),
        (passkey(1, &[]), passkey(-1, &[])),
        (contract(2, b"key"), contract(2, b"key")),
        (identity(2, 0, 1).factor(), identity(2, 3, 1).factor()),
        (identity(2, 4, 1).factor(), identity(3, 4, 2).factor()),
        (identity(2, 4, 1).factor(), owner(4)),
    ] {
        let duplicate = || refused(DuplicateFactor { existingId: 1 });
        assert_eq!(add_both(one.clone(), other), [duplicate(), duplicate()], "{one:?}");
    }
}

#[test]
fn factors_that_only_look_alike_are_both_added() {
    let as_contract = |factor: Factor| Kind::Contract.factor(&factor.key);
    let fingerprint = fingerprint(Kind::Passkey, &passkey(1, &[]).key);
    for (one, other) in [
        (passkey(1, &[ORIGIN]), passkey(2, &[ORIGIN])),
        (passkey(1, &[]), as_contract(passkey(1, &[]))),
        (passkey(1, &[]), Kind::Ecdsa.factor(&fingerprint[..])),
        (contract(2, b"key"), contract(2, b"other")),
        (contract(2, b""), owner(2)),
        (identity(2, 4, 1).factor(), identity(2, 4, 2).factor()),
        (identity(2, 0, 1).factor(), identity(3, 0, 1).factor()),
        (identity(2, 4, 1).factor(), as_contract(identity(2, 4, 1).factor())),
        (identity(2, 4, 1).factor(), owner(2)),
    ] {
        assert_eq!(add_both(one.clone(), other), [Ok(()), Ok(())], "{one:?}");
    }
}

#[test]
fn an_account_holds_32_factors_and_16_guardians_and_no_more() {
    let all = Vec::from_iter((1..=48).map(owner));
    let full = create([&all[..20], &all[20..30], &all[32..]], [0, 0, 1]).unwrap();
    let full = full.apply(&adding(Role::First, all[30..32].to_vec())).unwrap();

    for (role, limit) in Role::ALL.into_iter().zip([32, 32, 16]) {
        let expected = TooManyFactors { count: uint(limit + 1), limit: uint(limit) };
        assert_eq!(full.clone().apply(&adding(role, [owner(49)])), refused(expected));
    }
}

#[test]
fn the_last_id_is_65534() {
    let policy = Policy { next_id: 65_534, ..lone_owner() };

    let policy = policy.apply(&adding(Role::First, [owner(2)])).unwrap();

    assert_eq!(policy.members[1].id, 65_534);
    assert_eq!(policy.apply(&adding(Role::First, [owner(3)])), refused(IdsExhausted {}));
}

#[test]
fn the_usual_signers_are_the_oldest_passkeys_and_addresses_without_a_window() {
    let unusual = [
        during(5, 0, owner(1)),
        during(0, 9, owner(2)),
        identity(3, 0, 1).factor(),
        contract(4, b""),
    ];
    let first = [&unusual[..], &[passkey(1, &[]), owner(5), owner(6)]].concat();

    let policy = create([&first, &[owner(7), owner(8)], &[owner(9)]], [2, 1, 1]).unwrap();

    let passkey = (4, Kind::Passkey, fingerprint(Kind::Passkey, &first[4].key));
    let expected = [passkey, (5, Kind::Ecdsa, address(5)), (7, Kind::Ecdsa, address(7))];
    assert_eq!(policy.usual_signers(), Signers::digest(expected.into_iter()));
}

#[test]
fn there_are_no_usual_signers_if_either_threshold_needs_another_kind() {
    let (plain, other) = ([owner(1)], [contract(2, b"")]);
    for (first, second) in [(&plain, &other), (&other, &plain)] {
        let policy = create([first, second, &[]], [0; 3]).unwrap();
        assert_eq!(policy.usual_signers(), Signers([0; 20]));
    }
}
