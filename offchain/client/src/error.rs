//! Everything that can go wrong, each in one line that says what to do.

use std::time::Duration;

use alloy_primitives::{Address, B256, Bytes, U256};
use alloy_sol_types::SolError;

use crate::{amount::Ether, health::Status, network::ChainName, release::Program, revert};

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
}

impl Error {
    /// What the contract reverted with, if that is what went wrong.
    pub fn revert_data(&self) -> Option<&Bytes> {
        match self {
            Self::Reverted(data) | Self::TransactionFailed { data, .. } => Some(data),
            _ => None,
        }
    }

    /// The revert, if it is an `E`.
    pub fn decode<E: SolError>(&self) -> Option<E> {
        E::abi_decode(self.revert_data()?).ok()
    }
}
