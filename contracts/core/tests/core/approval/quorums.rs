//! Thresholds, hooks and windows.

use stile_core::signature::HookProof;

use super::*;

/// Ids 0 to 2 are owners, 3 and 4 second factors and 5 a guardian. Each one's address is its id + 1.
fn members() -> Vec<Member> {
    let roles = [0, 0, 0, 1, 1, 2].map(|role| Role::ALL[role]);
    roster(&Vec::from_iter(roles.into_iter().zip((1..).map(owner))))
}

fn by(ids: &[u8]) -> Vec<Proof<'static>> {
    ids.iter().map(|&id| by_address(id.into(), id + 1)).collect()
}

fn two_and_one() -> Quorum {
    Quorum { first: 2, second: 1, ..Quorum::default() }
}

#[test]
fn any_factors_that_meet_each_threshold_approve() {
    for ids in [[0, 1, 3], [0, 2, 4], [1, 2, 3]] {
        assert_eq!(verdict(&two_and_one(), &members(), &by(&ids)), Ok(()));
    }
    for (role, id) in Role::ALL.into_iter().zip([0, 3, 5]) {
        assert_eq!(verdict(&Quorum::of(role, 1), &members(), &by(&[id])), Ok(()));
    }
}

#[test]
fn a_proof_too_few_is_a_refusal() {
    for (ids, role, proofs, needed) in [(&[0, 3][..], 0, 1, 2), (&[0, 1], 1, 0, 1), (&[], 0, 0, 2)]
    {
        let expected = ThresholdNotMet { role, proofs: uint(proofs), needed: uint(needed) };
        assert_eq!(verdict(&two_and_one(), &members(), &by(ids)), refused(expected));
    }
}

#[test]
fn a_proof_too_many_is_an_error() {
    for (ids, role, needed) in
        [(&[0, 1, 2][..], 0, 2), (&[0, 1, 3, 4], 1, 1), (&[0, 1, 3, 5], 2, 0)]
    {
        let expected = SurplusProof { role, proofs: uint(needed + 1), needed: uint(needed) };
        assert_eq!(judge(&two_and_one(), &members(), &signature(&by(ids))), refused(expected));
    }
}

#[test]
fn a_proof_for_an_unknown_id_spoils_a_signature_that_is_otherwise_enough() {
    for evidence in [by_address(9, 1).evidence, Evidence::Contract(b""), Evidence::Untyped(b"")] {
        let proofs = [by_address(0, 1), Proof { id: 9, evidence }];

        let verdict = verdict(&Quorum::of(Role::First, 1), &members(), &proofs);

        assert_eq!(verdict, refused(OwnerNotFound { id: uint(9) }));
    }
}

#[test]
fn no_provider_and_no_key_counts_twice() {
    let keys = [identity(10, 0, 1), identity(10, 0, 2), identity(11, 0, 1)];
    let mut factors = keys.map(|key| (Role::First, key.factor())).to_vec();
    factors.push((Role::First, owner(1)));
    let vouch = |id: u32, signer| Proof {
        id,
        evidence: Evidence::Provider(voucher(&keys[id as usize], signer, HASH, 50)),
    };
    let twice = |party| refused(CountedTwice { party: address(party) });
    for (proofs, expected) in [
        (vec![vouch(0, 2), vouch(2, 3), by_address(3, 1)], Ok(())),
        (vec![vouch(0, 2), vouch(1, 3)], twice(10)),
        (vec![vouch(0, 2), vouch(2, 2)], twice(2)),
        (vec![vouch(0, 1), vouch(2, 3), by_address(3, 1)], twice(1)),
    ] {
        let quorum = Quorum::of(Role::First, proofs.len() as u8);
        assert_eq!(verdict(&quorum, &roster(&factors), &proofs), expected);
    }
}

#[test]
fn an_approval_counts_where_the_windows_of_its_factors_and_vouchers_overlap() {
    let key = identity(10, 0, 1);
    let roster = roster(&[
        (Role::First, during(20, 90, owner(1))),
        (Role::Second, during(10, 70, key.factor())),
    ]);
    let quorum = Quorum { first: 1, second: 1, ..Quorum::default() };
    for (expiry, until) in [(60, 60), (80, 70)] {
        let evidence = Evidence::Provider(voucher(&key, 2, HASH, expiry));
        let signature = signature(&[by_address(0, 1), Proof { id: 1, evidence }]);

        let approval = judge(&quorum, &roster, &signature).unwrap();

        assert!(approval.is_granted());
        let outside = || refused(OutsideWindow { validAfter: 20, validUntil: until });
        let verdicts = [19, 20, until, until + 1].map(|now| approval.clone().check(now));
        assert_eq!(verdicts, [outside(), Ok(()), Ok(()), outside()]);
    }
}

#[test]
fn every_hook_of_the_quorum_must_accept_its_own_bytes_and_no_other_gets_any() {
    let data = [0, 1, 2, 3].map(|index| hook_proof(index, HASH));
    let quorum = Quorum { hooks: 1..3, ..Quorum::of(Role::First, 1) };
    let with_hooks = |hooks: &[(u8, usize)]| {
        let hooks = hooks.iter().map(|&(index, of)| HookProof { index, data: &data[of] }).collect();
        judge(&quorum, &members(), &Signature { proofs: by(&[0]), hooks }).map(|it| it.check(0))
    };

    assert_eq!(with_hooks(&[(1, 1), (2, 2)]), Ok(Ok(())));
    assert_eq!(with_hooks(&[(1, 1), (2, 1)]), Ok(refused(HookRefused { hook: address(2) })));
    assert_eq!(with_hooks(&[(1, 1)]), Ok(refused(MissingHookSignature { index: 2 })));
    assert_eq!(with_hooks(&[(2, 2)]), Ok(refused(MissingHookSignature { index: 1 })));
    assert_eq!(with_hooks(&[(0, 0), (1, 1), (2, 2)]), refused(SurplusHookSignature { index: 0 }));
    assert_eq!(with_hooks(&[(1, 1), (2, 2), (3, 3)]), refused(SurplusHookSignature { index: 3 }));
}

#[test]
fn every_proof_is_checked_after_one_has_failed_and_the_first_reason_is_kept() {
    let key = identity(10, 0, 1);
    let factors = [passkey(1, &[]), owner(1), key.factor(), contract(1, b"")];
    let stub = Ceremony::default().with_flags(0).sign(2);
    let evidence = [
        Evidence::Passkey(stub.proof(&factors[0])),
        by_address(1, 2).evidence,
        Evidence::Provider(voucher(&key, 3, !HASH, 50)),
        Evidence::Contract(b""),
    ];
    let proofs = (0..).zip(evidence).map(|(id, evidence)| Proof { id, evidence }).collect();
    let signature = Signature { proofs, hooks: vec![HookProof { index: 0, data: b"" }] };
    let quorum = Quorum { hooks: 0..1, ..Quorum::of(Role::First, 4) };
    let (roster, host) = (roster(&factors.clone().map(|it| (Role::First, it))), Host::default());

    let approval = approve(&quorum, &Message::typed(HASH), &signature, &roster, &host).unwrap();

    assert_eq!((approval.check(0), host.checks.get()), (refused(InvalidFlags {}), 5));
}
