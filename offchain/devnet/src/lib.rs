//! An embedded stand-in for the Nitro devnode: Stylus programs beside EVM code, with Nitro's gas.
//!
//! It is a test chain. It lives in memory, and mines one block for each transaction.
//!
//! ```
//! use serde_json::json;
//! use stile_devnet::{Config, Devnet};
//!
//! let template = Devnet::new(Config::default())?;
//! let devnet = template.fork();
//! devnet.request("evm_mine", json!([]))?;
//! assert_eq!(devnet.request("eth_blockNumber", json!([]))?, "0x1");
//! assert_eq!(template.request("eth_blockNumber", json!([]))?, "0x0");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arbos;
mod chain;
mod clock;
mod context;
mod genesis;
mod pages;
mod reports;
mod rpc;
mod rpc_error;
mod server;
mod state;
mod stylus;
mod trace;
mod vm;

use std::{
    fmt, io,
    net::SocketAddr,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use alloy_primitives::{Address, Bytes};
use serde_json::Value;

use self::{chain::Chain, rpc::Simulation};
pub use self::{
    reports::{Entity, FrameProfile, Phase, Profile, ValidationReport, Violation},
    rpc_error::RpcError,
    server::Server,
    trace::{FunctionInk, HostCallInk, ProgramCosts, StorageAccess},
};

/// The kind of chain to start.
#[derive(Clone, Copy, Debug)]
pub struct Config {
    /// Whether P-256 verification is at 0x100. On by default.
    pub p256_precompile: bool,
    /// Starts like a bare `nitro --dev`: no CREATE2 deployer, no EntryPoints, and the dev key not yet an owner.
    pub bare: bool,
    /// Stops the clock, which then moves only when told to.
    pub manual_clock: bool,
}

impl Default for Config {
    fn default() -> Self {
        Self { p256_precompile: true, bare: false, manual_clock: false }
    }
}

/// Why a devnet could not start.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// An EntryPoint's bytecode could not be had.
    #[error(transparent)]
    EntryPoint(#[from] stile_entry_points::Error),
    /// A contract of the genesis block could not be created.
    #[error("could not create the genesis contract at {0}")]
    Genesis(Address),
}

/// A handle to a chain. Clones share the chain, and [`Devnet::fork`] copies it.
#[derive(Clone)]
pub struct Devnet {
    node: Arc<Mutex<Node>>,
}

struct Node {
    chain: Chain,
    snapshots: rpc::Snapshots,
    filters: rpc::Filters,
}

impl Devnet {
    /// Starts a chain at its genesis block.
    ///
    /// # Errors
    ///
    /// Unless the chain is bare, when the EntryPoints are not cached and npm cannot download them.
    pub fn new(config: Config) -> Result<Self, Error> {
        genesis::chain(config).map(Self::of)
    }

    /// An independent copy of the chain and its clock, without snapshots or filters. It takes constant time.
    #[must_use]
    pub fn fork(&self) -> Self {
        Self::of(self.chain())
    }

    /// Answers one JSON-RPC request. `params` is an array, or null.
    ///
    /// # Errors
    ///
    /// Those that a client would get over HTTP.
    pub fn request(&self, method: &str, params: Value) -> Result<Value, RpcError> {
        rpc::answer(self, method, params)
    }

    /// Serves JSON-RPC over HTTP on the current Tokio runtime, until the server is dropped. Port 0 picks a free one.
    ///
    /// # Errors
    ///
    /// When the address cannot be bound.
    pub async fn serve(&self, address: SocketAddr) -> io::Result<Server> {
        Server::start(self.clone(), address).await
    }

    /// Mines a block that raises the Stylus version, and returns it. Programs stop until they are activated again.
    pub fn bump_stylus_version(&self) -> u16 {
        self.lock().chain.mine_change(arbos::bump_stylus_version)
    }

    /// Simulates a call of `handleOps`, and checks its validation against ERC-7562.
    ///
    /// # Errors
    ///
    /// When `calldata` is not a call of `handleOps`. A call that reverts is no error: the report says so.
    pub fn trace_validation(
        &self,
        from: Address,
        entry_point: Address,
        calldata: impl Into<Bytes>,
    ) -> Result<ValidationReport, RpcError> {
        Simulation::of_call(&self.chain(), from, entry_point, calldata.into())?.trace_validation()
    }

    /// Simulates a call, and says where its gas goes.
    ///
    /// # Errors
    ///
    /// When the call cannot start. A call that reverts is no error: the profile says so.
    pub fn profile(
        &self,
        from: Address,
        to: Address,
        calldata: impl Into<Bytes>,
    ) -> Result<Profile, RpcError> {
        Simulation::of_call(&self.chain(), from, to, calldata.into())?.profile()
    }

    fn of(chain: Chain) -> Self {
        let node = Node { chain, snapshots: Default::default(), filters: Default::default() };
        Self { node: Arc::new(Mutex::new(node)) }
    }

    /// A copy to read from, so that a long call holds up nobody.
    fn chain(&self) -> Chain {
        self.lock().chain.clone()
    }

    /// A chain changes only once a block is complete, so a panic leaves it sound.
    fn lock(&self) -> MutexGuard<'_, Node> {
        self.node.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Devnet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Devnet").field("block", &self.chain().head().header.number).finish()
    }
}
