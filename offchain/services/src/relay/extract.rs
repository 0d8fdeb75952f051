//! What the relay reads from a request's path, query and headers.

use std::time::Duration;

use alloy_primitives::hex;
use axum::{
    RequestPartsExt,
    extract::{FromRequestParts, Path, Query},
    http::{header::AUTHORIZATION, request::Parts},
};
use ring::digest::{SHA256, digest};
use serde::Deserialize;

use super::refusals;
use crate::{http::Refusal, random, since_1970};

const MAX_WAIT_SECONDS: u64 = 25;
const REQUEST_ID_DIGITS: usize = 48;
pub const HASH_DIGITS: usize = 64;

/// Tokens are compared by their hashes, so the time that a comparison takes says nothing of a token.
pub fn hash(token: &str) -> String {
    hex::encode(digest(&SHA256, token.as_bytes()))
}

pub fn is_hex(text: &str, digits: usize) -> bool {
    text.len() == digits && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

/// The time comes first, so ids sort oldest first, and the index grows only at its end.
pub fn new_request_id() -> Result<String, Refusal> {
    Ok(format!("{:016x}{}", since_1970().as_micros(), hex::encode(random::<16>()?)))
}

/// The ids in the path, which have the form of real ones.
#[derive(Deserialize)]
pub struct Ids {
    pub mailbox: String,
    /// Empty on a route that has none.
    #[serde(default)]
    pub request: String,
}

impl<S: Sync> FromRequestParts<S> for Ids {
    type Rejection = Refusal;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self, Refusal> {
        let path = head.extract::<Path<Self>>().await;
        let Path(ids) = path.map_err(|_| Refusal::invalid("The path is not UTF-8."))?;
        if !is_hex(&ids.mailbox, HASH_DIGITS) {
            return Err(refusals::unknown_mailbox());
        }
        if !ids.request.is_empty() && !is_hex(&ids.request, REQUEST_ID_DIGITS) {
            return Err(refusals::unknown_request());
        }
        Ok(ids)
    }
}

/// The ids in the path, for a caller that has the mailbox's read token.
pub struct Owned(pub Ids);

impl<S: Sync> FromRequestParts<S> for Owned {
    type Rejection = Refusal;

    async fn from_request_parts(head: &mut Parts, state: &S) -> Result<Self, Refusal> {
        let ids = Ids::from_request_parts(head, state).await?;
        let header = head.headers.get(AUTHORIZATION).and_then(|value| value.to_str().ok());
        match header.and_then(|value| value.split_once(' ')) {
            Some((scheme, token))
                if scheme.eq_ignore_ascii_case("bearer") && hash(token) == ids.mailbox =>
            {
                Ok(Self(ids))
            }
            _ => Err(refusals::unauthorized()),
        }
    }
}

/// How long a poll may take.
pub struct Wait(pub Duration);

impl<S: Sync> FromRequestParts<S> for Wait {
    type Rejection = Refusal;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self, Refusal> {
        #[derive(Deserialize)]
        struct Parameters {
            #[serde(default)]
            wait: u64,
        }
        let Query(Parameters { wait }) = Query::try_from_uri(&head.uri)
            .map_err(|_| Refusal::invalid("`wait` is a whole number of seconds."))?;
        Ok(Self(Duration::from_secs(wait.min(MAX_WAIT_SECONDS))))
    }
}
