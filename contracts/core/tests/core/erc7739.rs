//! ERC-7739's nesting of an app's hash.

use alloy_sol_types::{SolStruct, eip712_domain, sol};
use stile_core::{
    erc7739::{TypedData, unwrap},
    typed_data::Domain,
};

use crate::{oracles, support::*};

const DOMAIN: Domain = Domain { chain_id: 5, account: Address::repeat_byte(1) };

sol! {
    struct PersonalSign { bytes prefixed; }
    struct Author { uint8 age; }
    struct Mail { Author from; }
    struct TypedDataSign {
        Mail contents; string name; string version; uint256 chainId; address verifyingContract; bytes32 salt;
    }
}

fn described(description: &[u8]) -> TypedData<'_> {
    TypedData { separator: B256::repeat_byte(2), contents: B256::repeat_byte(3), description }
}

#[test]
fn a_plain_hash_is_nested_as_personal_sign() {
    let domain = eip712_domain! {
        name: "Stile", version: "1", chain_id: 5, verifying_contract: DOMAIN.account,
    };
    let expected = PersonalSign { prefixed: b"hello".into() }.eip712_signing_hash(&domain);

    assert_eq!(unwrap(&DOMAIN, keccak256("hello"), b"inner"), (expected, &b"inner"[..]));
}

#[test]
fn typed_data_is_nested_as_typed_data_sign_under_the_apps_domain() {
    let (app, mail) = (eip712_domain! { name: "App", }, Mail { from: Author { age: 7 } });
    let (hash, contents) = (mail.eip712_signing_hash(&app), mail.eip712_hash_struct());
    let description = b"Author(uint8 age)Mail(Author from)Mail";
    let nested = TypedDataSign {
        contents: mail,
        name: "Stile".into(),
        version: "1".into(),
        chainId: uint(5),
        verifyingContract: DOMAIN.account,
        salt: B256::ZERO,
    };

    let wrapped = TypedData { separator: app.separator(), contents, description }.wrap(b"inner");

    let expected = [b"inner", &app.separator()[..], &contents[..], description, &[0, 38]].concat();
    assert_eq!(wrapped.as_ref(), Some(&expected));
    assert_eq!(unwrap(&DOMAIN, hash, &expected), (nested.eip712_signing_hash(&app), &b"inner"[..]));
}

#[test]
fn a_name_that_is_left_out_is_that_of_the_first_type() {
    let digest = |description| described(description).digest(&DOMAIN).unwrap();

    assert_eq!(digest(b"Mail(Zone to)Zone(uint8 a)"), digest(b"Mail(Zone to)Zone(uint8 a)Mail"));
}

#[test]
fn a_name_that_could_break_out_of_its_place_is_refused() {
    for description in
        ["", "A", "A)", "()", "a()", "A,B()", "A)B()", "A()z", "A()A B", "A()A(", "A()A\0"]
    {
        let typed = described(description.as_bytes());
        assert_eq!(typed.digest(&DOMAIN), None, "{description}");
        oracles::signatures::check(&typed.wrap(b"inner").unwrap());
    }
}

#[test]
fn a_description_has_at_most_65535_bytes() {
    let wraps = |length| described(&vec![0; length]).wrap(b"").is_some();

    assert_eq!([65_535, 65_536].map(wraps), [true, false]);
}

#[test]
fn seeded_damage_leaves_a_wrapper_that_comes_off_only_for_its_own_hash() {
    let mut dice = Dice::new("wrappers");
    for description in ["Mail(uint8 a)", "Author(uint8 age)Mail(Author from)Mail"] {
        let wrapped = described(description.as_bytes()).wrap(b"inner").unwrap();
        for start in 0..wrapped.len() {
            oracles::signatures::check(&wrapped[start..]);
            oracles::signatures::check(&dice.flip(&wrapped));
        }
    }
}
