//! Deploys, operates and uses Stile on any chain with Stylus.

pub mod account;
pub mod amount;
pub mod arbitrum;
mod chain;
mod error;
pub mod health;
pub mod network;
pub mod operator;
pub mod release;
pub mod revert;
mod rpc;
mod transaction;

pub use alloy_rpc_types_eth::TransactionReceipt as Receipt;
pub use alloy_signer_local::PrivateKeySigner as Signer;

pub use crate::{
    chain::Chain,
    error::{Error, Result},
    operator::{Deployment, deploy},
    rpc::Rpc,
    transaction::Transaction,
};
