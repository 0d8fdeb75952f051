//! The relay's own refusals.

use axum::http::StatusCode;

use crate::http::Refusal;

pub fn unauthorized() -> Refusal {
    let message = "This takes the mailbox's read token, as `Authorization: Bearer <token>`.";
    Refusal::new(StatusCode::UNAUTHORIZED, "unauthorized", message)
}

pub fn access_denied() -> Refusal {
    let message = "The request lacks this mailbox's `accessToken`.";
    Refusal::new(StatusCode::FORBIDDEN, "access_denied", message)
}

pub fn unknown_mailbox() -> Refusal {
    let message = "No authenticator has opened this mailbox, or it has lapsed.";
    Refusal::new(StatusCode::NOT_FOUND, "unknown_mailbox", message)
}

pub fn unknown_request() -> Refusal {
    let message = "The mailbox has no such request, or it has expired.";
    Refusal::new(StatusCode::NOT_FOUND, "unknown_request", message)
}

pub fn already_answered() -> Refusal {
    Refusal::new(StatusCode::CONFLICT, "already_answered", "The request has its answer already.")
}

pub fn mailbox_full(seconds: i64) -> Refusal {
    let message = "The mailbox has too many unanswered requests, in all or from this address.";
    for_now(Refusal::new(StatusCode::TOO_MANY_REQUESTS, "mailbox_full", message), seconds)
}

pub fn too_many_mailboxes(seconds: i64) -> Refusal {
    let message = "This address has opened too many mailboxes.";
    for_now(Refusal::new(StatusCode::TOO_MANY_REQUESTS, "too_many_mailboxes", message), seconds)
}

pub fn rate_limited(seconds: i64) -> Refusal {
    let message = "This address has sent too much in one minute.";
    for_now(Refusal::new(StatusCode::TOO_MANY_REQUESTS, "rate_limited", message), seconds)
}

pub fn relay_full() -> Refusal {
    Refusal::new(StatusCode::INSUFFICIENT_STORAGE, "relay_full", "The relay has no room for this.")
}

fn for_now(refusal: Refusal, seconds: i64) -> Refusal {
    refusal.retry_after(seconds.max(1).unsigned_abs())
}
