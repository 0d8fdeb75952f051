//! JSON from strangers.

use axum::{
    body::Bytes,
    extract::{FromRequest, Request},
    http::StatusCode,
    response::{IntoResponse, Response},
};
use serde::{Serialize, de::DeserializeOwned};
use stile_client::untrusted::{JsonError, check_json};

use super::Refusal;

/// How many arrays and objects may enclose a value.
pub const MAX_JSON_DEPTH: usize = 32;

/// A reason may quote the body, which may be long.
const MAX_REASON_CHARS: usize = 200;

/// The body of a request, by [`parse_json`], or of a response.
pub struct Json<T>(pub T);

impl<T: DeserializeOwned, S: Send + Sync> FromRequest<S> for Json<T> {
    type Rejection = Refusal;

    async fn from_request(request: Request, state: &S) -> Result<Self, Refusal> {
        let body = Bytes::from_request(request, state).await.map_err(Refusal::internal)?;
        parse_json(&body).map(Self)
    }
}

impl<T: Serialize> IntoResponse for Json<T> {
    fn into_response(self) -> Response {
        axum::Json(self.0).into_response()
    }
}

/// Parses a body, or refuses it as `json_too_deep`, `invalid_json` or, if it is no `T`, `invalid_request`.
///
/// The parts that `T` ignores or keeps raw are checked too, so what the relay passes on is fit for any parser.
pub fn parse_json<T: DeserializeOwned>(body: &[u8]) -> Result<T, Refusal> {
    check_json(body, MAX_JSON_DEPTH).map_err(|error| match error {
        JsonError::TooDeep => {
            let message = format!("JSON nests at most {MAX_JSON_DEPTH} deep.");
            Refusal::new(StatusCode::BAD_REQUEST, "json_too_deep", message)
        }
        JsonError::Malformed(reason) => {
            let message = format!("The body is not usable JSON: {reason}.");
            Refusal::new(StatusCode::BAD_REQUEST, "invalid_json", message)
        }
    })?;
    serde_json::from_slice(body).map_err(|error| {
        let reason = error.to_string();
        Refusal::invalid(format!(
            "The body is not what this route takes: {reason:.MAX_REASON_CHARS$}."
        ))
    })
}
