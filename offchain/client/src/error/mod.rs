//! Everything that can go wrong, each in one line that says what to do.

mod jwe;
mod refusal;
mod remote;
mod report;
mod schema;
mod subject;

use std::time::Duration;

use alloy_primitives::{Address, B256, Bytes, U256};
use alloy_sol_types::SolError;

pub use self::{
    jwe::{ALG, ENC, JweError},
    refusal::Refusal,
    remote::RemoteError,
    report::{Progress, Report},
    schema::{MAX_SCHEMA_BYTES, MAX_SCHEMA_LEVELS, SchemaError},
    subject::SubjectError,
};
use crate::{
    amount::Ether, network::ChainName, proof::Credential, release::Program, revert, status::Status,
};

/// The result of anything that talks to a chain.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a request, a transaction or a deployment failed.
///
/// A node is named by its origin alone, because the rest of its URL often holds an API key.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its variant and its fields mean")]
pub enum Error {
    #[error("the node's URL must begin with http:// or https:// and name a host")]
    InvalidUrl,
    #[error("cannot reach the node at {node}: {reason}")]
    Unreachable { node: String, reason: String },
    #[error("the node at {node} did not answer {method} within {timeout:?}")]
    Timeout { node: String, method: &'static str, timeout: Duration },
    #[error("the node at {node} did not answer {method} as a JSON-RPC node would: {reason}")]
    BadAnswer { node: String, method: &'static str, reason: String },
    #[error("the node refused {method}: {message}")]
    Refused { method: &'static str, code: i64, message: String },

    #[error("the node serves {}, not {}", ChainName(*.actual), ChainName(*.expected))]
    WrongChain { expected: u64, actual: u64 },
    #[error("{} has no Stylus, so Stile cannot run on it", ChainName(*.0))]
    NoStylus(u64),

    #[error("reverted with {}", revert::describe(.0))]
    Reverted(Bytes),
    #[error("{to} did not answer {function} as its interface says: is the right contract there?")]
    BadReturn { to: Address, function: &'static str },
    #[error("{account} has {}, and needs {}", Ether(*.balance), Ether(*.needed))]
    InsufficientFunds { account: Address, balance: U256, needed: U256 },
    #[error("cannot sign: {0}")]
    Signing(#[from] alloy_signer::Error),
    #[error("transaction {hash} failed with {}", revert::describe(.data))]
    TransactionFailed { hash: B256, data: Bytes },
    #[error("transaction {hash} was sent, but not included within {timeout:?}: it may still be")]
    NotIncluded { hash: B256, timeout: Duration },

    #[error(
        "the chain has no CREATE2 deployer, and its presigned transaction cannot run: {reason}"
    )]
    NoCreate2Deployer { reason: &'static str },
    #[error("transaction {hash} succeeded, but the chain does not show its effect")]
    NoEffect { hash: B256 },
    #[error("{program} at {address} is {status}")]
    Unfit { program: Program, address: Address, status: Status },
    #[error("the factory at {factory} has another admin, {admin}")]
    WrongAdmin { factory: Address, admin: Address },
    #[error(transparent)]
    EntryPoint(#[from] stile_entry_points::Error),

    #[error("the account would refuse these settings: {}", revert::describe(.0))]
    InvalidPolicy(Bytes),
    #[error(
        "factor {id} has the key of another factor or of the 2FA hook, which would count twice"
    )]
    RepeatedKey { id: u32 },
    #[error("{0} is not among those who can sign this")]
    NotInPolicy(Box<Credential>),
    #[error("cannot make a signature of these proofs: {0}")]
    CannotJoin(&'static str),
    #[error("ERC-7739 cannot nest data of type {type_name}")]
    CannotNest { type_name: &'static str },
    #[error("account {0} is not deployed yet: deploy it first")]
    NotDeployed(Address),
    #[error("{0} cannot authenticate at all: it has no validateUserOp")]
    CannotAuthenticate(Address),
    #[error("the operation was refused: {0}")]
    OperationRefused(Refusal),
    #[error("operation {hash} paid its fee, and reverted with {}", revert::describe(.data))]
    OperationReverted { hash: B256, data: Bytes },
    #[error("operation {hash} paid its fee, and was not executed: its validator has been revoked")]
    NotExecuted { hash: B256 },
    #[error("recovery {0} is pending, but the node has no log of it: try an archive node")]
    ProposalNotFound(B256),
    #[error("account {0} lists no authenticator")]
    NoAuthenticators(Address),
    #[error("too few approved: {}", Vec::from_iter(.0.iter().map(Report::to_string)).join("; "))]
    NotApproved(Vec<Report>),
}

impl Error {
    /// What the contract reverted with, if that is what went wrong.
    pub fn revert_data(&self) -> Option<&Bytes> {
        match self {
            Self::Reverted(data)
            | Self::TransactionFailed { data, .. }
            | Self::InvalidPolicy(data)
            | Self::OperationReverted { data, .. } => Some(data),
            Self::OperationRefused(refusal) => Some(&refusal.reason),
            _ => None,
        }
    }

    /// The revert, if it is an `E`.
    pub fn decode<E: SolError>(&self) -> Option<E> {
        E::abi_decode(self.revert_data()?).ok()
    }
}
