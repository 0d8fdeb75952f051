//! Listening on several relays, of which any may be down or hostile.

use std::{collections::VecDeque, convert::Infallible, time::Duration};

use alloy_primitives::B256;
use futures_util::future::try_join_all;
use serde_json::{Map, Value};
use tokio::{
    sync::Mutex,
    time::{self, Instant},
};

use super::{Authenticator, Inbox, Request};
use crate::{
    account::Account,
    remote::{Answer, RemoteError, jwe::EncryptionKey, mailbox::Letter},
};

/// Between the starts of two polls, so that a relay cannot keep the authenticator busy.
const POLL_PACE: Duration = Duration::from_millis(200);
const FIRST_RETRY: Duration = Duration::from_millis(250);
const SLOWEST_RETRY: Duration = Duration::from_secs(15);
const REMEMBERED: usize = 1024;

/// What happens while an authenticator listens, besides the requests that it shows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "`relay` is the relay's base URL, and `error` says why")]
pub enum Event<'a> {
    /// Its mailbox is open, for the first time or after an outage.
    Listening { relay: &'a str },
    /// An outage has begun. The relay is tried again until it ends.
    Lost { relay: &'a str, error: RemoteError },
    /// A request failed a check, and was declined without being shown.
    Refused { relay: &'a str, error: RemoteError },
    /// The relay would not take an answer, most likely because the request had expired.
    Undelivered { relay: &'a str, error: RemoteError },
}

/// Whoever decides, and what was decided. A dApp that fails over sends one request through several
/// relays, with the same reply key; a new attempt has a new key.
struct Desk<Decide> {
    decide: Decide,
    decided: VecDeque<((B256, Option<EncryptionKey>), Answer)>,
}

struct Listener<'a, Decide, Tell> {
    authenticator: &'a Authenticator,
    account: &'a Account,
    desk: Mutex<Desk<Decide>>,
    tell: Tell,
}

impl Authenticator {
    /// Has `decide` answer the sound requests for `account`, one at a time and each once, until it
    /// fails or this future is dropped. It returns at once if there is no inbox.
    pub async fn listen<E>(
        &self,
        account: &Account,
        inboxes: &[Inbox],
        decide: impl AsyncFnMut(&Request) -> Result<Answer, E>,
        tell: impl Fn(Event<'_>),
    ) -> Result<(), E> {
        let desk = Mutex::new(Desk { decide, decided: VecDeque::new() });
        let listener = Listener { authenticator: self, account, desk, tell };
        try_join_all(inboxes.iter().map(|inbox| listener.watch(inbox))).await.map(drop)
    }
}

impl<E, Decide, Tell> Listener<'_, Decide, Tell>
where
    Decide: AsyncFnMut(&Request) -> Result<Answer, E>,
    Tell: Fn(Event<'_>),
{
    async fn watch(&self, inbox: &Inbox) -> Result<Infallible, E> {
        let (relay, access_token) = (inbox.relay(), self.authenticator.access_token.as_deref());
        let (mut pause, mut is_known_lost) = (FIRST_RETRY, false);
        loop {
            // Opening again also mends a mailbox that has lapsed, or that the relay has lost.
            let error = match inbox.mailbox.open(&inbox.token, access_token).await {
                Ok(()) => {
                    (self.tell)(Event::Listening { relay });
                    is_known_lost = false;
                    let opened = Instant::now();
                    let error = self.serve(inbox).await?;
                    if opened.elapsed() > SLOWEST_RETRY {
                        pause = FIRST_RETRY;
                    }
                    error
                }
                Err(error) => error,
            };
            if !is_known_lost {
                (self.tell)(Event::Lost { relay, error });
                is_known_lost = true;
            }
            time::sleep(pause).await;
            pause = SLOWEST_RETRY.min(pause * 2);
        }
    }

    /// Answers until the relay fails, and returns how. It lists afresh after each answer, because
    /// the other requests may have expired while a person was thinking.
    async fn serve(&self, inbox: &Inbox) -> Result<RemoteError, E> {
        let Inbox { relay, token, mailbox } = inbox;
        loop {
            let next_poll = Instant::now() + POLL_PACE;
            match mailbox.poll_letter(token).await {
                Ok(Some(Letter { id, request })) => {
                    let answer = self.answer(relay, request).await?;
                    match mailbox.answer(token, &id, &answer).await {
                        Ok(()) => {}
                        Err(error @ RemoteError::Refused { status: 404 | 409, .. }) => {
                            (self.tell)(Event::Undelivered { relay, error });
                        }
                        Err(error) => return Ok(error),
                    }
                }
                Ok(None) => {}
                Err(error) => return Ok(error),
            }
            time::sleep_until(next_poll).await;
        }
    }

    async fn answer(&self, relay: &str, sealed: Map<String, Value>) -> Result<Value, E> {
        let (domain, entry_point) = (self.account.domain(), self.account.entry_point());
        let (request, reply_key) = self.authenticator.read(sealed, &domain, entry_point);
        let answer = match request {
            Ok(request) => self.decide_once(&request, reply_key).await?,
            Err(error) => {
                let answer = Answer::Declined(error.to_string());
                // Under the lock, so that junk cannot scroll away a request that is being shown.
                let _turn = self.desk.lock().await;
                (self.tell)(Event::Refused { relay, error });
                answer
            }
        };
        Ok(answer.to_json(reply_key.as_ref()))
    }

    async fn decide_once(
        &self,
        request: &Request,
        reply_key: Option<EncryptionKey>,
    ) -> Result<Answer, E> {
        let name = (request.operation.hash(), reply_key);
        let mut desk = self.desk.lock().await;
        if let Some((_, answer)) = desk.decided.iter().find(|(known, _)| *known == name) {
            return Ok(answer.clone());
        }
        let answer = (desk.decide)(request).await?;
        desk.decided.truncate(REMEMBERED - 1);
        desk.decided.push_front((name, answer.clone()));
        Ok(answer)
    }
}
