//! Changing the relay's tables. One ledger is open at a time across replicas, so its limits are exact.

use sqlx::{query, query_as, query_scalar};

use super::{
    extract::Ids,
    limits::{MAILBOX_BYTES, MAILBOX_LIFETIME, MAILBOX_SHARES, size_of},
    refusals,
    store::{Store, select_waiting},
};
use crate::{
    database::Transaction,
    http::{Caller, Refusal},
    now,
};

/// The rows of each table that one sweep deletes, while all other changes wait.
const SWEEP_ROWS: u16 = 500;

pub enum Change {
    Open { mailbox: String, caller: Caller, access_token_hash: Option<String> },
    Renew { mailbox: String },
    Post(NewRequest),
    Answer { ids: Ids, text: String },
}

pub struct NewRequest {
    pub id: String,
    pub mailbox: String,
    pub caller: Caller,
    pub access_token_hash: Option<String>,
    pub expires_at: i64,
    pub text: String,
}

/// A refusal comes before its change writes anything, so the transaction goes on. A failure ends it.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub enum NotApplied {
    Refused(#[from] Refusal),
    Failed(#[from] sqlx::Error),
}

type Applied = Result<(), NotApplied>;

/// A mailbox's access token hash, and the fields of a [`Place`] unless the mailbox is empty.
type WaitingRow = (Option<String>, Option<String>, Option<i64>, Option<i64>);

/// What an unanswered request takes up in its mailbox.
struct Place {
    sender: String,
    size: i64,
    expires_at: i64,
}

#[derive(Clone, Copy, PartialEq)]
struct Usage {
    mailboxes: i64,
    bytes: i64,
}

/// A transaction, with the usage that it has come to.
pub struct Ledger<'a> {
    store: &'a Store,
    transaction: Transaction,
    now: i64,
    usage_before: Usage,
    usage: Usage,
}

impl<'a> Ledger<'a> {
    pub async fn begin(store: &'a Store) -> sqlx::Result<Self> {
        let mut transaction = store.database.write(b"relay").await?;
        let usage = query_as("SELECT mailboxes, bytes FROM relay_usage WHERE id = $1").bind(1_i64);
        let (mailboxes, bytes) = usage.fetch_one(&mut *transaction).await?;
        let usage = Usage { mailboxes, bytes };
        Ok(Self { store, transaction, now: now(), usage_before: usage, usage })
    }

    pub async fn commit(mut self) -> sqlx::Result<()> {
        let Usage { mailboxes, bytes } = self.usage;
        if self.usage != self.usage_before {
            let update = query("UPDATE relay_usage SET mailboxes = $1, bytes = $2");
            update.bind(mailboxes).bind(bytes).execute(&mut *self.transaction).await?;
        }
        self.transaction.commit().await?;
        self.store.stored_mailboxes.set(mailboxes);
        self.store.stored_bytes.set(bytes);
        Ok(())
    }

    pub async fn apply(&mut self, change: Change) -> Applied {
        match change {
            Change::Open { mailbox, caller, access_token_hash } => {
                self.open(mailbox, caller, access_token_hash).await
            }
            Change::Renew { mailbox } => self.renew(mailbox).await,
            Change::Post(request) => self.post(request).await,
            Change::Answer { ids, text } => self.answer(ids, text).await,
        }
    }

    /// Deletes some of what has expired, and returns whether there may be more.
    pub async fn sweep(&mut self) -> sqlx::Result<bool> {
        let requests = query_scalar(
            "DELETE FROM relay_requests
            WHERE id IN (SELECT id FROM relay_requests WHERE expires_at <= $1 LIMIT $2) RETURNING size",
        );
        let requests = requests.bind(self.now).bind(i64::from(SWEEP_ROWS));
        let sizes: Vec<i64> = requests.fetch_all(&mut *self.transaction).await?;
        let mailboxes = query(
            "DELETE FROM relay_mailboxes
            WHERE id IN (SELECT id FROM relay_mailboxes WHERE expires_at <= $1 LIMIT $2)",
        );
        let mailboxes = mailboxes.bind(self.now).bind(i64::from(SWEEP_ROWS));
        let mailboxes = mailboxes.execute(&mut *self.transaction).await?.rows_affected();
        self.usage.bytes -= sizes.iter().sum::<i64>();
        self.usage.mailboxes -= mailboxes.cast_signed();
        Ok(sizes.len() == usize::from(SWEEP_ROWS) || mailboxes == u64::from(SWEEP_ROWS))
    }

