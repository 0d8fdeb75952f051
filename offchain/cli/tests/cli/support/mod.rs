//! What the tests share.

mod command;
mod desk;
mod node;

use std::path::{Path, PathBuf};

use alloy_primitives::{B256, U256};
use stile_client::{Signer, amount};
use stile_entry_points::DEV_KEY;

pub use self::{
    command::{Run, stile, without_settings},
    desk::{Desk, PAYEE, address_of, manual},
    node::{Node, Reply, Request, SEPOLIA},
};

/// The key of someone who is not the dev key.
pub const OPERATOR_KEY: B256 = B256::repeat_byte(0x42);

pub fn operator() -> Signer {
    Signer::from_bytes(&OPERATOR_KEY).unwrap()
}

pub fn dev() -> Signer {
    Signer::from_bytes(&DEV_KEY).unwrap()
}

pub fn wei(text: &str) -> U256 {
    amount::parse(text).unwrap()
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// One of the tools in package.json.
pub fn npm_tool(name: &str) -> PathBuf {
    let tool = repository().join("node_modules/.bin").join(name);
    assert!(tool.exists(), "{name} is missing: run scripts/setup");
    tool
}
