//! Limits on asking. The callers are only names in a proxy's header.

use alloy_primitives::B256;
use serde_json::{Value, json};

use super::office::*;
use crate::support::{Response, Store, eventually};

fn post_as(codes: &Codes, caller: u8, route: &str, body: &Value) -> Response {
    let caller = format!("192.0.2.{caller}");
    let headers = [("x-forwarded-for", caller.as_str())];
    codes.send("POST", &format!("/v1/{route}"), &headers, body.to_string().as_bytes())
}

#[test]
fn a_caller_has_so_many_requests_in_an_hour_whatever_it_asks_for() {
    for store in Store::both() {
        let office = Office::on(store, "--per-caller 2 --trusted-proxies 1");
        let ask = |caller, who: &str| post_as(&office, caller, "enrolments", &email(who));

        for _ in 0..2 {
            ask(1, "a@example.com").is(202);
            ask(1, "b@example.com").is(202);
            let refusal = ask(1, "c@example.com").is_refused(429, "rate_limited").json();
            assert!((1..=3600).contains(&refusal["error"]["retryAfter"].as_u64().unwrap()));
            ask(2, "c@example.com").is(202);
            office.store.execute("UPDATE codes_budgets SET expires_at = 0");
        }
    }
}

#[test]
fn one_caller_gets_a_quarter_of_an_addresss_enrolments_and_all_together_get_no_more() {
    let office = Office::new("--per-identity 4 --trusted-proxies 1");
    let ask = |caller, who| post_as(&office, caller, "enrolments", &email(who));

    for caller in 1..=4 {
        ask(caller, ALICE).is(202);
        ask(caller, "ALICE@example.com ").is_refused(429, "rate_limited");
    }

    ask(5, ALICE).is_refused(429, "rate_limited");
    ask(5, "bob@example.com").is(202);
    let mut sent = [(); 5].map(|()| text(&office.next_line()["to"]).to_owned());
    sent.sort();
    assert_eq!(sent, [ALICE, ALICE, ALICE, ALICE, "bob@example.com"]);
}

#[test]
fn a_strangers_wrong_codes_do_not_stop_the_owner_from_enrolling() {
    let office = Office::new("--first-lock 1h --trusted-proxies 1");

    office.lock(&post_as(&office, 1, "enrolments", &email(ALICE)).is(202).json());

    post_as(&office, 1, "enrolments", &email(ALICE)).is_refused(429, "locked");
    post_as(&office, 2, "enrolments", &email(ALICE)).is(202);
}

#[test]
fn strangers_who_know_the_address_cannot_spend_its_owners_sign_ins_or_approvals() {
    let office = Office::new("--per-identity 1 --trusted-proxies 1");
    let alice = office.enrol(ALICE);
    let made_up = with(&alice, json!({ "salt": B256::ZERO, "name": B256::ZERO }));
    let requests = |of| [("sign-ins", sign_in(of)), ("approvals", approval(of, "hello"))];

    post_as(&office, 1, "enrolments", &email(ALICE)).is_refused(429, "rate_limited");
    for (route, body) in [requests(&made_up), requests(&alice)].concat() {
        post_as(&office, 1, route, &body).is(202);
        post_as(&office, 2, route, &body).is_refused(429, "rate_limited");
    }
}

#[test]
fn what_has_expired_is_deleted_and_nothing_else() {
    for store in Store::both() {
        let mut office = Office::on(store, "");
        office.enrol(ALICE);
        office.lock(&office.start("enrolments", &email("old@example.com")));
        let tables = ["codes_requests", "codes_locks", "codes_budgets"];
        for table in tables {
            office.store.execute(&format!("UPDATE {table} SET expires_at = 1"));
        }
        office.lock(&office.start("enrolments", &email("new@example.com")));

        office.codes.0.restart();

        let count = |table| office.store.number(&format!("SELECT COUNT(*) FROM {table}"));
        eventually("the sweep has run", || tables.map(count) == [1, 1, 3]);
        assert_eq!(count("codes_enrolments"), 1);
    }
}
