//! Wrong answers.

use alloy_primitives::{Address, B256};
use serde_json::json;
use stile_services::now;

use super::office::*;
use crate::support::Store;

#[test]
fn five_wrong_codes_lock_for_a_time_that_doubles_to_a_cap_and_the_right_one_resets_it() {
    for store in Store::both() {
        let office = Office::on(store, "--first-lock 1h --longest-lock 5h");
        let body = approval(&office.enrol(ALICE), "hello");
        let (challenge, code) = office.ask("approvals", &body);

        for hours in [1, 2, 4, 5, 5] {
            let before = now();
            assert_eq!(office.lock(&challenge), hours * 3600);
            let until = office.store.number("SELECT locked_until FROM codes_locks");
            assert!((before..=now()).contains(&(until - hours as i64 * 3600)));
            office.answer(&challenge, &code).is_refused(429, "locked");
            office.post("/v1/approvals", &body).is_refused(429, "locked");
            office.wait_out_locks();
        }

        office.answer(&challenge, &code).is(200);
        assert_eq!(office.lock(&office.start("approvals", &body)), 3600);
    }
}

#[test]
fn the_right_code_serves_as_the_fifth_try_and_leaves_no_lock() {
    let office = Office::new("");
    let body = approval(&office.enrol(ALICE), "hello");
    let (challenge, code) = office.ask("approvals", &body);
    for _ in 0..4 {
        office.answer(&challenge, "").is_refused(401, "wrong_credentials");
    }

    office.answer(&challenge, &code).is(200);

    assert_eq!(office.lock(&office.start("approvals", &body)), 60);
}

#[test]
fn new_requests_made_up_accounts_and_replacements_bring_no_more_tries() {
    let office = Office::new("--first-lock 1h");
    let (alice, _) = office.enrol_app();
    let for_account = |byte| {
        let account = Address::repeat_byte(byte);
        office.start("approvals", &with(&approval(&alice, "hello"), json!({ "account": account })))
    };
    let replacing = office.start("replacements", &replacement(&alice));

    for byte in 1..=4 {
        office.answer(&for_account(byte), "wrong").is_refused(401, "wrong_credentials");
    }
    office.answer_with_new(&replacing, "wrong", "wrong").is_refused(401, "wrong_credentials");

    office.post("/v1/approvals", &approval(&alice, "hello")).is_refused(429, "locked");
}

#[test]
fn whoever_knows_only_the_address_locks_nothing_of_its_owners() {
    let office = Office::new("--first-lock 1h");
    let alice = office.enrol(ALICE);
    let guessed = B256::repeat_byte(1);
    let made_up = with(&alice, json!({ "salt": guessed, "name": guessed }));

    office.lock(&office.ask("enrolments", &email(ALICE)).0);
    office.lock(&office.start("sign-ins", &sign_in(&made_up)));
    office.lock(&office.start("approvals", &approval(&made_up, "hello")));

    assert_eq!(office.complete("sign-ins", &sign_in(&alice)), alice);
    office.complete("approvals", &approval(&alice, "hello"));
}

#[test]
fn the_name_on_chain_locks_no_sign_in_without_the_address_and_no_approval_with_it() {
    let office = Office::new("--first-lock 1h");
    let alice = office.enrol(ALICE);

    office.lock(&office.start("sign-ins", &with(&sign_in(&alice), email("eve@example.com"))));
    office.lock(&office.ask("sign-ins", &sign_in(&alice)).0);

    office.post("/v1/sign-ins", &sign_in(&alice)).is_refused(429, "locked");
    office.complete("approvals", &approval(&alice, "hello"));
}

#[test]
fn a_try_that_cannot_be_counted_is_not_checked_and_one_that_is_stays_counted() {
    let office = Office::new("");
    let (challenge, code) = office.ask("approvals", &approval(&office.enrol(ALICE), "hello"));
    let fail = |event| {
        office.store.execute(&format!(
            "DROP TRIGGER IF EXISTS fault; \
             CREATE TRIGGER fault BEFORE {event} BEGIN SELECT RAISE(ABORT, 'disk full'); END"
        ));
    };

    fail("INSERT ON codes_locks");
    office.answer(&challenge, &code).is_refused(503, "unavailable");
    office.answer(&challenge, "wrong").is_refused(503, "unavailable");
    fail("DELETE ON codes_locks");
    office.answer(&challenge, &code).is_refused(503, "unavailable");

    assert_eq!(office.store.number("SELECT tries FROM codes_locks"), 1);
}
