//! The databases that the first release wrote. `codes.json` has what their users hold.

use std::fs;

use serde_json::Value;
use stile_client::account::EcdsaKey;

use super::office::*;
use crate::support::{Store, repository};

#[test]
fn the_first_releases_enrolments_secrets_requests_locks_and_budgets_still_hold() {
    let held = fs::read_to_string(repository().join("tests/released/v1/codes.json")).unwrap();
    let held: Value = serde_json::from_str(&held).unwrap();
    let (old_key, new_key) = (EcdsaKey::from_seed("old"), EcdsaKey::from_seed("new"));
    for store in Store::both() {
        let held = &held[store.engine];
        store.restore_release("codes");
        let office = Office::on(store, "--per-identity 8");
        let (open, ask) = (&held["open"], |of: &str| approval(&held[of], "hello"));

        for sent_to in ["email", "phone"] {
            office.complete("approvals", &ask(sent_to));
            assert_eq!(office.complete("sign-ins", &sign_in(&held[sent_to])), held[sent_to]);
        }
        office
            .answer(&office.start("approvals", &ask("totp")), &app_code(&held["otpauthUri"], 1))
            .is(200);

        for purpose in ["enrolment", "signIn", "approval"] {
            office.answer(&open[purpose], text(&open[purpose]["code"])).is(200);
        }
        let [by_old, by_new] = [&old_key, &new_key].map(|key| signed(&open["replacement"], key));
        let replaced = office.answer_with_new(&open["replacement"], &by_old, &by_new);
        assert_eq!(replaced.is(200).json(), held["key"]);

        office.post("/v1/approvals", &ask("locked")).is_refused(429, "locked");
        office.post("/v1/sign-ins", &sign_in(&held["locked"])).is_refused(429, "locked");
        office.post("/v1/approvals", &ask("spent")).is_refused(429, "rate_limited");
        office.wait_out_locks();
        assert_eq!(office.lock(&office.start("approvals", &ask("locked"))), 120);
    }
}
