//! The relay's five routes.

use std::{collections::BTreeMap, sync::Arc};

use axum::{
    Router,
    extract::State,
    http::{StatusCode, header::CONTENT_TYPE},
    response::{IntoResponse, Response},
    routing::{get, put},
};
use serde::{Deserialize, Serialize};
use serde_json::{json, value::RawValue};

use super::{
    Relay,
    extract::{HASH_DIGITS, Ids, Owned, Wait, hash, is_hex, new_request_id},
    ledger::{Change, NewRequest},
    limits::{DAY, MAILBOX_LIFETIME, size_of},
    store::Waiting,
};
use crate::{
    http::{Caller, Json, Refusal},
    now,
};

/// Its values stay as they were written, so no number loses digits.
type Object = BTreeMap<String, Box<RawValue>>;

pub fn all() -> Router<Arc<Relay>> {
    Router::new()
        .route("/v1/mailboxes/{mailbox}", put(open).post(post_request))
        .route("/v1/mailboxes/{mailbox}/requests", get(list_requests))
        .route("/v1/mailboxes/{mailbox}/requests/{request}/answer", put(put_answer).get(get_answer))
}

/// A misspelt field would leave the mailbox open to all, so none is ignored.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
struct MailboxSettings {
    access_token_hash: Option<String>,
}

async fn open(
    State(relay): State<Arc<Relay>>,
    Owned(Ids { mailbox, .. }): Owned,
    caller: Caller,
    Json(MailboxSettings { access_token_hash }): Json<MailboxSettings>,
) -> Result<StatusCode, Refusal> {
    if access_token_hash.as_ref().is_some_and(|hash| !is_hex(hash, HASH_DIGITS)) {
        return Err(Refusal::invalid("`accessTokenHash` is 64 lower-case hex digits, without 0x."));
    }
    relay.allowances.spend(caller, size_of(""))?;
    relay.writer.apply(Change::Open { mailbox, caller, access_token_hash }).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn post_request(
    State(relay): State<Arc<Relay>>,
    Ids { mailbox, .. }: Ids,
    caller: Caller,
    Json(mut request): Json<Object>,
) -> Result<impl IntoResponse, Refusal> {
    let access_token =
        request.remove("accessToken").map(|token| serde_json::from_str::<String>(token.get()));
    let access_token =
        access_token.transpose().map_err(|_| Refusal::invalid("`accessToken` is a string."))?;
    let text = relay.charge(caller, &request)?;

    let (id, expires_at) =
        (new_request_id()?, now() + i64::from(relay.store.limits.request_lifetime));
    let receipt = json!({ "id": id, "expiresAt": expires_at });
    let access_token_hash = access_token.as_deref().map(hash);
    let request =
        NewRequest { id, mailbox: mailbox.clone(), caller, access_token_hash, expires_at, text };
    relay.writer.apply(Change::Post(request)).await?;
    relay.polls.wake(&mailbox);
    Ok((StatusCode::ACCEPTED, Json(receipt)))
}

#[derive(Serialize)]
struct Listing {
    requests: Vec<Waiting>,
}

async fn list_requests(
    State(relay): State<Arc<Relay>>,
    Owned(Ids { mailbox, .. }): Owned,
    Wait(wait): Wait,
) -> Result<Json<Listing>, Refusal> {
    let look = || async {
        let (expires_at, requests) = relay.store.mailbox(&mailbox).await?;
        // Once a day is enough, and spares nearly every listing a write.
        if expires_at < now() + MAILBOX_LIFETIME - DAY {
            relay.writer.apply(Change::Renew { mailbox: mailbox.clone() }).await?;
        }
        Ok((!requests.is_empty()).then_some(requests))
    };
    let requests = relay.polls.until(&mailbox, wait, look).await?;
    Ok(Json(Listing { requests: requests.unwrap_or_default() }))
}

async fn put_answer(
    State(relay): State<Arc<Relay>>,
    Owned(ids): Owned,
    caller: Caller,
    Json(answer): Json<Object>,
) -> Result<StatusCode, Refusal> {
    let (request, text) = (ids.request.clone(), relay.charge(caller, &answer)?);
    relay.writer.apply(Change::Answer { ids, text }).await?;
    relay.polls.wake(&request);
    Ok(StatusCode::NO_CONTENT)
}

async fn get_answer(
    State(relay): State<Arc<Relay>>,
    ids: Ids,
    Wait(wait): Wait,
) -> Result<Response, Refusal> {
    Ok(match relay.polls.until(&ids.request, wait, || relay.store.answer(&ids)).await? {
        Some(answer) => ([(CONTENT_TYPE, "application/json")], answer).into_response(),
        None => StatusCode::NO_CONTENT.into_response(),
    })
}

impl Relay {
    /// The text to store for `body`, once `caller` has paid for it from its allowance.
    fn charge(&self, caller: Caller, body: &Object) -> Result<String, Refusal> {
        let text = serde_json::to_string(body).map_err(Refusal::internal)?;
        self.allowances.spend(caller, size_of(&text))?;
        Ok(text)
    }
}
