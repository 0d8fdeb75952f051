//! What replies, the database and the logs give away.

use alloy_primitives::{B256, hex};
use serde_json::{Value, json};
use stile_client::account::EcdsaKey;
use totp_rs::Totp;

use super::office::*;
use crate::support::Store;

/// All that a caller sees of a request and of wrong answers to it, but for what is random or the time.
fn observed(office: &Office, route: &str, body: &Value) -> Vec<String> {
    let mut challenge = office.start(route, body);
    let answers = (0..6).map(|_| {
        let response = match route {
            "replacements" => office.answer_with_new(&challenge, "wrong", "wrong"),
            _ => office.answer(&challenge, "wrong"),
        };
        let error = &response.json()["error"];
        format!(
            "{} {} {} {:?}",
            response.status,
            error["code"],
            error["triesLeft"],
            response.headers.keys()
        )
    });
    let mut seen = Vec::from_iter(answers);
    let id = text(&challenge["requestId"]).to_owned();
    challenge["expiresAt"] = challenge["expiresAt"].is_u64().into();
    challenge["otpauthUri"] = challenge["otpauthUri"].as_str().map(str::len).into();
    seen.push(challenge.to_string().replace(&id, ""));
    seen
}

#[test]
fn replies_are_the_same_whether_or_not_the_identity_is_enrolled() {
    let enrolled = Office::new("--first-lock 1h");
    let empty = Office::new("--first-lock 1h");
    let (app, other_app) = (enrolled.enrol_app().0, enrolled.enrol_app().0);
    let everyone = [enrolled.enrol(ALICE), app, enrolled.enrol_key(&EcdsaKey::from_seed("key"))];
    let requests = everyone
        .iter()
        .flat_map(|it| [("sign-ins", sign_in(it)), ("approvals", approval(it, "hi"))]);

    for (route, body) in
        requests.chain([("replacements", replacement(&other_app)), ("enrolments", email(ALICE))])
    {
        assert_eq!(observed(&enrolled, route, &body), observed(&empty, route, &body), "{body}");
    }

    // Only the enrolment, which came last, sent anything to someone who is not enrolled.
    assert!(text(&empty.next_line()["text"]).contains("enrol this email address"));
}

#[test]
fn no_letter_goes_to_another_address_than_the_names_own() {
    let office = Office::new("");
    let alice = office.enrol(ALICE);

    office.start("sign-ins", &with(&sign_in(&alice), email("eve@example.com")));
    office.start("approvals", &with(&approval(&alice, "hello"), email("eve@example.com")));
    office.start("sign-ins", &sign_in(&alice));

    assert_eq!(office.next_line()["to"], ALICE);
}

#[test]
fn the_database_the_logs_and_the_metrics_hold_no_code_secret_or_identity() {
    for store in Store::both() {
        let office = Office::on(store, "");
        let (alice, (app, uri)) = (office.enrol(ALICE), office.enrol_app());
        let phone = office
            .complete("enrolments", &json!({ "idType": "phone", "identity": "+447400123456" }));
        office.complete("approvals", &approval(&alice, "a private matter"));
        let (open, code) = office.ask("approvals", &approval(&phone, "a private matter"));
        office.answer(&open, "guess-one").is(401);
        office
            .post("/v1/enrolments", &email("alice@@example.com"))
            .is_refused(400, "invalid_identity");

        let secret = Totp::from_url(text(&uri)).unwrap().secret().clone();
        let mut private = vec![secret.to_base32(), hex::encode(secret.as_bytes())];
        private.extend(["alice", "7400123456", "private matter", "guess-one"].map(String::from));
        let words = [&alice, &app, &phone].map(|it| [&it["salt"], &it["name"]]).concat();
        private.extend(
            words.into_iter().chain([&open["requestId"]]).map(|it| text(it)[2..].to_owned()),
        );
        private.extend([SEALING_KEY, validator().0.to_bytes()].map(hex::encode::<B256>));
        private.push(hex::encode(ACCOUNT));

        assert!(office.logs().contains("signed a voucher"));
        let kept = [office.store.dump(), office.logs(), office.get("/metrics").text]
            .concat()
            .to_lowercase();
        for text in private {
            assert!(
                !kept.contains(&text.to_lowercase()) && !kept.contains(&hex::encode(&text)),
                "{text}"
            );
        }
        // Six digits may turn up inside a hash, or as the microseconds of a log line.
        let is_apart = |c: char| !c.is_ascii_alphanumeric() && c != '.';
        assert!(
            kept.split(is_apart).all(|word| word != code) && !kept.contains(&hex::encode(&code))
        );
    }
}

#[test]
fn a_secret_that_is_copied_into_anothers_row_does_not_open() {
    let office = Office::new("");
    let (_, thiefs) = office.enrol_app();
    let his_row = &office.store.texts("SELECT id FROM codes_enrolments")[0];
    let (alice, _) = office.enrol_app();

    office.store.execute(&format!(
        "UPDATE codes_enrolments SET sealed = (SELECT sealed FROM codes_enrolments WHERE id = '{his_row}')"
    ));

    let challenge = office.start("approvals", &approval(&alice, "hello"));
    office.answer(&challenge, &app_code(&thiefs, 1)).is_refused(503, "unavailable");
    assert!(office.logs().contains("tampered with"));
}
