//! Deploys, operates and uses Stile on any chain with Stylus.

pub mod account;
pub mod amount;
pub mod arbitrum;
mod chain;
pub mod codes;
mod erc20;
mod error;
pub mod health;
mod http;
pub mod network;
pub mod operator;
mod proof;
pub mod release;
pub mod remote;
pub mod revert;
mod rpc;
mod seed;
mod status;
mod subject;
mod transaction;
pub mod untrusted;
pub mod words;

pub use alloy_rpc_types_eth::TransactionReceipt as Receipt;
pub use alloy_signer_local::PrivateKeySigner as Signer;

pub use crate::{
    chain::Chain,
    error::{Error, Result, SubjectError},
    http::{http_builder, is_loopback},
    operator::{Deployment, deploy},
    rpc::Rpc,
    subject::{AppData, SignedCall, Subject, UserOperation},
    transaction::Transaction,
};
