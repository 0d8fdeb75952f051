//! Why a subject is refused.

use alloy_primitives::Address;

/// Why JSON is not something that an account can be asked to approve.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its variant and its fields mean")]
pub enum SubjectError {
    #[error("the subject is malformed: {0}")]
    Malformed(String),
    #[error("{0} is not EntryPoint 0.7 or 0.8")]
    UnknownEntryPoint(Address),
    #[error("the operation's sender is {sender}, and the account is {account}")]
    WrongSender { sender: Address, account: Address },
    #[error("what is to be approved must not have a signature yet")]
    Signed,
    #[error(
        "the call is no executeSigned, proposal, veto, freeze or unfreeze in canonical encoding"
    )]
    UnknownCall,
    #[error("the typed data is refused: {0}")]
    TypedData(String),
}
