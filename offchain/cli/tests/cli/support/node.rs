//! A devnet behind a server that a test can make misbehave, or pose as another chain.

use std::{
    future,
    net::Ipv4Addr,
    process::Command,
    sync::{Arc, Mutex, OnceLock},
};

use alloy_consensus::{SignableTransaction, TxEnvelope};
use alloy_eips::eip2718::{Decodable2718, Encodable2718};
use alloy_primitives::{Address, Bytes, U64, U256};
use alloy_signer::SignerSync;
use alloy_sol_types::SolCall;
use axum::{Router, routing::post};
use serde::Deserialize;
use serde_json::{Value, json};
use stile_client::{Chain, Signer, Transaction};
use stile_devnet::{Config, Devnet};
use stile_entry_points::DEV_CHAIN_ID;
use tokio::{net::TcpListener, runtime::Runtime};

use super::{OPERATOR_KEY, Run, dev, operator, stile};

pub const SEPOLIA: u64 = 421_614;

#[derive(Clone, Deserialize)]
pub struct Request {
    id: Value,
    pub method: String,
    #[serde(default)]
    pub params: Value,
}

impl Request {
    /// Whether this is an `eth_call` of the function `C`.
    pub fn calls<C: SolCall>(&self) -> bool {
        self.method == "eth_call" && self.calldata().starts_with(&C::SELECTOR)
    }

    pub fn calldata(&self) -> Bytes {
        Bytes::deserialize(&self.params[0]["input"]).unwrap_or_default()
    }

    /// The transaction that this sends, if it sends one.
    pub fn transaction(&self) -> Option<TxEnvelope> {
        (self.method == "eth_sendRawTransaction").then(|| {
            TxEnvelope::decode_2718_exact(&Bytes::deserialize(&self.params[0]).unwrap()).unwrap()
        })
    }
}

pub enum Reply {
    Result(Value),
    Error(Value),
    Text(&'static str),
    Silence,
}

type Answer = dyn Fn(Request) -> Reply + Send + Sync;

pub struct Node {
    pub devnet: Devnet,
    pub url: String,
    answer: Arc<Mutex<Arc<Answer>>>,
    runtime: Runtime,
}

impl Node {
    pub fn new() -> Self {
        Self::with(Config::default())
    }

    pub fn bare() -> Self {
        Self::with(Config { bare: true, ..Config::default() })
    }

    pub fn with(config: Config) -> Self {
        Self::serve(Devnet::new(Config { manual_clock: true, ..config }).unwrap())
    }

    /// A copy of a chain on which the dev key has deployed the release.
    pub fn deployed() -> Self {
        static DEPLOYED: OnceLock<Devnet> = OnceLock::new();
        let deployed = DEPLOYED.get_or_init(|| {
            let node = Self::new();
            node.client(async |chain| stile_client::deploy(chain, &dev()).await.unwrap());
            node.devnet
        });
        Self::serve(deployed.fork())
    }

    fn serve(devnet: Devnet) -> Self {
        let honest = devnet.clone();
        let honest: Arc<Answer> =
            Arc::new(move |request| match honest.request(&request.method, request.params) {
                Ok(result) => Reply::Result(result),
                Err(error) => Reply::Error(json!(error)),
            });
        let answer = Arc::new(Mutex::new(honest));
        let current = answer.clone();
        let handle = move |body: String| respond(current.lock().unwrap().clone(), body);

        let runtime = Runtime::new().unwrap();
        let listener = runtime.block_on(TcpListener::bind((Ipv4Addr::LOCALHOST, 0))).unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        runtime.spawn(axum::serve(listener, Router::new().fallback(post(handle))).into_future());
        Self { devnet, url, answer, runtime }
    }

    /// Puts `layer` in front of the node. Its second argument answers as the node did until now.
    pub fn intercept(&self, layer: impl Fn(Request, &Answer) -> Reply + Send + Sync + 'static) {
        let mut answer = self.answer.lock().unwrap();
        let inner = answer.clone();
        *answer = Arc::new(move |request| layer(request, &*inner));
    }

    /// Gives the operator `balance`, and then poses as Arbitrum Sepolia, where ETH counts.
    pub fn posing_as_sepolia(self, balance: U256) -> Self {
        self.send(&dev(), Transaction::transfer(operator().address(), balance));
        self.intercept(|mut request, inner| {
            if request.method == "eth_chainId" {
                return Reply::Result(json!(U64::from(SEPOLIA)));
            }
            if let Some(TxEnvelope::Eip1559(signed)) = request.transaction() {
                assert_eq!(signed.recover_signer().unwrap(), operator().address());
                let mut transaction = signed.strip_signature();
                assert_eq!(transaction.chain_id, SEPOLIA);
                transaction.chain_id = DEV_CHAIN_ID;
                let signature = operator().sign_hash_sync(&transaction.signature_hash()).unwrap();
                let signed = TxEnvelope::from(transaction.into_signed(signature));
                request.params = json!([Bytes::from(signed.encoded_2718())]);
            }
            inner(request)
        });
        self
    }

    /// The `stile` command, aimed at this node.
    pub fn stile(&self, arguments: &[&str]) -> Command {
        let mut command = stile(arguments);
        command.args(["--rpc", &self.url]);
        command
    }

    pub fn stile_as_operator(&self, arguments: &[&str]) -> Command {
        let mut command = self.stile(arguments);
        command.env("STILE_PRIVATE_KEY", OPERATOR_KEY.to_string());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.stile(arguments))
    }

    pub fn run_as_operator(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.stile_as_operator(arguments))
    }

    /// Uses the client library against this node.
    pub fn client<T>(&self, work: impl AsyncFnOnce(&Chain) -> T) -> T {
        self.runtime.block_on(async { work(&Chain::connect(&self.url).await.unwrap()).await })
    }

    pub fn call<C: SolCall>(&self, to: Address, call: &C) -> C::Return {
        self.client(async |chain| chain.call(to, call).await.unwrap())
    }

    pub fn send(&self, signer: &Signer, transaction: Transaction) {
        self.client(async |chain| chain.send(signer, transaction).await.unwrap());
    }

    pub fn balance(&self, address: Address) -> U256 {
        self.client(async |chain| chain.balance(address).await.unwrap())
    }

    pub fn wait_days(&self, days: u64) {
        assert!(self.client(async |chain| chain.advance_time(days * 86_400).await.unwrap()));
    }

    /// The devnet mines one block for each transaction.
    pub fn blocks(&self) -> u64 {
        U64::deserialize(self.devnet.request("eth_blockNumber", Value::Null).unwrap()).unwrap().to()
    }
}

async fn respond(answer: Arc<Answer>, body: String) -> String {
    let request: Request = serde_json::from_str(&body).unwrap();
    let id = request.id.clone();
    match tokio::task::spawn_blocking(move || answer(request)).await.unwrap() {
        Reply::Result(result) => {
            json!({ "jsonrpc": "2.0", "id": id, "result": result }).to_string()
        }
        Reply::Error(error) => json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string(),
        Reply::Text(text) => text.to_owned(),
        Reply::Silence => future::pending().await,
    }
}
