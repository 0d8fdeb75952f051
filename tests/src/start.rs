//! Gives a test its chain: a fork of a devnet that was deployed once, or the node at `STILE_RPC_URL`.

use std::{
    cell::Cell,
    env,
    io::{self, Write},
    sync::atomic::AtomicU64,
    thread,
};

use alloy_primitives::{B256, U256, keccak256};
use stile_client::{Chain, Deployment, Signer, Transaction, account::EcdsaKey, deploy};
use stile_devnet::{Config, Devnet, Server};
use stile_entry_points::DEV_KEY;
use tokio::sync::{Mutex, OnceCell};

use crate::{ETHER, World};

const RPC_URL: &str = "STILE_RPC_URL";
/// What each test's sender starts with, in ETH.
const SENDER_FUNDS: u64 = 100;

type Template = OnceCell<(Devnet, Deployment)>;

impl World {
    /// A world on any node.
    pub async fn new() -> Self {
        match env::var(RPC_URL) {
            Ok(url) => Self::on_node(url).await,
            Err(_) => Self::fork(true).await,
        }
    }

    /// A world whose clock stands still until it is moved, and whose validation can be traced.
    /// On another node it is `None`, and the test is named as skipped.
    pub async fn on_devnet() -> Option<Self> {
        if is_skipped() { None } else { Some(Self::fork(true).await) }
    }

    /// Like [`Self::on_devnet`], on a chain without the P-256 precompile.
    pub async fn without_p256() -> Option<Self> {
        if is_skipped() { None } else { Some(Self::fork(false).await) }
    }

    async fn fork(p256_precompile: bool) -> Self {
        static TEMPLATES: [Template; 2] = [Template::const_new(), Template::const_new()];
        let deploy_once = async || {
            let config = Config { p256_precompile, manual_clock: true, ..Config::default() };
            let devnet = Devnet::new(config).unwrap();
            let (_server, chain) = serve(&devnet).await;
            let deployment = deploy(&chain, &dev_key()).await.unwrap();
            (devnet, deployment)
        };
        let template = &TEMPLATES[usize::from(p256_precompile)];
        let (template, deployment) = template.get_or_init(deploy_once).await;

        let devnet = template.fork();
        let (server, chain) = serve(&devnet).await;
        let seed = seed_of_test();
        let sender = funded_sender(&chain, seed).await;
        let (url, devnet) = (server.url(), Some((devnet, server)));
        Self { chain, deployment: *deployment, sender, url, devnet, seed, seeds: AtomicU64::new(0) }
    }

    async fn on_node(url: String) -> Self {
        /// Held while the dev key sends, since the tests share its nonce.
        static DEPLOYMENT: Mutex<Option<Deployment>> = Mutex::const_new(None);
        let chain = Chain::connect(&url).await.unwrap();
        assert!(
            chain.is_dev(),
            "{RPC_URL} must name a dev chain: the tests spend from its dev key"
        );

        let mut deployed = DEPLOYMENT.lock().await;
        let deployment = match *deployed {
            Some(deployment) => deployment,
            None => *deployed.insert(deploy(&chain, &dev_key()).await.unwrap()),
        };
        // The node remembers earlier runs, so their keys cannot serve again.
        let seed = Signer::random().to_bytes();
        let sender = funded_sender(&chain, seed).await;
        Self { chain, deployment, sender, url, devnet: None, seed, seeds: AtomicU64::new(0) }
    }
}

async fn serve(devnet: &Devnet) -> (Server, Chain) {
    let server = devnet.serve(([127, 0, 0, 1], 0).into()).await.unwrap();
    let chain = Chain::connect(&server.url()).await.unwrap();
    (server, chain)
}

fn dev_key() -> Signer {
    Signer::from_bytes(&DEV_KEY).unwrap()
}

async fn funded_sender(chain: &Chain, seed: B256) -> Signer {
    let EcdsaKey(sender) = EcdsaKey::from_seed(seed);
    let funding = Transaction::transfer(sender.address(), ETHER * U256::from(SENDER_FUNDS));
    chain.send(&dev_key(), funding).await.unwrap();
    sender
}

/// The harness names each test's thread after it.
fn test_name() -> String {
    thread::current().name().unwrap_or("a test").to_owned()
}

/// The same on every run, and different for each test and each of its worlds.
fn seed_of_test() -> B256 {
    thread_local!(static WORLDS: Cell<u32> = const { Cell::new(0) });
    keccak256(format!("{} {}", test_name(), WORLDS.replace(WORLDS.get() + 1)))
}

fn is_skipped() -> bool {
    let is_skipped = env::var(RPC_URL).is_ok();
    if is_skipped {
        // The harness captures `eprintln!`, but not this.
        let line = format!("skipped, since it needs the devnet: {}\n", test_name());
        io::stderr().write_all(line.as_bytes()).unwrap();
    }
    is_skipped
}
