//! The authenticator's side: its entry in an account's metadata, and the requests that reach it.

mod listening;
mod request;

use alloy_primitives::hex;
use serde_json::{Value, json};
use stile_interface::AuthenticationInfo;

pub use self::{listening::Event, request::Request};
use super::{
    ACCESS_TOKEN, REPLY_KEY, RemoteError, Schema,
    jwe::DecryptionKey,
    mailbox::{Mailbox, sha256_hex},
};
use crate::untrusted::Web;

pub(super) const MAILBOXES: &str = "/v1/mailboxes/";

/// Receives an account's requests. It holds no key that can sign.
#[derive(Clone)]
pub struct Authenticator {
    key: DecryptionKey,
    access_token: Option<String>,
    /// Without the access token, which a relay checks and does not pass on.
    schema: Schema,
}

/// An authenticator's own mailbox on a relay, with the token that reads it.
#[derive(Clone)]
pub struct Inbox {
    relay: String,
    token: String,
    mailbox: Mailbox,
}

impl Inbox {
    /// The relay's base URL.
    pub fn relay(&self) -> &str {
        &self.relay
    }

    /// The mailbox's URI, which the account publishes.
    pub fn uri(&self) -> &str {
        self.mailbox.url().as_str()
    }

    /// The secret that reads it. Each relay gets another, so none can use it elsewhere.
    pub fn token(&self) -> &str {
        &self.token
    }
}

impl Authenticator {
    /// With an `access_token`, its relays take requests only from dApps that have been given it.
    pub fn new(key: DecryptionKey, access_token: Option<String>) -> Self {
        let schema = Schema::parse(schema_json(&key, false).to_string().as_bytes());
        Self { key, access_token, schema: schema.expect("its own schema is in the subset") }
    }

    /// The schema that it publishes.
    pub fn schema(&self) -> Value {
        schema_json(&self.key, self.access_token.is_some())
    }

    /// Its mailbox on the relay with this base URL.
    pub fn inbox(&self, web: &Web, relay: &str) -> Result<Inbox, RemoteError> {
        let url = web.check(relay)?;
        if url.query().is_some() || url.fragment().is_some() {
            return Err(RemoteError::NotABase);
        }
        let relay = url.as_str().trim_end_matches('/').to_owned();
        let token = hex::encode(self.key.tag(&format!("stile relay token\n{relay}")));
        let mailbox = Mailbox::at(web, &format!("{relay}{MAILBOXES}{}", sha256_hex(&token)))?;
        Ok(Inbox { relay, token, mailbox })
    }

    /// Its entry for `setAuthenticationInfo`.
    pub fn entry(&self, inboxes: &[Inbox]) -> AuthenticationInfo {
        let relays = inboxes.iter().map(|inbox| inbox.uri().to_owned());
        AuthenticationInfo { relayURI: relays.collect(), schema: self.schema().to_string() }
    }

    /// Those mailboxes of `entry` that are its own. An entry that has any is its entry.
    pub fn inboxes_in(&self, web: &Web, entry: &AuthenticationInfo) -> Vec<Inbox> {
        let own = |uri: &String| {
            self.inbox(web, uri.rsplit_once(MAILBOXES)?.0).ok().filter(|inbox| inbox.uri() == uri)
        };
        entry.relayURI.iter().filter_map(own).collect()
    }

    /// Whether `entry` tells dApps to bring an access token, and this authenticator has none to check
    /// it against, or the reverse. A schema behind a URI is not looked at.
    pub fn disagrees_on_access(&self, entry: &AuthenticationInfo) -> bool {
        let schema = Schema::parse(entry.schema.as_bytes());
        schema.is_ok_and(|schema| schema.has(ACCESS_TOKEN) != self.access_token.is_some())
    }
}

fn schema_json(key: &DecryptionKey, needs_token: bool) -> Value {
    let mut required = vec!["entrypoint", "chainId", "userOp"];
    let mut properties = json!({
        "entrypoint": { "type": "string" },
        "chainId": { "type": "string" },
        "userOp": { "type": "object", "$e2ee": true },
        REPLY_KEY: { "type": "object", "$e2ee": true },
        "origin": { "type": "string", "maxLength": 200, "$e2ee": true },
    });
    if needs_token {
        properties[ACCESS_TOKEN] = json!({ "type": "string" });
        required.push(ACCESS_TOKEN);
    }
    json!({
        "title": "AuthenticationRequest",
        "type": "object",
        "$e2eeKey": key.public().to_jwk(),
        "properties": properties,
        "required": required,
    })
}
