//! Who may do what with a mailbox.

use serde_json::json;
use stile_services::now;

use super::{Mailbox, assert_polls_wake, await_polls, id_of, on_both, on_sqlite, sha256};
use crate::support::Response;

#[test]
fn a_request_reaches_the_authenticator_and_its_answer_comes_back() {
    on_both(&[], |relay, store| {
        let mailbox = Mailbox::opened(relay, "token");
        let request = json!({ "chainId": "0x1", "encryptedData": "sealed \u{0} ✓" });
        let before = now();

        let receipt = mailbox.post(&request).is(202).json();

        let (id, expires_at) =
            (receipt["id"].as_str().unwrap(), receipt["expiresAt"].as_i64().unwrap());
        assert!((before + 600..=now() + 600).contains(&expires_at), "{expires_at}");
        let listed = json!({ "id": id, "expiresAt": expires_at, "request": request });
        assert_eq!(mailbox.list().is(200).json(), json!({ "requests": [listed] }));
        mailbox.fetch(id).is(204);

        mailbox.answer(id, &json!({ "proofs": [1] })).is(204);

        for _ in 0..2 {
            assert_eq!(mailbox.fetch(id).is(200).json(), json!({ "proofs": [1] }));
        }
        assert_eq!(mailbox.list().is(200).json(), json!({ "requests": [] }));
        assert!(!store.dump().contains("sealed"), "an answered request is not kept");
    });
}

#[test]
fn requests_are_listed_oldest_first_and_only_in_their_own_mailbox() {
    on_both(&[], |relay, _| {
        let [mine, other] = ["mine", "other"].map(|token| Mailbox::opened(relay, token));

        let ids: Vec<_> = (0..8).map(|_| mine.ask()).collect();

        assert_eq!(mine.waiting(), ids);
        assert!(other.waiting().is_empty());
        other.fetch(&ids[0]).is_refused(404, "unknown_request");
        other.answer(&ids[0], &json!({})).is_refused(404, "unknown_request");
        mine.fetch(&ids[0]).is(204);
    });
}

#[test]
fn the_first_answer_stands() {
    on_both(&[], |relay, _| {
        let mailbox = Mailbox::opened(relay, "token");
        let id = mailbox.ask();
        mailbox.answer(&id, &json!({ "n": 1 })).is(204);

        mailbox.answer(&id, &json!({ "n": 2 })).is_refused(409, "already_answered");

        assert_eq!(mailbox.fetch(&id).json(), json!({ "n": 1 }));
    });
}

#[test]
fn only_the_read_token_opens_lists_and_answers() {
    let (relay, store) = on_sqlite(&[]);
    let mailbox = Mailbox::opened(&relay, "the-token");
    let id = mailbox.ask();
    let public_id = format!("Bearer {}", sha256("the-token"));

    for wrong in
        ["Bearer other", "Bearer", "", "the-token", "Basic the-token", "Bearer é", &public_id]
    {
        let stranger = Mailbox { authorization: wrong.into(), ..mailbox.clone() };
        stranger.open(&json!({})).is_refused(401, "unauthorized");
        stranger.list().is_refused(401, "unauthorized");
        stranger.answer(&id, &json!({})).is_refused(401, "unauthorized");
    }
    relay.get(&format!("{}/requests", mailbox.path)).is_refused(401, "unauthorized");

    assert_eq!(Mailbox { authorization: "bearer the-token".into(), ..mailbox }.waiting(), [id]);
    assert!(!store.dump().contains("the-token"));
}

#[test]
fn what_was_never_there_is_unknown() {
    on_both(&[], |relay, _| {
        let unopened = Mailbox::new(relay, "unopened");
        unopened.post(&json!({})).is_refused(404, "unknown_mailbox");
        unopened.list().is_refused(404, "unknown_mailbox");

        let mailbox = Mailbox::opened(relay, "token");
        for name in ["%00", "0x12", &sha256("token").to_uppercase()] {
            relay
                .post(&format!("/v1/mailboxes/{name}"), &json!({}))
                .is_refused(404, "unknown_mailbox");
        }
        for id in ["%00", "1", &"0".repeat(48)] {
            mailbox.fetch(id).is_refused(404, "unknown_request");
            mailbox.answer(id, &json!({})).is_refused(404, "unknown_request");
        }
        mailbox.fetch("%ff").is_refused(400, "invalid_request");
    });
}

