//! One spelling for each identity.

use alloy_primitives::keccak256;
use serde_json::json;
use stile_client::codes::IdType::{self, Email, Key, Phone, Totp};
use stile_services::codes::identity::normalise;

use super::office::*;

/// Also asserts that the spelling is its own spelling, in any region.
fn spelled(id_type: IdType, text: &str, region: &str) -> Option<String> {
    let outcome = normalise(id_type, text, region.parse().ok());
    let identity = outcome.inspect_err(|it| assert_eq!(it.code, "invalid_identity")).ok()?;
    assert_eq!(normalise(id_type, &identity, None).unwrap(), identity);
    Some(identity)
}

#[test]
fn the_usual_spellings_of_an_address_or_a_number_are_one_enrolment() {
    let office = Office::new("--region gb");
    for (id_type, typed, other, spelling) in [
        ("email", "Alice@Example.com ", ALICE, ALICE),
        ("phone", "07400 123456", "+44 (0)7400-123-456", "+447400123456"),
    ] {
        let enrolment =
            office.complete("enrolments", &json!({ "idType": id_type, "identity": typed }));
        assert_eq!(enrolment["identity"], spelling);

        for identity in [typed, other] {
            let respelled = with(&enrolment, json!({ "identity": identity }));
            assert_eq!(office.complete("sign-ins", &sign_in(&respelled)), enrolment);
            office.complete("approvals", &approval(&respelled, "hello"));
        }
    }
}

#[test]
fn an_address_is_trimmed_and_in_lower_case_with_its_domain_in_ascii() {
    for (typed, spelling) in [
        ("\t ALICE@EXAMPLE.COM\r\n", ALICE),
        ("O'Neil.B+tag@Bücher.example", "o'neil.b+tag@xn--bcher-kva.example"),
    ] {
        for id_type in [Email, Totp, Key] {
            assert_eq!(spelled(id_type, typed, "").as_deref(), Some(spelling));
        }
    }
}

#[test]
fn anything_but_one_plain_address_is_refused() {
    let long = [format!("{}@example.com", "a".repeat(65)), format!("a@{}com", "abc.".repeat(64))];
    for text in [
        "",
        "alice",
        "@example.com",
        "alice@",
        "alice@example",
        "alice@example.com.",
        "a..b@example.com",
        "alice@example.com\r\nBcc: eve@example.com",
        "alice\n@example.com",
        "alice@exam\nple.com",
        "alice@example.com, eve@example.com",
        "Alice <alice@example.com>",
        "\"alice\"@example.com",
        "alice@ex%61mple.com",
        "alice@192.0.2.1",
        "alice@[192.0.2.1]",
        "\u{212a}ate@example.com",
        &long[0],
        &long[1],
    ] {
        assert_eq!(spelled(Email, text, ""), None, "{text:?}");
    }
}

#[test]
fn a_number_is_in_e164_however_and_wherever_it_is_dialled() {
    for (spelling, dialled) in [
        (
            "+447400123456",
            [("GB", "07400 123456"), ("DE", "0044 7400 123456"), ("", "+44 (0) 7400 123 456")],
        ),
        (
            "+12015550123",
            [("US", "(201) 555-0123"), ("US", "1-201-555-0123"), ("GB", "+1 201.555.0123")],
        ),
        (
            "+4915123456789",
            [
                ("DE", "01512/3456789"),
                ("US", "011 49 1512 3456789"),
                ("US", "+49\u{a0}1512 3456789"),
            ],
        ),
        (
            "+393123456789",
            [
                ("IT", "312 345 6789"),
                ("IT", "0039 312 345 6789"),
                ("GB", "(+39) 312\u{2011}3456789"),
            ],
        ),
        (
            "+79123456789",
            [("RU", "8 (912) 345-67-89"), ("RU", "+7 912 345-67-89"), ("", "+79123456789")],
        ),
    ] {
        for (region, text) in dialled {
            assert_eq!(spelled(Phone, text, region).as_deref(), Some(spelling), "{text}");
        }
    }
}

#[test]
fn anything_but_one_possible_number_is_refused() {
    assert_eq!(spelled(Phone, "07400 123456", ""), None);
    for text in [
        "+",
        "00",
        "+0",
        "+44",
        "+44 7400",
        "+999 123456789",
        "+44 7400 123456 ext. 7",
        "+44 7400\n123456",
        "++447400123456",
        "tel:+447400123456;phone-context=",
        "+４４7400123456",
        &"7".repeat(200),
    ] {
        assert_eq!(spelled(Phone, text, "GB"), None, "{text:?}");
    }
}

#[test]
fn a_label_keeps_its_case_and_must_be_one_visible_line() {
    assert_eq!(spelled(Totp, " Zoë's phone ", "").as_deref(), Some("Zoë's phone"));
    for text in [" ", "a\nb", "a\u{202e}b", &"a".repeat(255)] {
        assert_eq!(spelled(Key, text, ""), None, "{text:?}");
    }
}

#[test]
fn no_row_of_digits_panics_and_what_is_accepted_is_its_own_spelling() {
    // These regions rewrite a national number, or share their country code.
    let starts =
        [("AR", "+54"), ("BR", "+55"), ("GG", "+44"), ("JP", "+81"), ("KZ", "+7"), ("", "+8")];
    let mut accepted = 0;
    for seed in 0..1200_usize {
        let (dice, (region, code)) = (keccak256(seed.to_string()), starts[seed / 200]);
        let digits =
            dice[2..].iter().take(usize::from(dice[0] % 16)).map(|it| char::from(b'0' + it % 10));
        let text =
            [code, "0", "", "00"][usize::from(dice[1] % 4)].to_owned() + &String::from_iter(digits);
        accepted += usize::from(spelled(Phone, &text, region).is_some());
    }
    assert!(accepted > 10, "{accepted}");
}
