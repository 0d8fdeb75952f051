//! How a service says no.

use std::fmt::Display;

use axum::{
    http::{StatusCode, header::RETRY_AFTER},
    response::{IntoResponse, Response},
};
use serde_json::{Value, json};

/// A response of the form `{"error": {"code": …, "message": …}}`.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Refusal {
    /// The HTTP status.
    pub status: StatusCode,
    /// For programs, logs and metrics.
    pub code: &'static str,
    /// For people. It is not logged, so it may quote the request.
    pub message: String,
    details: Vec<(&'static str, Value)>,
}

/// Tells the log and the metrics why a response is a refusal.
#[derive(Clone, Copy)]
pub(super) struct Code(pub &'static str);

const RETRY_FIELD: &str = "retryAfter";

impl Refusal {
    /// `code` must be in the service's OpenAPI description.
    pub fn new(status: StatusCode, code: &'static str, message: impl Into<String>) -> Self {
        Self { status, code, message: message.into(), details: Vec::new() }
    }

    /// The request is not what its route takes.
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, "invalid_request", message)
    }

    /// The fault is the service's. Logs `cause`, which must hold no secret, and keeps it from the caller.
    pub fn internal(cause: impl Display) -> Self {
        tracing::error!(%cause, "a request failed");
        let message = "The service cannot do that now. Try again later.";
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "unavailable", message)
    }

    pub(super) fn too_slow() -> Self {
        Self::new(StatusCode::REQUEST_TIMEOUT, "too_slow", "The request took too long to arrive.")
    }

    /// Says when to try again, in the body and in `Retry-After`.
    pub fn retry_after(self, seconds: u64) -> Self {
        self.with(RETRY_FIELD, seconds)
    }

    /// Adds a field beside `code` and `message`.
    pub fn with(mut self, field: &'static str, value: impl Into<Value>) -> Self {
        self.details.push((field, value.into()));
        self
    }

    pub(super) fn body(&self) -> Value {
        let mut error = json!({ "code": self.code, "message": self.message });
        for (field, value) in &self.details {
            error[*field] = value.clone();
        }
        json!({ "error": error })
    }
}

impl From<sqlx::Error> for Refusal {
    fn from(error: sqlx::Error) -> Self {
        Self::internal(error)
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let body = self.body();
        let retry_after = body["error"][RETRY_FIELD].as_u64();
        let mut response = (self.status, axum::Json(body)).into_response();
        response.headers_mut().extend(retry_after.map(|seconds| (RETRY_AFTER, seconds.into())));
        response.extensions_mut().insert(Code(self.code));
        response
    }
}
