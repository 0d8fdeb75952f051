//! Sending operations through an ERC-4337 bundler. What it says is checked against the node.

use std::time::Duration;

use alloy_primitives::{Address, B256, U64, U128};
use serde::Deserialize;
use stile_client::{
    Chain, Error, Rpc, UserOperation,
    account::{EntryPoint, Operation, Outcome},
    network::ChainName,
};
use tokio::time;

use crate::failure::{Exit, Failure, Result};

const NO_PARAMS: [(); 0] = [];
const POLL: Duration = Duration::from_millis(250);

pub struct Bundler(Rpc);

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Estimate {
    pre_verification_gas: U128,
    verification_gas_limit: U128,
    call_gas_limit: U128,
}

#[derive(Debug, Deserialize)]
struct Inclusion {
    receipt: Carrier,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Carrier {
    transaction_hash: B256,
}

impl Bundler {
    /// Checks that it serves this chain and this EntryPoint.
    pub async fn connect(url: &str, chain: &Chain, entry_point: EntryPoint) -> Result<Self> {
        let rpc = Rpc::new(url, chain.rpc().timeout()).map_err(failed)?;
        let id = rpc.request::<U64>("eth_chainId", NO_PARAMS).await.map_err(failed)?.to();
        if id != chain.id() {
            let (theirs, ours) = (ChainName(id), ChainName(chain.id()));
            return Err(Exit::Node.because(format!("the bundler serves {theirs}, not {ours}")));
        }
        let served: Vec<Address> =
            rpc.request("eth_supportedEntryPoints", NO_PARAMS).await.map_err(failed)?;
        match entry_point.address() {
            wanted if served.contains(&wanted) => Ok(Self(rpc)),
            wanted => Err(Exit::Node.because(format!("the bundler lacks EntryPoint {wanted}"))),
        }
    }

    /// Raises each gas limit of `operation`, which has a stub, to what the bundler asks.
    pub async fn raise_limits(&self, operation: &mut Operation) -> Result {
        let request = self.0.request("eth_estimateUserOperationGas", params(operation));
        let asked: Estimate = request.await.map_err(failed)?;
        for (limit, asked) in [
            (&mut operation.pre_verification_gas, asked.pre_verification_gas),
            (&mut operation.verification_gas, asked.verification_gas_limit),
            (&mut operation.call_gas, asked.call_gas_limit),
        ] {
            *limit = asked.to::<u128>().max(*limit);
        }
        Ok(())
    }

    pub async fn send(&self, chain: &Chain, operation: &Operation) -> Result<Outcome> {
        let (hash, timeout) = (operation.hash(), self.0.timeout());
        let unsure = |why: &str| {
            Exit::Node
                .because(format!("operation {hash} went to the bundler, and may still run: {why}"))
        };
        match self.0.request::<B256>("eth_sendUserOperation", params(operation)).await {
            Ok(_) => {}
            Err(error @ (Error::Refused { .. } | Error::Reverted(_))) => return Err(failed(error)),
            Err(error) => return Err(unsure(&error.to_string())),
        }
        let transaction = (time::timeout(timeout, self.carrier(hash)).await)
            .map_err(|_| unsure(&format!("it was not included within {timeout:?}")))?
            .map_err(|error| unsure(&error.to_string()))?;
        let receipt = chain.wait_for_receipt(transaction).await;
        let receipt = receipt.map_err(|error| unsure(&error.to_string()))?;
        let outcomes = Outcome::all_in(&receipt, operation.entry_point);
        (outcomes.into_iter().find(|outcome| outcome.hash == hash))
            .ok_or_else(|| unsure(&format!("it is not in {transaction}, as the bundler claims")))
    }

    /// Waits to hear which transaction carried the operation.
    async fn carrier(&self, hash: B256) -> Result<B256, Error> {
        loop {
            match self.0.request("eth_getUserOperationReceipt", (hash,)).await? {
                Some(Inclusion { receipt }) => return Ok(receipt.transaction_hash),
                None => time::sleep(POLL).await,
            }
        }
    }
}

fn params(operation: &Operation) -> (UserOperation, Address) {
    (operation.into(), operation.entry_point.address())
}

fn failed(error: Error) -> Failure {
    Failure::from(error).trying_to("use the bundler")
}
