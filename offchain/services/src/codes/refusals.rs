//! The refusals that are this service's own. `openapi.json` lists their codes.

use alloy_primitives::Address;
use axum::http::StatusCode;
use stile_client::{SubjectError, codes::IdType};

use crate::http::Refusal;

pub fn invalid_identity(form: &str) -> Refusal {
    Refusal::new(
        StatusCode::BAD_REQUEST,
        "invalid_identity",
        format!("The identity must be {form}."),
    )
}

pub fn unsupported_id_type(id_type: IdType) -> Refusal {
    Refusal::new(
        StatusCode::BAD_REQUEST,
        "unsupported_id_type",
        format!("This service is not set up for idType {id_type}."),
    )
}

pub fn wrong_chain(served: u64) -> Refusal {
    Refusal::new(
        StatusCode::BAD_REQUEST,
        "wrong_chain",
        format!("This service signs only for chain {served}."),
    )
}

pub fn invalid_subject(error: SubjectError) -> Refusal {
    Refusal::new(
        StatusCode::BAD_REQUEST,
        "invalid_subject",
        format!("This cannot be approved: {error}."),
    )
}

pub fn description_too_long(length: usize, limit: usize) -> Refusal {
    let message = format!(
        "Saying what this approves takes {length} bytes, and {limit} fit. Approve less at once."
    );
    Refusal::new(StatusCode::BAD_REQUEST, "description_too_long", message)
}

pub fn unknown_validator(asked: Option<Address>) -> Refusal {
    let message = match asked {
        Some(validator) => format!("{validator} is not among this service's validators."),
        None => "This service holds no key that its provider accepts.".to_owned(),
    };
    Refusal::new(StatusCode::CONFLICT, "unknown_validator", message)
}

pub fn unknown_request() -> Refusal {
    let message = "There is no such request. It may have expired, or have been answered.";
    Refusal::new(StatusCode::NOT_FOUND, "unknown_request", message)
}

pub fn wrong_credentials(tries_left: i64) -> Refusal {
    let message = "The code or the signature is wrong, or has been used.";
    Refusal::new(StatusCode::UNAUTHORIZED, "wrong_credentials", message)
        .with("triesLeft", tries_left)
}

pub fn locked(seconds: i64) -> Refusal {
    let message = format!("There were too many wrong answers. Try again in {seconds} s.");
    Refusal::new(StatusCode::TOO_MANY_REQUESTS, "locked", message)
        .retry_after(seconds.unsigned_abs())
}

pub fn rate_limited(seconds: i64) -> Refusal {
    let message = format!("There were too many requests. Try again in {seconds} s.");
    Refusal::new(StatusCode::TOO_MANY_REQUESTS, "rate_limited", message)
        .retry_after(seconds.unsigned_abs())
}
