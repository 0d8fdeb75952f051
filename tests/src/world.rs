//! A test's chain: its balances, its clock and plain transactions.

use std::sync::atomic::AtomicU64;

use alloy_primitives::{Address, B256, U256, uint};
use alloy_sol_types::SolCall;
use serde_json::json;
use stile_client::{
    Chain, Deployment, Receipt, Result, Signer, Transaction,
    operator::{Operator, Step},
    release::{Program, Release},
};
use stile_devnet::{Devnet, Server};
use stile_entry_points::DEV_ADDRESS;

/// One ETH, in wei.
pub const ETHER: U256 = uint!(1_000_000_000_000_000_000_U256);

/// So many thousandths of an ETH, in wei.
pub fn milli(thousandths: u64) -> U256 {
    ETHER * U256::from(thousandths) / U256::from(1_000)
}

/// Where every world has `program`.
pub fn address_of(program: Program) -> Address {
    Release { admin: DEV_ADDRESS }.address(program)
}

/// A chain with the suite deployed.
#[derive(Debug)]
pub struct World {
    /// The chain.
    pub chain: Chain,
    /// Where the suite is.
    pub deployment: Deployment,
    /// A funded stranger, who sends every transaction and bundle.
    pub sender: Signer,
    /// The node's URL, for other clients.
    pub url: String,
    pub(crate) devnet: Option<(Devnet, Server)>,
    pub(crate) seed: B256,
    /// How many seeds have been handed out.
    pub(crate) seeds: AtomicU64,
}

impl World {
    /// The devnet, which only a test that began with [`Self::on_devnet`] may count on.
    pub fn devnet(&self) -> &Devnet {
        &self.devnet.as_ref().expect("this test must begin with World::on_devnet").0
    }

    /// The time of the latest block. On the devnet the next block has it too.
    pub async fn now(&self) -> u64 {
        self.chain.timestamp().await.unwrap()
    }

    /// A deadline a day from now.
    pub async fn deadline(&self) -> u64 {
        self.now().await + stile_core::time::DAY
    }

    /// Moves the devnet's clock on.
    pub async fn advance(&self, seconds: u64) {
        self.devnet();
        assert!(self.chain.advance_time(seconds).await.unwrap());
    }

    /// Moves the devnet's clock on to `time`.
    pub async fn advance_to(&self, time: u64) {
        self.advance(time.checked_sub(self.now().await).expect("that time is past")).await;
    }

    /// Runs `work`, then puts the devnet and its clock back as they were.
    pub async fn and_undo<T>(&self, work: impl Future<Output = T>) -> T {
        let snapshot = self.devnet().request("evm_snapshot", json!([])).unwrap();
        let result = work.await;
        self.devnet().request("evm_revert", json!([snapshot])).unwrap();
        result
    }

    /// Activates every program again, as a stranger.
    pub async fn reactivate(&self) {
        let release = Release { admin: DEV_ADDRESS };
        let stranger = Operator { release, ..Operator::new(&self.chain, self.sender.address()) };
        for &program in Program::ALL {
            stranger.perform(Step::Activate(program), &self.sender).await.unwrap().unwrap();
        }
    }

    /// The balance of `address`, in wei.
    pub async fn balance(&self, address: Address) -> U256 {
        self.chain.balance(address).await.unwrap()
    }

    /// Sends `value` wei to `address`.
    pub async fn fund(&self, address: Address, value: U256) {
        self.submit(Transaction::transfer(address, value)).await;
    }

    /// Calls a view.
    pub async fn view<C: SolCall>(&self, to: Address, call: &C) -> C::Return {
        self.chain.call(to, call).await.unwrap_or_else(|error| panic!("{}: {error}", C::SIGNATURE))
    }

    /// Has the sender call a function.
    pub async fn send(&self, to: Address, call: &impl SolCall) -> Receipt {
        self.submit(Transaction::call(to, call)).await
    }

    /// Has the sender call a function that may revert.
    pub async fn try_send(&self, to: Address, call: &impl SolCall) -> Result<Receipt> {
        self.try_submit(Transaction::call(to, call)).await
    }

    /// Has the sender send `transaction`.
    pub async fn submit(&self, transaction: Transaction) -> Receipt {
        self.try_submit(transaction).await.unwrap_or_else(|error| panic!("{error}"))
    }

    /// Has the sender send a transaction that may revert.
    pub async fn try_submit(&self, transaction: Transaction) -> Result<Receipt> {
        self.chain.send(&self.sender, transaction).await
    }
}
