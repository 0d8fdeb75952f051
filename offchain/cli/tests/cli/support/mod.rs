//! What the tests share.

mod command;
mod description;
mod desk;
mod node;
mod postgres;
mod response;
mod service;
mod store;

use std::{
    path::{Path, PathBuf},
    thread,
    time::{Duration, Instant},
};

use alloy_primitives::{B256, U256};
use stile_client::{Signer, amount};
use stile_entry_points::DEV_KEY;

pub use self::{
    command::{Run, stile, without_settings},
    description::assert_describes_itself,
    desk::{Desk, PAYEE, address_of, manual},
    node::{Node, Reply, Request, SEPOLIA},
    response::Response,
    service::Service,
    store::Store,
};

/// How long a test waits for what must come, on the most loaded machine.
pub const PATIENCE: Duration = Duration::from_secs(60);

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

/// Waits until `has_happened`.
#[track_caller]
pub fn eventually(what: &str, mut has_happened: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !has_happened() {
        assert!(Instant::now() < deadline, "waited in vain until {what}");
        thread::sleep(Duration::from_millis(50));
    }
}
