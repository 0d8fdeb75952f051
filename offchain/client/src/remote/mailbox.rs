//! The routes of a relay, as both of its clients use them.

use std::time::Duration;

use alloy_primitives::hex;
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};

use super::{MAX_DEPTH, RemoteError};
use crate::{
    untrusted::{Ask, Method, Reply, Url, Web, parse_object},
    words,
};

/// How long a relay is asked to hold a poll, and how long it then has to finish.
const WAIT: &str = "wait=20";
const POLL_TIMEOUT: Duration = Duration::from_secs(30);
/// A full mailbox, with room to spare.
const MAX_LISTING: usize = 2 << 20;
/// A listing wraps each request in an object, an array and another object.
const LISTING_LEVELS: usize = 3;
const MAX_ID: usize = 128;

/// One authenticator's mailbox on one relay.
#[derive(Clone, Debug)]
pub struct Mailbox {
    web: Web,
    url: Url,
}

/// A request's id, which is safe to put in a path.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct Id(String);

/// A request that waits for its answer.
#[derive(Deserialize)]
pub struct Letter {
    pub id: Id,
    pub request: Map<String, Value>,
}

impl TryFrom<String> for Id {
    type Error = &'static str;

    fn try_from(id: String) -> Result<Self, Self::Error> {
        let is_plain = id.bytes().all(|it| it.is_ascii_alphanumeric() || b"-_".contains(&it));
        let is_sound = is_plain && (1..=MAX_ID).contains(&id.len());
        is_sound.then_some(Self(id)).ok_or("an id is letters, digits, - and _")
    }
}

impl Mailbox {
    pub fn at(web: &Web, url: &str) -> Result<Self, RemoteError> {
        Ok(Self { web: web.clone(), url: web.check(url)? })
    }

    pub fn url(&self) -> &Url {
        &self.url
    }

    pub async fn post(&self, request: &Value) -> Result<Id, RemoteError> {
        #[derive(Deserialize)]
        struct Receipt {
            id: Id,
        }
        let ask = Ask { body: Some(request), ..Ask::new(Method::POST, self.url.clone()) };
        parse::<Receipt>(&expect(202, self.web.send(ask).await?)?).map(|receipt| receipt.id)
    }

    /// The body of the answer, if there is one yet.
    pub async fn poll_answer(&self, id: &Id) -> Result<Option<Vec<u8>>, RemoteError> {
        let reply = self.web.send(self.poll(&format!("requests/{}/answer", id.0))).await?;
        if reply.status == 204 { Ok(None) } else { expect(200, reply).map(Some) }
    }

    pub async fn open(&self, token: &str, access_token: Option<&str>) -> Result<(), RemoteError> {
        let body =
            access_token.map_or(json!({}), |it| json!({ "accessTokenHash": sha256_hex(it) }));
        self.put(self.url.clone(), token, &body).await
    }

    /// The oldest request that has no answer, if one comes soon.
    pub async fn poll_letter(&self, token: &str) -> Result<Option<Letter>, RemoteError> {
        #[derive(Deserialize)]
        struct Listing {
            requests: Vec<Letter>,
        }
        let ask = Ask { bearer: Some(token), limit: MAX_LISTING, ..self.poll("requests") };
        let listing: Listing = parse(&expect(200, self.web.send(ask).await?)?)?;
        Ok(listing.requests.into_iter().next())
    }

    pub async fn answer(&self, token: &str, id: &Id, answer: &Value) -> Result<(), RemoteError> {
        self.put(self.below(&format!("requests/{}/answer", id.0)), token, answer).await
    }

    async fn put(&self, url: Url, token: &str, body: &Value) -> Result<(), RemoteError> {
        let ask = Ask { bearer: Some(token), body: Some(body), ..Ask::new(Method::PUT, url) };
        expect(204, self.web.send(ask).await?).map(drop)
    }

    fn poll(&self, path: &str) -> Ask<'static> {
        let mut url = self.below(path);
        url.set_query(Some(WAIT));
        Ask { timeout: POLL_TIMEOUT, ..Ask::new(Method::GET, url) }
    }

    fn below(&self, path: &str) -> Url {
        let mut url = self.url.clone();
        url.set_path(&format!("{}/{path}", self.url.path().trim_end_matches('/')));
        url
    }
}

pub fn sha256_hex(text: &str) -> String {
    hex::encode(Sha256::digest(text))
}

/// The body of `reply`, if it has this status.
pub fn expect(status: u16, reply: Reply) -> Result<Vec<u8>, RemoteError> {
    match reply.status == status {
        true => Ok(reply.body),
        false => Err(RemoteError::Refused { status: reply.status, refusal: reply.refusal() }),
    }
}

fn parse<T: DeserializeOwned>(body: &[u8]) -> Result<T, RemoteError> {
    let json = parse_object(body, MAX_DEPTH + LISTING_LEVELS).map_err(RemoteError::BadReply)?;
    T::deserialize(json).map_err(|error| RemoteError::BadReply(words::one_line(error)))
}
