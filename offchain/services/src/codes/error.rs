//! Why the service cannot start, or keeps its old keys.

use std::io;

use alloy_primitives::Address;

use crate::{database::OpenError, http::Refusal};

/// A fault in the service's setup. No message holds a secret.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its variant and its fields mean")]
pub enum SetupError {
    #[error("cannot read the file of {kind} keys: {cause}")]
    UnreadableKeys { kind: &'static str, cause: io::Error },
    #[error("{kind} key {place} is not a key of 64 hex digits")]
    MalformedKey { kind: &'static str, place: usize },
    #[error("there are {count} {kind} keys, and there must be 1 to {most}")]
    KeyCount { kind: &'static str, count: usize, most: usize },
    #[error("the dev key is public knowledge: use it only on a dev chain")]
    DevKey,
    #[error("none of the validator keys is a validator of provider {0}")]
    NoValidator(Address),
    #[error(
        "the database has rows that none of the sealing keys opens: keep the old key in the list"
    )]
    MissingSealingKey,
    #[error("only on a dev chain can codes be printed instead of sent")]
    NotDevChain,
    #[error("{0}")]
    Courier(&'static str),
    #[error(transparent)]
    Chain(#[from] stile_client::Error),
    #[error(transparent)]
    Open(#[from] OpenError),
    #[error("the database failed: {0}")]
    Database(#[from] sqlx::Error),
    #[error(transparent)]
    Seal(#[from] SealError),
}

/// A row cannot be sealed or opened.
#[derive(Debug, thiserror::Error)]
#[error("a row cannot be sealed or opened: its key is missing, or it has been tampered with")]
pub struct SealError;

impl From<SealError> for Refusal {
    fn from(error: SealError) -> Self {
        Self::internal(error)
    }
}
