//! Keys, and the record that stands for a factor in storage.

use stile_core::factor::{ProviderKey, Record, check_key, fingerprint, key_hash, split_contract};

use crate::support::*;

#[test]
fn kinds_and_roles_have_their_numbers_in_the_abi() {
    let kinds = [Kind::Passkey, Kind::Ecdsa, Kind::Provider, Kind::Contract];

    assert_eq!([1, 2, 3, 4].map(Kind::new), kinds.map(Some));
    assert_eq!([0, 1, 2].map(Role::new), [Role::First, Role::Second, Role::Guardian].map(Some));
    assert_eq!(([0, 5].map(Kind::new), Role::new(3)), ([None; 2], None));
}

#[test]
fn a_providers_key_is_its_contract_its_default_validator_and_a_name() {
    let (key, bytes) = (identity(1, 2, 3), [&[1; 20][..], &[2; 20], &[3; 32]].concat());

    assert_eq!(key.factor(), Factor { kind: 3, key: bytes.clone().into(), ..Factor::default() });
    assert_eq!(ProviderKey::parse(&bytes), Some(key));
    assert_eq!(split_contract(&bytes), Some((address(1), &bytes[20..])));
}

#[test]
fn zero_is_nobodys_default_validator() {
    assert_eq!([2, 1, 0].map(|it| identity(1, 2, 3).is_default(address(it))), [true, false, false]);
    assert!(!identity(1, 0, 3).is_default(Address::ZERO));
}

#[test]
fn only_an_address_is_its_own_fingerprint() {
    assert_eq!(fingerprint(Kind::Ecdsa, &[1; 20]), address(1));
    assert_eq!(fingerprint(Kind::Contract, &[1; 20]), Address::from_word(keccak256([1; 20])));
}

#[test]
fn only_a_passkeys_hash_leaves_out_its_pins() {
    let pinned = passkey(1, &[ORIGIN]);

    assert_eq!(key_hash(&pinned), keccak256(&pinned.key[..64]));
    assert_eq!(key_hash(&Kind::Contract.factor(&pinned.key)), keccak256(&pinned.key));
}

#[test]
fn a_key_must_have_its_kinds_length_and_be_neither_zero_nor_off_the_curve() {
    let check = |factor: &Factor| check_key(Kind::new(factor.kind).unwrap(), &factor.key);
    let resized = |factor: &Factor, length| {
        let mut key = factor.key.to_vec();
        key.resize(length, 1);
        Factor { key: key.into(), ..factor.clone() }
    };
    let right = [passkey(1, &[]), owner(1), identity(1, 0, 0).factor(), contract(1, b"")];
    let off_curve = Kind::Passkey.factor([point(1)[0], point(2)[1]].as_flattened());
    let mut wrong = vec![off_curve, owner(0), identity(0, 1, 1).factor(), contract(0, b"key")];
    wrong.extend(right.iter().map(|it| resized(it, it.key.len() - 1)));
    wrong.extend(right[..3].iter().map(|it| resized(it, it.key.len() + 1)));

    for factor in right {
        assert_eq!(check(&factor), Ok(()), "{factor:?}");
    }
    for factor in wrong {
        assert_eq!(check(&factor), refused(InvalidKey { key: factor.key }));
    }
}

#[test]
fn a_record_needs_a_known_kind_a_short_key_a_window_and_a_passkey_for_a_waiver() {
    let record = |factor| Record::new(Role::First, &factor);
    let (long, waived) =
        (contract(1, &[1; 492]), Factor { waiveUserVerification: true, ..owner(1) });

    assert_eq!(record(Factor { kind: 5, ..owner(1) }), refused(UnknownKind { kind: 5 }));
    assert_eq!(record(long.clone()), refused(InvalidKey { key: long.key }));
    assert_eq!(record(waived), refused(NothingToWaive { kind: 2 }));
    let reversed = InvalidWindow { validAfter: 2, validUntil: 1 };
    assert_eq!(record(during(2, 1, owner(1))), refused(reversed));
}

#[test]
fn a_record_is_stored_in_its_documented_bits() {
    let waived = Factor { waiveUserVerification: true, ..passkey(1, &[]) };
    for (role, factor, bits) in [
        (Role::First, owner(1), 0x2014_u16),
        (Role::Second, waived, 0x1640),
        (Role::Guardian, contract(1, &[1; 491]), 0x49ff),
    ] {
        let factor = during(0x01_0203_0405, 0x06_0708_090a, factor);
        let record = Record::new(role, &factor).unwrap();
        let fingerprint = fingerprint(record.kind, &factor.key);
        let word =
            [&bits.to_be_bytes()[..], &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10], &fingerprint[..]].concat();

        assert_eq!(record.pack()[..], word);
        assert_eq!(Record::unpack(&record.pack()), Some(record));
        assert_eq!(record.factor(&factor.key), factor);
    }
    assert_eq!(Record::unpack(&B256::ZERO), None);
}
