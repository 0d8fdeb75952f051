//! Takes one request to one authenticator, through its relays in turn.

use std::time::Duration;

use futures_util::{StreamExt, stream::FuturesUnordered};
use serde_json::{Map, Value};
use stile_interface::AuthenticationInfo;
use tokio::time::{self, Instant};

use super::{
    ACCESS_TOKEN, Answer, Asking, Progress, REPLY_KEY, RemoteError, Schema,
    authenticator::MAILBOXES, jwe::DecryptionKey, mailbox::Mailbox,
};
use crate::{
    Chain, UserOperation,
    account::Operation,
    untrusted::{Web, WebError},
    words,
};

const MAX_RELAYS: usize = 8;
/// Between the starts of two polls, for a relay that does not hold them.
const POLL_PACE: Duration = Duration::from_millis(500);
/// A relay that has taken a request keeps it through a restart, so a few failed polls are forgiven.
const MAX_FAILED_POLLS: u32 = 4;

pub struct Courier<'a> {
    pub chain: &'a Chain,
    pub web: &'a Web,
    pub asking: &'a Asking,
    pub tell: &'a (dyn Fn(Progress) + Sync),
}

impl Courier<'_> {
    /// The next relay is tried as soon as one fails. One that is only slow is still listened to.
    pub async fn ask(
        &self,
        info: &AuthenticationInfo,
        operation: &Operation,
    ) -> Result<Answer, RemoteError> {
        let schema = Schema::fetch(self.chain, self.web, &info.schema).await?;
        let reply_key = schema.has(REPLY_KEY).then(DecryptionKey::random);
        let request = schema.seal(self.request(&schema, operation, reply_key.as_ref()))?;

        let mut untried = info.relayURI.iter().take(MAX_RELAYS);
        let mut attempts = FuturesUnordered::new();
        loop {
            attempts
                .extend(untried.next().map(|uri| self.attempt(uri, &request, reply_key.as_ref())));
            match time::timeout(self.asking.patience, attempts.next()).await {
                Ok(Some(Some(answer))) => return Ok(answer),
                Ok(None) => return Err(RemoteError::NoRelay),
                Ok(Some(None)) | Err(_) => {}
            }
        }
    }

    /// What ERC-6662 leaves optional goes only to a schema that names it.
    fn request(
        &self,
        schema: &Schema,
        operation: &Operation,
        reply_key: Option<&DecryptionKey>,
    ) -> Map<String, Value> {
        let basic = [
            ("entrypoint", operation.entry_point.address().to_string().into()),
            ("chainId", format!("{:#x}", operation.chain_id).into()),
            ("userOp", serde_json::json!(UserOperation::without_signature(operation))),
        ];
        let optional = [
            (REPLY_KEY, reply_key.map(|key| key.public().to_jwk())),
            ("origin", self.asking.origin.clone().map(Value::from)),
            (ACCESS_TOKEN, self.asking.access_token.clone().map(Value::from)),
        ];
        let named = optional.into_iter().filter(|(name, _)| schema.has(name));
        let members = basic.into_iter().chain(named.filter_map(|(name, it)| Some((name, it?))));
        members.map(|(name, value)| (name.to_owned(), value)).collect()
    }

    async fn attempt(
        &self,
        uri: &str,
        request: &Value,
        reply_key: Option<&DecryptionKey>,
    ) -> Option<Answer> {
        let relay = words::one_line(uri.rsplit_once(MAILBOXES).map_or(uri, |(base, _)| base));
        let exchange = async {
            let mailbox = Mailbox::at(self.web, uri)?;
            let id = mailbox.post(request).await?;
            (self.tell)(Progress::Sent { relay: relay.clone() });
            let mut failures = 0;
            loop {
                let next_poll = Instant::now() + POLL_PACE;
                match mailbox.poll_answer(&id).await {
                    Ok(Some(body)) => return Answer::parse(&body, reply_key),
                    Ok(None) => failures = 0,
                    Err(error) if may_pass(&error) && failures < MAX_FAILED_POLLS => failures += 1,
                    Err(error) => return Err(error),
                }
                time::sleep_until(next_poll + POLL_PACE * failures).await;
            }
        };
        let outcome = exchange.await;
        outcome.map_err(|error| (self.tell)(Progress::RelayFailed { relay, error })).ok()
    }
}

fn may_pass(error: &RemoteError) -> bool {
    matches!(
        error,
        RemoteError::Web(WebError::Unreachable(_) | WebError::Timeout(_))
            | RemoteError::Refused { status: 429 | 500.., .. }
    )
}
