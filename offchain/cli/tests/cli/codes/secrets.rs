//! Authenticator apps and keys.

use alloy_primitives::Address;
use serde_json::json;
use stile_client::account::EcdsaKey;
use stile_services::codes::totp::step_of;

use super::office::*;

const RFC_SECRET: &[u8; 20] = b"12345678901234567890";

#[test]
fn totp_gives_the_values_of_rfc_6238() {
    // Appendix B's rows for SHA-1. Six digits are the last six of its eight.
    for (time, value) in [
        (59, "94287082"),
        (1_111_111_109, "07081804"),
        (1_111_111_111, "14050471"),
        (1_234_567_890, "89005924"),
        (2_000_000_000, "69279037"),
        (20_000_000_000, "65353130"),
    ] {
        assert_eq!(step_of(RFC_SECRET, &value[2..], time), Some(time / 30));
        assert_eq!(step_of(RFC_SECRET, value, time), None);
    }
}

#[test]
fn a_totp_code_counts_one_step_early_or_late_and_no_more() {
    let counts = |steps: i64| step_of(RFC_SECRET, "005924", 1_234_567_890 + 30 * steps).is_some();

    assert_eq!([-2, -1, 0, 1, 2].map(counts), [false, true, true, true, false]);
}

#[test]
fn an_apps_code_approves_once_and_no_earlier_one_does_after_it() {
    let office = Office::new("");
    let (alice, uri) = office.enrol_app();
    assert!(text(&uri).starts_with("otpauth://totp/Stile:alice%40example.com?secret="), "{uri}");
    let [first, second] =
        ["first", "second"].map(|it| office.start("approvals", &approval(&alice, it)));
    let (earlier, code) = (app_code(&uri, 0), app_code(&uri, 1));

    office.answer(&first, &code).is(200);

    office.answer(&second, &code).is_refused(401, "wrong_credentials");
    office.answer(&second, &earlier).is_refused(401, "wrong_credentials");
    assert_eq!(first.get("otpauthUri"), None);
}

#[test]
fn nothing_is_enrolled_until_the_new_secret_has_answered() {
    let office = Office::new("");
    let (key, other) = (EcdsaKey::from_seed("key"), EcdsaKey::from_seed("other"));
    let app = office.start("enrolments", &json!({ "idType": "totp", "identity": "work: phone" }));
    let body = json!({ "idType": "key", "identity": ALICE, "key": key.address() });
    let signing = office.start("enrolments", &body);

    office.answer(&app, &app_code(&app["otpauthUri"], -3)).is_refused(401, "wrong_credentials");
    office.answer(&signing, &signed(&signing, &other)).is_refused(401, "wrong_credentials");

    assert_eq!(office.store.number("SELECT COUNT(*) FROM codes_enrolments"), 0);
}

#[test]
fn replacing_an_apps_secret_takes_the_old_one_and_the_new() {
    let office = Office::new("");
    let (alice, old) = office.enrol_app();
    let started_before = office.start("approvals", &approval(&alice, "hello"));
    let challenge = office.start("replacements", &replacement(&alice));
    let new = &challenge["otpauthUri"];
    let answer = |first, second| {
        office.answer_with_new(&challenge, &app_code(first, 1), &app_code(second, 0))
    };

    answer(new, new).is_refused(401, "wrong_credentials");
    answer(&old, &old).is_refused(401, "wrong_credentials");
    office.answer(&challenge, &app_code(&old, 1)).is_refused(400, "invalid_request");
    assert_eq!(answer(&old, new).is(200).json(), alice);

    office.answer(&started_before, &app_code(&old, 1)).is_refused(401, "wrong_credentials");
    office.answer(&started_before, &app_code(new, 1)).is(200);
}

#[test]
fn enrolling_the_same_label_again_makes_another_factor_and_replaces_nothing() {
    let office = Office::new("");
    let ((alice, hers), (thief, his)) = (office.enrol_app(), office.enrol_app());
    assert_ne!(alice["name"], thief["name"]);

    let challenge = office.start("sign-ins", &sign_in(&alice));

    office.answer(&challenge, &app_code(&his, 1)).is_refused(401, "wrong_credentials");
    assert_eq!(office.answer(&challenge, &app_code(&hers, 1)).is(200).json(), alice);
}

#[test]
fn a_key_signs_words_that_name_the_provider_the_hash_and_one_request() {
    let office = Office::new("");
    let key = EcdsaKey::from_seed("key");
    let body = approval(&office.enrol_key(&key), "hello");
    let [first, second] = [(); 2].map(|()| office.start("approvals", &body));

    let expected = format!(
        "Stile provider {} on chain 412346\n\nSign only to do this:\n\n  let account {ACCOUNT} on a dev \
         chain (412346):\n  sign the message \"hello\"\n\nHash: {}\nRequest: {}",
        office.provider.address,
        text(&first["hash"]),
        text(&first["requestId"]),
    );
    assert_eq!((text(&first["authType"]), text(&first["message"])), ("signature", &*expected));
    for wrong in [&signed(&first, &key), "0x", &"00".repeat(65), &"ff".repeat(65)] {
        office.answer(&second, wrong).is_refused(401, "wrong_credentials");
    }
    office.answer_with_new(&first, &signed(&first, &key), "").is_refused(400, "invalid_request");
    office.answer(&first, &signed(&first, &key)).is(200);
}

#[test]
fn replacing_a_key_takes_the_old_one_and_the_new() {
    let office = Office::new("");
    let (old, new) = (EcdsaKey::from_seed("old"), EcdsaKey::from_seed("new"));
    let alice = office.enrol_key(&old);
    let body = with(&replacement(&alice), json!({ "key": new.address() }));
    let challenge = office.start("replacements", &body);
    assert!(text(&challenge["message"]).contains(&format!("by the key {}", new.address())));
    let answer =
        |a, b| office.answer_with_new(&challenge, &signed(&challenge, a), &signed(&challenge, b));

    answer(&new, &new).is_refused(401, "wrong_credentials");
    answer(&old, &old).is_refused(401, "wrong_credentials");
    answer(&old, &new).is(200);

    let challenge = office.start("approvals", &approval(&alice, "hello"));
    office.answer(&challenge, &signed(&challenge, &old)).is_refused(401, "wrong_credentials");
    office.answer(&challenge, &signed(&challenge, &new)).is(200);
}

#[test]
fn a_mailbox_does_not_stand_in_for_an_app_with_its_address_as_the_label() {
    let office = Office::new("");
    let (alice, uri) = office.enrol_app();

    let challenge = office.start("approvals", &with(&approval(&alice, "hello"), email(ALICE)));

    office.answer(&challenge, &app_code(&uri, 1)).is_refused(401, "wrong_credentials");
    office.start("enrolments", &email("next@example.com"));
    assert_eq!(office.next_line()["to"], "next@example.com");
}

#[test]
fn a_key_goes_with_id_type_key_alone_and_an_address_has_no_secret_to_replace() {
    let office = Office::new("");
    let key = json!({ "idType": "key", "identity": ALICE });

    for (route, body) in [
        ("/v1/enrolments", with(&key, json!({ "key": Address::ZERO }))),
        ("/v1/enrolments", key),
        ("/v1/enrolments", with(&email(ALICE), json!({ "key": ACCOUNT }))),
        ("/v1/enrolments", with(&email(ALICE), json!({ "idType": "fax" }))),
        ("/v1/replacements", replacement(&office.enrol(ALICE))),
    ] {
        office.post(route, &body).is_refused(400, "invalid_request");
    }
}