#[test]
fn an_access_token_is_required_until_it_is_cleared_and_is_never_kept() {
    on_both(&[], |relay, store| {
        let mailbox = Mailbox::opened(relay, "token");
        mailbox.open(&json!({ "accessTokenHash": sha256("sesame") })).is(204);

        for wrong in [
            json!({}),
            json!({ "accessToken": "other" }),
            json!({ "accessToken": sha256("sesame") }),
        ] {
            mailbox.post(&wrong).is_refused(403, "access_denied");
        }
        mailbox.post(&json!({ "accessToken": 1 })).is_refused(400, "invalid_request");
        mailbox.post(&json!({ "accessToken": "sesame", "n": 1 })).is(202);
        assert_eq!(mailbox.list().json()["requests"][0]["request"], json!({ "n": 1 }));

        mailbox.open(&json!({})).is(204);
        mailbox.ask();
        mailbox.post_bytes(br#"{"accessToken":"sesame","access\u0054oken":"sesame"}"#).is(202);
        assert!(!store.dump().contains("sesame"));
    });
}

#[test]
fn settings_that_would_not_protect_the_mailbox_are_refused() {
    let (relay, _store) = on_sqlite(&[]);
    let mailbox = Mailbox::new(&relay, "token");
    let hash = sha256("sesame");

    for wrong in [format!("0x{hash}"), hash.to_uppercase(), "sesame".into()] {
        mailbox.open(&json!({ "accessTokenHash": wrong })).is_refused(400, "invalid_request");
    }
    let misspelt = mailbox.open(&json!({ "accessToken": hash })).is_refused(400, "invalid_request");

    assert!(misspelt.text.contains("unknown field `accessToken`"), "{}", misspelt.text);
    mailbox.list().is_refused(404, "unknown_mailbox");
}

#[test]
fn requests_and_answers_are_objects_whose_numbers_keep_every_digit() {
    let (relay, _store) = on_sqlite(&[]);
    let mailbox = Mailbox::opened(&relay, "token");
    let request = r#"{"wei":123456789012345678901234567890}"#;

    let id = id_of(mailbox.post_bytes(request.as_bytes()));

    assert!(mailbox.list().text.contains(request));
    for other in [json!([]), json!("text"), json!(null)] {
        mailbox.post(&other).is_refused(400, "invalid_request");
        mailbox.answer(&id, &other).is_refused(400, "invalid_request");
    }
}

/// On SQLite nothing but the write wakes a poll.
#[test]
fn a_long_poll_wakes_when_there_is_news() {
    let (relay, _store) = on_sqlite(&[]);
    let mailbox = Mailbox::opened(&relay, "token");

    assert_polls_wake(&mailbox, &mailbox);
}

#[test]
fn a_long_poll_ends_empty_after_its_wait_or_when_its_client_leaves() {
    let (relay, _store) = on_sqlite(&[]);
    let mailbox = Mailbox::opened(&relay, "token");
    let list =
        |query: &str| Response::read(&mailbox.as_owner("GET", &format!("/requests?{query}"), ""));

    assert_eq!(list("wait=1").is(200).json(), json!({ "requests": [] }));
    for wrong in ["wait=-1", "wait=0.5", "wait=soon"] {
        list(wrong).is_refused(400, "invalid_request");
    }
    let poll = mailbox.poll_requests();
    await_polls(&relay, 1);
    drop(poll);
    await_polls(&relay, 0);

    mailbox.ask();
    list(&format!("wait={}", u64::MAX)).is(200);
}

#[test]
fn what_was_accepted_survives_kill_9() {
    on_both(&[], |relay, _| {
        let mailbox = Mailbox::opened(relay, "token");
        let [answered, waiting] = [(); 2].map(|()| mailbox.ask());
        mailbox.answer(&answered, &json!({ "n": 1 })).is(204);

        relay.restart();

        let mailbox = Mailbox::new(relay, "token");
        assert_eq!(mailbox.waiting(), [waiting]);
        assert_eq!(mailbox.fetch(&answered).is(200).json(), json!({ "n": 1 }));
    });
}
