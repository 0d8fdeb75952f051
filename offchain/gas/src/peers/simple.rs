//! The reference `SimpleAccount` of EntryPoint 0.7, as published.

use alloy_primitives::{Address, Bytes, U256};
use alloy_sol_types::{SolCall, sol};
use anyhow::Result;
use stile_client::account::{EcdsaKey, Operation, call};
use stile_core::crypto::eip191;
use stile_interface::Call;

use super::{Creation, published};
use crate::{Bench, Scenario, keys::Keys, operation::Wallet};

const FACTORY: &str = "@account-abstraction/contracts/artifacts/SimpleAccountFactory.json";

sol! {
    function createAccount(address owner, uint256 salt) external returns (address);
    function executeBatch(address[] targets, uint256[] values, bytes[] data) external;
}

pub struct Simple {
    creation: Creation,
    owner: EcdsaKey,
}

impl Wallet for Simple {
    async fn new(bench: &Bench, _: Scenario, keys: &mut Keys) -> Result<Self> {
        let factory = published(bench, FACTORY, &[bench.deployment.entry_point]).await?;
        let owner = keys.ecdsa();
        let create = createAccountCall { owner: owner.address(), salt: U256::ZERO };
        Ok(Self { creation: Creation::by(bench, factory, create).await?, owner })
    }

    fn address(&self) -> Address {
        self.creation.address
    }

    fn init_code(&self) -> Bytes {
        self.creation.init_code.clone()
    }

    fn call_data(&self, calls: &[Call]) -> Bytes {
        if calls.len() == 1 {
            return call::encode(calls);
        }
        let batch = executeBatchCall {
            targets: calls.iter().map(|call| call.target).collect(),
            values: calls.iter().map(|call| call.value).collect(),
            data: calls.iter().map(|call| call.data.clone()).collect(),
        };
        batch.abi_encode().into()
    }

    fn sign(&self, operation: &Operation) -> Result<Bytes> {
        Ok(self.owner.sign(eip191(operation.hash()))?.as_bytes().into())
    }
}
