//! Reaching an account's authenticators through relays (ERC-6662), and being one.
//!
//! A dApp builds an operation with [`Account::dearest_stubs`] and has it signed by
//! [`Account::ask_authenticators`]. The other side is [`Authenticator`].
//!
//! [`Account::dearest_stubs`]: crate::account::Account::dearest_stubs
//! [`Account::ask_authenticators`]: crate::account::Account::ask_authenticators

mod answer;
mod asking;
mod authenticator;
mod courier;
mod joining;
pub mod jwe;
mod mailbox;
mod options;
mod schema;

pub use self::{
    answer::{Answer, SeatedProof},
    authenticator::{Authenticator, Event, Inbox, Request},
    options::Asking,
    schema::{Schema, Web3Url, decode_data_uri},
};
pub use crate::error::{Progress, RemoteError, Report, SchemaError};

/// Of any JSON that comes through a relay.
const MAX_DEPTH: usize = 32;

// The members of an AuthenticationRequest that both sides treat specially.
const ACCESS_TOKEN: &str = "accessToken";
const ENCRYPTED_DATA: &str = "encryptedData";
const REPLY_KEY: &str = "replyKey";
