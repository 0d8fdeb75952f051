//! The one chain on which everything is measured.

use alloy_primitives::{Address, B256, U256, uint};
use alloy_sol_types::sol;
use anyhow::{Context, Result, ensure};
use serde_json::json;
use stile_client::{
    Chain, Deployment, Receipt, Signer, Transaction,
    account::entry_point::IEntryPoint::depositToCall,
    arbitrum::{ARB_WASM_CACHE, ArbWasmCache},
    deploy,
    health::is_cached,
    release::{Program, Release},
};
use stile_devnet::{Config, Devnet, Profile, Server};
use stile_entry_points::{CREATE2_DEPLOYER, DEV_KEY};

use crate::keys::Keys;

/// What an account gets as its balance, and again as its deposit: 0.1 ETH.
const FUNDS: U256 = uint!(100_000_000_000_000_000_U256);
/// Given to every transaction, since estimating one takes many times as long as running it.
const GAS_LIMIT: u64 = 20_000_000;

sol! {
    function evictCodehash(bytes32 codehash) external;
}

/// A dev chain with Stile deployed.
#[derive(Debug)]
pub struct Bench {
    pub(crate) chain: Chain,
    pub(crate) deployment: Deployment,
    /// The dev key: it owns the chain, sends every transaction and receives every fee.
    pub(crate) sender: Signer,
    /// The sender's nonce at the start, so that a second run on one node has accounts of its own.
    run: u64,
    _server: Option<Server>,
}

impl Bench {
    /// On a new devnet.
    pub async fn on_devnet() -> Result<Self> {
        let devnet = Devnet::new(Config { manual_clock: true, ..Config::default() })?;
        let server = devnet.serve(([127, 0, 0, 1], 0).into()).await?;
        let bench = Self::on_node(&server.url()).await?;
        Ok(Self { _server: Some(server), ..bench })
    }

    /// On the dev chain at `url`, where it deploys whatever is missing.
    pub async fn on_node(url: &str) -> Result<Self> {
        let chain = Chain::connect(url).await?;
        ensure!(
            chain.is_dev(),
            "chain {} is no dev chain: measuring spends from the dev key, and needs it as the \
             chain's owner to cache and evict programs",
            chain.id()
        );
        let sender = Signer::from_bytes(&DEV_KEY)?;
        let run = chain.nonce(sender.address()).await?;
        let deployment = deploy(&chain, &sender).await.context("could not deploy Stile")?;
        Ok(Self { chain, deployment, sender, run, _server: None })
    }

    /// Keys that do not depend on what else this run measures.
    pub(crate) fn keys(&self, purpose: &str) -> Keys {
        Keys::new(&format!("{} {purpose}", self.run))
    }

    pub(crate) async fn send(&self, transaction: Transaction) -> Result<Receipt> {
        Ok(self.chain.send(&self.sender, transaction.gas(GAS_LIMIT)).await?)
    }

    /// Gives `account` a balance, and a deposit at the EntryPoint.
    pub(crate) async fn fund(&self, account: Address) -> Result<()> {
        self.send(Transaction::transfer(account, FUNDS)).await?;
        let deposit = Transaction::call(self.deployment.entry_point, &depositToCall { account });
        self.send(deposit.value(FUNDS)).await.map(drop)
    }

    /// The contract that `init_code` creates, which is deployed on first use.
    pub(crate) async fn contract(&self, init_code: &[u8]) -> Result<Address> {
        let salt = B256::ZERO;
        let address = CREATE2_DEPLOYER.create2_from_code(salt, init_code);
        if !self.chain.has_code(address).await? {
            self.send(Transaction::new(CREATE2_DEPLOYER, [&salt[..], init_code].concat())).await?;
        }
        Ok(address)
    }

    /// Puts all of Stile's programs in the cache, or takes them all out.
    pub(crate) async fn set_cached(&self, cached: bool) -> Result<()> {
        let release = Release { admin: self.sender.address() };
        for &program in Program::ALL {
            if is_cached(&self.chain, program).await? == cached {
                continue;
            }
            let codehash = program.code_hash();
            let cache = ArbWasmCache::cacheProgramCall { program: release.address(program) };
            self.send(match cached {
                true => Transaction::call(ARB_WASM_CACHE, &cache),
                false => Transaction::call(ARB_WASM_CACHE, &evictCodehashCall { codehash }),
            })
            .await?;
        }
        Ok(())
    }

    pub(crate) async fn profile_of(&self, transaction: &Transaction) -> Result<Profile> {
        let Transaction { to, data, .. } = transaction;
        let call = json!({ "from": self.sender.address(), "to": to, "input": data });
        let profile = self.chain.rpc().request("devnet_profile", (call, "latest")).await;
        profile.context("only the devnet gives profiles")
    }
}
