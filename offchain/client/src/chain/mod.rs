//! Reads a chain, and tries calls on it.

mod sending;

use std::{sync::Arc, time::Duration};

use alloy_json_rpc::RpcRecv;
use alloy_primitives::{Address, B256, Bytes, U64, U128, U256};
use alloy_rpc_types_eth::{Filter, Log, state::StateOverride};
use alloy_sol_types::SolCall;
use serde::{Deserialize, de::IgnoredAny};
use stile_entry_points::DEV_CHAIN_ID;
use tokio::sync::Mutex;

use crate::{Error, Result, Rpc, Transaction};

const NO_PARAMS: [(); 0] = [];
const METHOD_NOT_FOUND: i64 = -32601;

/// A chain, seen through one node. Clones share the connection.
#[derive(Clone, Debug)]
pub struct Chain {
    rpc: Rpc,
    id: u64,
    /// Held from reading a nonce until the node has the transaction, so that no two tasks take the same.
    sending: Arc<Mutex<()>>,
}

impl Chain {
    /// How long a request, or the wait for a receipt, may take unless told otherwise.
    pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);

    /// Connects to the node at `url`, and asks which chain it serves.
    pub async fn connect(url: &str) -> Result<Self> {
        Self::connect_with_timeout(url, Self::DEFAULT_TIMEOUT).await
    }

    /// Like [`Self::connect`], giving each request, and each wait for a receipt, `timeout`.
    pub async fn connect_with_timeout(url: &str, timeout: Duration) -> Result<Self> {
        let rpc = Rpc::new(url, timeout)?;
        let id = rpc.request::<U64>("eth_chainId", NO_PARAMS).await?.to();
        Ok(Self { rpc, id, sending: Arc::default() })
    }

    /// The chain id.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Whether this is the Nitro devnode or the devnet, where ETH is worth nothing.
    pub fn is_dev(&self) -> bool {
        self.id == DEV_CHAIN_ID
    }

    /// The connection, for requests that have no method here.
    pub fn rpc(&self) -> &Rpc {
        &self.rpc
    }

    /// The balance of `address`, in wei.
    pub async fn balance(&self, address: Address) -> Result<U256> {
        self.rpc.request("eth_getBalance", (address, "latest")).await
    }

    /// The code at `address`.
    pub async fn code(&self, address: Address) -> Result<Bytes> {
        self.rpc.request("eth_getCode", (address, "latest")).await
    }

    /// Whether there is code at `address`.
    pub async fn has_code(&self, address: Address) -> Result<bool> {
        Ok(!self.code(address).await?.is_empty())
    }

    /// The word in `slot` of `address`.
    pub async fn storage(&self, address: Address, slot: B256) -> Result<B256> {
        self.rpc.request("eth_getStorageAt", (address, slot, "latest")).await
    }

    /// The nonce of the next transaction from `address`.
    pub async fn nonce(&self, address: Address) -> Result<u64> {
        Ok(self.rpc.request::<U64>("eth_getTransactionCount", (address, "pending")).await?.to())
    }

    /// The logs that match `filter`.
    pub async fn logs(&self, filter: &Filter) -> Result<Vec<Log>> {
        self.rpc.request("eth_getLogs", (filter,)).await
    }

    /// The price of gas, in wei.
    pub async fn gas_price(&self) -> Result<u128> {
        Ok(self.rpc.request::<U128>("eth_gasPrice", NO_PARAMS).await?.to())
    }

    /// The timestamp of the latest block.
    pub async fn timestamp(&self) -> Result<u64> {
        #[derive(Debug, Deserialize)]
        struct Header {
            timestamp: U64,
        }
        let header: Header = self.rpc.request("eth_getBlockByNumber", ("latest", false)).await?;
        Ok(header.timestamp.to())
    }

    /// Moves the clock `seconds` ahead, and mines a block. Returns false on a chain that cannot.
    pub async fn advance_time(&self, seconds: u64) -> Result<bool> {
        match self.rpc.request::<IgnoredAny>("evm_increaseTime", (seconds,)).await {
            Err(Error::Refused { code: METHOD_NOT_FOUND, .. }) => return Ok(false),
            answer => answer?,
        };
        self.rpc.request::<IgnoredAny>("evm_mine", NO_PARAMS).await?;
        Ok(true)
    }

    /// Calls a function of `to` without a transaction, and decodes what it returns.
    pub async fn call<C: SolCall>(&self, to: Address, call: &C) -> Result<C::Return> {
        self.call_from(Address::ZERO, to, call).await
    }

    /// Like [`Self::call`], with `from` as the caller.
    pub async fn call_from<C: SolCall>(
        &self,
        from: Address,
        to: Address,
        call: &C,
    ) -> Result<C::Return> {
        let output = self.simulate(from, &Transaction::call(to, call), None).await?;
        decode_return::<C>(to, &output)
    }

    /// What `transaction` would return, on the latest state changed by `overrides`.
    pub async fn simulate(
        &self,
        from: Address,
        transaction: &Transaction,
        overrides: Option<&StateOverride>,
    ) -> Result<Bytes> {
        self.rehearse("eth_call", from, transaction, overrides).await
    }

    /// The gas that `transaction` needs, L1 fee included, on the latest state changed by `overrides`.
    pub async fn estimate_gas(
        &self,
        from: Address,
        transaction: &Transaction,
        overrides: Option<&StateOverride>,
    ) -> Result<u64> {
        Ok(self.rehearse::<U64>("eth_estimateGas", from, transaction, overrides).await?.to())
    }

    async fn rehearse<R: RpcRecv>(
        &self,
        method: &'static str,
        from: Address,
        transaction: &Transaction,
        overrides: Option<&StateOverride>,
    ) -> Result<R> {
        let request = transaction.request(from);
        match overrides {
            Some(overrides) => self.rpc.request(method, (request, "latest", overrides)).await,
            None => self.rpc.request(method, (request, "latest")).await,
        }
    }
}

pub(crate) fn decode_return<C: SolCall>(to: Address, output: &[u8]) -> Result<C::Return> {
    C::abi_decode_returns_validate(output)
        .map_err(|_| Error::BadReturn { to, function: C::SIGNATURE })
}
