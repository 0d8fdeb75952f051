//! Reading the relay's tables. What has expired is gone, whether or not it has been swept.

use prometheus_client::{metrics::gauge::Gauge, registry::Registry};
use serde::Serialize;
use serde_json::value::RawValue;
use sqlx::{query_as, query_scalar};

use super::{Limits, extract::Ids, refusals};
use crate::{database::Database, http::Refusal, now};

/// Selects `columns` of mailbox `$1`, if it is open at time `$2`: a row for each unanswered request, oldest first, or
/// one with no request.
macro_rules! select_waiting {
    ($columns:literal) => {
        concat!(
            "SELECT ",
            $columns,
            " FROM relay_mailboxes m
            LEFT JOIN relay_requests r ON r.mailbox = m.id AND r.answer IS NULL AND r.expires_at > $2
            WHERE m.id = $1 AND m.expires_at > $2 ORDER BY r.id"
        )
    };
}
pub(super) use select_waiting;

#[derive(Clone)]
pub struct Store {
    pub database: Database,
    pub limits: Limits,
    pub stored_mailboxes: Gauge,
    pub stored_bytes: Gauge,
}

/// An unanswered request, as its authenticator gets it.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Waiting {
    id: String,
    expires_at: i64,
    request: Box<RawValue>,
}

impl Store {
    pub fn new(database: Database, limits: Limits, metrics: &mut Registry) -> Self {
        let (stored_mailboxes, stored_bytes) = <(Gauge, Gauge)>::default();
        metrics.register(
            "stile_relay_mailboxes",
            "Mailboxes in the database",
            stored_mailboxes.clone(),
        );
        metrics.register(
            "stile_relay_bytes",
            "The size of the stored requests and answers",
            stored_bytes.clone(),
        );
        Self { database, limits, stored_mailboxes, stored_bytes }
    }

    /// When the mailbox lapses, and its unanswered requests.
    pub async fn mailbox(&self, id: &str) -> Result<(i64, Vec<Waiting>), Refusal> {
        let rows = query_as(select_waiting!("m.expires_at, r.id, r.expires_at, r.request"));
        let rows: Vec<(i64, _, _, _)> =
            rows.bind(id).bind(now()).fetch_all(self.database.reader()).await?;
        let lapses_at = rows.first().ok_or_else(refusals::unknown_mailbox)?.0;
        let mut requests = Vec::new();
        for row in rows {
            if let (_, Some(id), Some(expires_at), Some(text)) = row {
                let request = RawValue::from_string(text).map_err(Refusal::internal)?;
                requests.push(Waiting { id, expires_at, request });
            }
        }
        Ok((lapses_at, requests))
    }

    /// The request's answer, if it has one yet.
    pub async fn answer(&self, ids: &Ids) -> Result<Option<String>, Refusal> {
        let answer = query_scalar(
            "SELECT answer FROM relay_requests WHERE id = $1 AND mailbox = $2 AND expires_at > $3",
        );
        let answer = answer.bind(&ids.request).bind(&ids.mailbox).bind(now());
        answer.fetch_optional(self.database.reader()).await?.ok_or_else(refusals::unknown_request)
    }
}
