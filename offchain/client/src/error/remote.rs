//! Why one authenticator, relay or request was of no use.

use alloy_primitives::Address;

use super::{JweError, SchemaError, SubjectError};
use crate::{
    network::ChainName,
    untrusted::{ServiceRefusal, WebError},
};

/// Why one authenticator, relay or request was of no use. A stranger's words in it are safe to print.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its variant and its fields mean")]
pub enum RemoteError {
    #[error(transparent)]
    Web(#[from] WebError),
    #[error("it answered {status}{}", .refusal.as_ref().map(|it| format!(": {}", it.message)).unwrap_or_default())]
    Refused { status: u16, refusal: Option<ServiceRefusal> },
    #[error("its reply is malformed: {0}")]
    BadReply(String),
    #[error("a relay's URL has no query and no fragment")]
    NotABase,
    #[error("none of its relays brought an answer")]
    NoRelay,

    #[error("its schema cannot be fetched: {0}")]
    NoSchema(String),
    #[error(transparent)]
    Schema(#[from] SchemaError),
    #[error(transparent)]
    Jwe(#[from] JweError),

    #[error("the request is malformed: {0}")]
    BadRequest(String),
    #[error("the request has {0} in the clear, where the schema wants it encrypted")]
    InTheClear(String),
    #[error("the request has {0} twice")]
    GivenTwice(String),
    #[error("the request is for {}, and the account is on {}", ChainName(*.asked), ChainName(*.own))]
    WrongChain { asked: u64, own: u64 },
    #[error("the request is for EntryPoint {asked}, and the account trusts {own}")]
    WrongEntryPoint { asked: Address, own: Address },
    #[error(transparent)]
    Subject(#[from] SubjectError),

    #[error("its answer is malformed: {0}")]
    BadAnswer(String),
    #[error("an answer came unencrypted, so it may be the relay's own")]
    PlainAnswer,
    #[error("the account refuses its proof: {0}")]
    BadProof(String),
    #[error("it did not answer in time")]
    Silent,
}
