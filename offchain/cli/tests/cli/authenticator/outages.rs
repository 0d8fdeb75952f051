//! Relays that fail halfway through a request.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use axum::{
    Router,
    http::StatusCode,
    routing::{get, post, put},
};
use serde_json::json;
use stile_client::remote::Asking;

use super::servers::serve;
use crate::support::Desk;

/// Takes a request, fails so many polls, and then brings a no.
fn failing(polls: usize) -> String {
    let count = Arc::new(AtomicUsize::new(0));
    let poll = async move || match count.fetch_add(1, Ordering::SeqCst) < polls {
        true => (StatusCode::SERVICE_UNAVAILABLE, ""),
        false => (StatusCode::OK, r#"{"declined":"no"}"#),
    };
    serve(Router::new().fallback(post(async || (StatusCode::ACCEPTED, r#"{"id":"a"}"#)).get(poll)))
}

#[test]
fn a_relay_that_has_taken_a_request_is_forgiven_four_failed_polls_and_not_five() {
    let desk = Desk::with_account("--first $ALICE");
    let entry = |polls| json!({ "relayURI": [failing(polls)], "schema": {} });
    desk.list(json!([entry(4), entry(5)]), "-s env:ALICE");

    let error = desk.ask(&desk.payment(), &Asking::default(), |_| ()).0.unwrap_err();

    let expected = "too few approved: authenticator 0 declined: \"no\"; \
        authenticator 1 failed: none of its relays brought an answer";
    assert_eq!(error.to_string(), expected);
}

#[test]
fn an_answer_to_an_expired_request_is_reported_and_is_no_outage() {
    let desk = Desk::with_account("--first $ALICE");
    let listing = r#"{"requests":[{"id":"a","request":{}}]}"#;
    // Any other path, such as that of an answer, gets 404.
    let routes = Router::new()
        .route("/v1/mailboxes/{id}", put(async || StatusCode::NO_CONTENT))
        .route("/v1/mailboxes/{id}/requests", get(async move || listing));
    desk.ok(&format!("authenticator publish env:ALICE --relay {} -s env:ALICE", serve(routes)));

    let listener = desk.listen("ALICE", "");

    listener.shows(2, "did not take an answer: it answered 404.");
    assert!(!listener.screen().contains("Still trying"));
}