    async fn open(
        &mut self,
        mailbox: String,
        caller: Caller,
        access_token_hash: Option<String>,
    ) -> Applied {
        let (caller, lapses_at) = (caller.to_string(), self.now + MAILBOX_LIFETIME);
        let update = query(
            "UPDATE relay_mailboxes SET access_token_hash = $2, expires_at = $3 WHERE id = $1",
        );
        let update = update.bind(&mailbox).bind(&access_token_hash).bind(lapses_at);
        if update.execute(&mut *self.transaction).await?.rows_affected() > 0 {
            return Ok(());
        }

        let own =
            query_as("SELECT COUNT(*), MIN(expires_at) FROM relay_mailboxes WHERE opened_by = $1");
        let (own, first_lapse): (i64, Option<i64>) =
            own.bind(&caller).fetch_one(&mut *self.transaction).await?;
        if own >= self.store.limits.max_mailboxes_per_caller.into() {
            return Err(
                refusals::too_many_mailboxes(first_lapse.unwrap_or(lapses_at) - self.now).into()
            );
        }
        if self.usage.mailboxes >= self.store.limits.max_mailboxes.into() {
            return Err(refusals::relay_full().into());
        }
        let insert = query(
            "INSERT INTO relay_mailboxes (id, access_token_hash, opened_by, expires_at) VALUES ($1, $2, $3, $4)",
        );
        let insert = insert.bind(mailbox).bind(access_token_hash).bind(caller).bind(lapses_at);
        insert.execute(&mut *self.transaction).await?;
        self.usage.mailboxes += 1;
        Ok(())
    }

    async fn renew(&mut self, mailbox: String) -> Applied {
        let update = query("UPDATE relay_mailboxes SET expires_at = $2 WHERE id = $1");
        update
            .bind(mailbox)
            .bind(self.now + MAILBOX_LIFETIME)
            .execute(&mut *self.transaction)
            .await?;
        Ok(())
    }

    async fn post(&mut self, request: NewRequest) -> Applied {
        let (sender, size) = (request.caller.to_string(), size_of(&request.text));
        let rows = query_as(select_waiting!("m.access_token_hash, r.sender, r.size, r.expires_at"));
        let rows = rows.bind(&request.mailbox).bind(self.now);
        let rows: Vec<WaitingRow> = rows.fetch_all(&mut *self.transaction).await?;
        let (required_hash, ..) = rows.first().ok_or_else(refusals::unknown_mailbox)?;
        if required_hash.is_some() && *required_hash != request.access_token_hash {
            return Err(refusals::access_denied().into());
        }
        let places = rows.into_iter().filter_map(|(_, sender, size, expires_at)| {
            Some(Place { sender: sender?, size: size?, expires_at: expires_at? })
        });
        let mut places: Vec<_> = places.collect();
        self.check_place(size, &places, 1)?;
        places.retain(|place| place.sender == sender);
        self.check_place(size, &places, MAILBOX_SHARES)?;
        self.take_room(size)?;

        let insert = query(
            "INSERT INTO relay_requests (id, mailbox, expires_at, size, sender, request)
            VALUES ($1, $2, $3, $4, $5, $6)",
        );
        let insert = insert.bind(request.id).bind(request.mailbox).bind(request.expires_at);
        insert.bind(size).bind(sender).bind(request.text).execute(&mut *self.transaction).await?;
        Ok(())
    }

    async fn answer(&mut self, ids: Ids, text: String) -> Applied {
        let row = query_as(
            "SELECT size, CAST(answer IS NOT NULL AS INTEGER) FROM relay_requests
            WHERE id = $1 AND mailbox = $2 AND expires_at > $3",
        );
        let row = row.bind(&ids.request).bind(ids.mailbox).bind(self.now);
        let row: Option<(i64, i64)> = row.fetch_optional(&mut *self.transaction).await?;
        let (request_size, answers) = row.ok_or_else(refusals::unknown_request)?;
        if answers > 0 {
            return Err(refusals::already_answered().into());
        }
        let size = size_of(&text);
        self.take_room(size - request_size)?;

        let update = query(
            "UPDATE relay_requests SET answer = $2, size = $3, request = NULL, sender = NULL WHERE id = $1",
        );
        update.bind(ids.request).bind(text).bind(size).execute(&mut *self.transaction).await?;
        Ok(())
    }

    /// Whether one of `shares` of a mailbox has a place for `size`, beside those `taken`.
    fn check_place(&self, size: i64, taken: &[Place], shares: u32) -> Result<(), Refusal> {
        let bytes = size + taken.iter().map(|place| place.size).sum::<i64>();
        let places = self.store.limits.max_waiting.div_ceil(shares) as usize;
        if taken.len() < places && bytes <= MAILBOX_BYTES / i64::from(shares) {
            return Ok(());
        }
        let first_expiry = taken.iter().map(|place| place.expires_at).min();
        Err(refusals::mailbox_full(first_expiry.unwrap_or(self.now) - self.now))
    }

    fn take_room(&mut self, bytes: i64) -> Result<(), Refusal> {
        if bytes > 0 && self.usage.bytes + bytes > self.store.limits.max_bytes {
            return Err(refusals::relay_full());
        }
        self.usage.bytes += bytes;
        Ok(())
    }
}
