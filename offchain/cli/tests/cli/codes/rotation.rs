//! Changing keys while the service runs.

use std::fs;

use alloy_primitives::B256;
use serde_json::json;
use stile_client::{Transaction, account::EcdsaKey};
use stile_interface::IProviderRegistry::{addValidatorCall, removeValidatorCall};
use tempfile::TempDir;

use super::office::*;
use crate::support::{Run, Store, dev, eventually};

const NEW_SEALING_KEY: B256 = B256::repeat_byte(0x6f);

/// A file of keys, which changes all at once.
struct KeyFile(TempDir);

impl KeyFile {
    fn new(keys: &[B256]) -> Self {
        let file = Self(tempfile::tempdir().unwrap());
        file.set(keys);
        file
    }

    fn flag(&self, kind: &str) -> String {
        format!("--{kind}-keys-file {}", self.0.path().join("keys").display())
    }

    fn set(&self, keys: &[B256]) {
        let draft = self.0.path().join("draft");
        fs::write(&draft, keys.iter().map(|key| format!("{key}\n")).collect::<Vec<_>>().concat())
            .unwrap();
        fs::rename(draft, self.0.path().join("keys")).unwrap();
    }
}

#[test]
fn a_code_that_was_sent_under_the_old_validator_is_signed_by_the_new() {
    let (old, new) = (validator(), EcdsaKey::from_seed("new validator"));
    let file = KeyFile::new(&[old.0.to_bytes()]);
    let office = Office::new(&file.flag("validator"));
    let Provider { node, address: provider, .. } = &office.provider;
    let listed = || office.get("/v1/provider").is(200).json()["validators"].clone();
    let body = approval(&office.enrol(ALICE), "hello");
    let by = |key: &EcdsaKey| with(&body, json!({ "validator": key.address() }));
    let (challenge, code) = office.ask("approvals", &body);
    let (bound_to_old, its_code) = office.ask("approvals", &by(&old));

    file.set(&[new.0.to_bytes(), old.0.to_bytes()]);
    assert_eq!(listed(), json!([old.address()]));
    office.post("/v1/approvals", &by(&new)).is_refused(409, "unknown_validator");

    node.send(&dev(), Transaction::call(*provider, &addValidatorCall { validator: new.address() }));
    assert_eq!(listed(), json!([new.address(), old.address()]));
    assert_eq!(office.complete("approvals", &by(&old))["validator"], json!(old.address()));

    node.send(
        &dev(),
        Transaction::call(*provider, &removeValidatorCall { validator: old.address() }),
    );
    assert_eq!(office.answer(&challenge, &code).is(200).json()["validator"], json!(new.address()));
    office.answer(&bound_to_old, &its_code).is_refused(409, "unknown_validator");

    file.set(&[]);
    assert_eq!(listed(), json!([new.address()]));
    assert!(office.logs().contains("there are 0 validator keys"));
    file.set(&[old.0.to_bytes()]);
    office.post("/v1/approvals", &body).is_refused(409, "unknown_validator");
}

#[test]
fn every_row_moves_to_a_new_sealing_key_and_then_the_old_one_is_not_needed() {
    for store in Store::both() {
        let file = KeyFile::new(&[SEALING_KEY]);
        let mut office = Office::on(store, &format!("--first-lock 1h {}", file.flag("sealing")));
        let (app, uri) = office.enrol_app();
        let (challenge, code) = office.ask("approvals", &approval(&office.enrol(ALICE), "hello"));
        let locked = approval(&office.enrol("bob@example.com"), "hello");
        office.lock(&office.start("approvals", &locked));
        let old_id = office.store.texts("SELECT sealed_by FROM codes_keys").remove(0);

        file.set(&[NEW_SEALING_KEY, SEALING_KEY]);
        let tables = ["codes_keys", "codes_enrolments", "codes_requests"];
        let left = |table| {
            office
                .store
                .number(&format!("SELECT COUNT(*) FROM {table} WHERE sealed_by = '{old_id}'"))
        };
        eventually("every row has moved", || {
            tables.map(left) == [0; 3] && office.metric("stile_rows_to_reseal") == Some(0)
        });
        office.answer(&challenge, "wrong").is_refused(401, "wrong_credentials");
        file.set(&[NEW_SEALING_KEY]);
        office.codes.0.restart();

        office.answer(&challenge, &code).is(200);
        office
            .answer(&office.start("approvals", &approval(&app, "hello")), &app_code(&uri, 1))
            .is(200);
        office.post("/v1/approvals", &locked).is_refused(429, "locked");
    }
}

#[test]
fn a_list_that_would_strand_rows_is_refused_while_running_and_at_the_start() {
    let file = KeyFile::new(&[SEALING_KEY]);
    let office = Office::new(&file.flag("sealing"));
    let alice = office.enrol(ALICE);

    file.set(&[NEW_SEALING_KEY]);

    eventually("the list is refused", || office.logs().contains("keep the old key in the list"));
    office.complete("approvals", &approval(&alice, "hello"));
    Run::of(&mut office.provider.command(&office.store, &file.flag("sealing")))
        .fails_in_one_line(5, "none of the sealing keys opens");
}

#[test]
fn a_row_that_does_not_open_is_counted_as_left_and_holds_up_no_other() {
    let file = KeyFile::new(&[SEALING_KEY]);
    let office = Office::new(&file.flag("sealing"));
    office.enrol("damaged@example.com");
    office.store.execute("UPDATE codes_enrolments SET sealed = x'00'");
    office.enrol(ALICE);

    file.set(&[NEW_SEALING_KEY, SEALING_KEY]);

    eventually("one row is left", || office.metric("stile_rows_to_reseal") == Some(1));
    assert!(office.logs().contains("a row does not open"));
}
