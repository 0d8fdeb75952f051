//! The count of tries, and the lock that it ends in. Each function needs a transaction that holds
//! the lock's id, which is what makes it atomic across replicas.

use sqlx::AnyConnection;

use super::{Limits, refusals};
use crate::{http::Refusal, now};

const TRIES_PER_LOCK: i64 = 5;
/// How long a count outlives its last try or lock. Waiting for that gains a guesser nothing.
const MEMORY: i64 = 30 * 86_400;

/// A try that has been counted as wrong, until it proves right.
pub struct Try {
    left: i64,
    locked_for: i64,
}

impl Try {
    pub fn refusal(&self) -> Refusal {
        let refusal = refusals::wrong_credentials(self.left);
        if self.left == 0 { refusal.retry_after(self.locked_for.unsigned_abs()) } else { refusal }
    }
}

/// Returns the tries since the last right answer.
pub async fn ensure_open(transaction: &mut AnyConnection, id: &str) -> Result<i64, Refusal> {
    let read = sqlx::query_as("SELECT tries, locked_until FROM codes_locks WHERE id = $1");
    let (tries, locked_until): (i64, i64) =
        read.bind(id).fetch_optional(transaction).await?.unwrap_or_default();
    match locked_until - now() {
        ..=0 => Ok(tries),
        seconds => Err(refusals::locked(seconds)),
    }
}

/// Counts one more try. Every fifth locks, for twice as long as the lock before.
pub async fn count(
    transaction: &mut AnyConnection,
    id: &str,
    limits: &Limits,
) -> Result<Try, Refusal> {
    let earlier = ensure_open(transaction, id).await?;
    let left = TRIES_PER_LOCK - 1 - earlier % TRIES_PER_LOCK;
    let doubled = i64::from(limits.first_lock) << (earlier / TRIES_PER_LOCK).min(30);
    let locked_for = doubled.min(limits.longest_lock.into());
    // Not the present, which a replica with a slower clock would take for a lock.
    let locked_until = if left == 0 { now() + locked_for } else { 0 };
    sqlx::query(
        "INSERT INTO codes_locks (id, tries, locked_until, expires_at) VALUES ($1, $2, $3, $4) \
         ON CONFLICT (id) DO UPDATE SET tries = $2, locked_until = $3, expires_at = $4",
    )
    .bind(id)
    .bind(earlier + 1)
    .bind(locked_until)
    .bind(locked_until.max(now()) + MEMORY)
    .execute(transaction)
    .await?;
    Ok(Try { left, locked_for })
}

pub async fn reset(transaction: &mut AnyConnection, id: &str) -> sqlx::Result<()> {
    sqlx::query("DELETE FROM codes_locks WHERE id = $1")
        .bind(id)
        .execute(transaction)
        .await
        .map(drop)
}
