//! The digest that saves reading the records of an account's usual signers.

use stile_core::{approval::Signers, factor::fingerprint};

use super::*;

/// Asks for a passkey with id 0, and address 1 with id 1.
fn quorum(passkey: &Factor) -> Quorum {
    let signers = [
        (0, Kind::Passkey, fingerprint(Kind::Passkey, &passkey.key)),
        (1, Kind::Ecdsa, address(1)),
    ];
    Quorum {
        usual_signers: Some(Signers::digest(signers.into_iter())),
        ..Quorum::of(Role::First, 2)
    }
}

/// The verdict when no record can be read, so that only the digest can approve.
fn without_records(signed: &Signed, others: &[Proof<'_>]) -> Result {
    let factor = passkey(1, &[ORIGIN]);
    let proof = Proof { id: 0, evidence: Evidence::Passkey(signed.proof(&factor)) };
    verdict(&quorum(&factor), &[], &[&[proof], others].concat())
}

#[test]
fn the_digest_is_of_each_id_kind_and_fingerprint() {
    let signers = [(1, Kind::Passkey, address(7)), (258, Kind::Ecdsa, address(8))];
    let bytes = [&[0, 0, 0, 1, 1][..], &[7; 20], &[0, 0, 1, 2, 2], &[8; 20]].concat();

    assert_eq!(Signers::digest(signers.into_iter()).0, keccak256(bytes)[12..]);
}

#[test]
fn the_usual_signers_approve_without_their_records() {
    assert_eq!(without_records(&Ceremony::default().sign(1), &[by_address(1, 1)]), Ok(()));
}

#[test]
fn any_other_signers_are_matched_with_their_records() {
    let signed = Ceremony::default().sign(1);
    for others in
        [&[][..], &[by_address(1, 2)], &[by_address(2, 1)], &[by_address(1, 1), by_address(2, 2)]]
    {
        assert_eq!(without_records(&signed, others), refused(OwnerNotFound { id: uint(0) }));
    }
}

#[test]
fn an_unverified_user_is_matched_with_the_record_that_may_hold_a_waiver() {
    let signed = Ceremony::default().with_flags(0x01).sign(1);

    let verdict = without_records(&signed, &[by_address(1, 1)]);

    assert_eq!(verdict, refused(OwnerNotFound { id: uint(0) }));
}

#[test]
fn the_usual_signers_still_need_right_signatures_and_every_hook() {
    let forged = Ceremony::default().sign(2);
    assert_eq!(without_records(&forged, &[by_address(1, 1)]), refused(InvalidSignature {}));

    let usual_signers = Some(Signers::digest([(0, Kind::Ecdsa, address(1))].into_iter()));
    let quorum = Quorum { usual_signers, hooks: 0..1, ..Quorum::of(Role::First, 1) };
    let verdict = verdict(&quorum, &[], &[by_address(0, 1)]);
    assert_eq!(verdict, refused(MissingHookSignature { index: 0 }));
}
