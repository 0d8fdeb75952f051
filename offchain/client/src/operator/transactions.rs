//! The transaction of each step. It can be made, and so priced, before the steps ahead of it have run.

use std::panic;

use alloy_primitives::{Address, B256, Bytes, U256};
use alloy_rpc_types_eth::state::{StateOverride, StateOverridesBuilder};
use stile_entry_points::{
    CREATE2_DEPLOYER, CREATE2_DEPLOYER_FUNDING, CREATE2_DEPLOYER_SIGNER, Version,
};
use stile_interface::{IAccountFactory, IProviderFactory, ProviderConfig};

use super::{Operator, Step};
use crate::{
    Result, Transaction,
    arbitrum::{
        ARB_DEBUG, ARB_OWNER, ARB_WASM, ARB_WASM_CACHE, ArbDebug, ArbOwner, ArbWasm, ArbWasmCache,
    },
    chain::decode_return,
    health::{Stake, UNSTAKE_DELAY},
    release::{Program, SALT},
};

/// More wei than any data fee, for simulations.
const AMPLE: U256 = U256::from_limbs([0, 1, 0, 0]);

/// Its validator is a key at hand, so there is no server to name.
const DEV_PROVIDER_METADATA: &str =
    r#"{"version":"1","rpcUrls":[],"params":{"authType":"signature"}}"#;

impl Operator<'_> {
    /// `None` for the one step that the sender does not sign.
    pub(super) async fn transaction(&self, step: Step) -> Result<Option<Transaction>> {
        Ok(Some(match step {
            Step::BecomeChainOwner => {
                Transaction::call(ARB_DEBUG, &ArbDebug::becomeChainOwnerCall {})
            }
            Step::ZeroL1Price => {
                let call = ArbOwner::setL1PricePerUnitCall { pricePerUnit: U256::ZERO };
                Transaction::call(ARB_OWNER, &call)
            }
            Step::FundCreate2Signer => {
                let balance = self.chain.balance(CREATE2_DEPLOYER_SIGNER).await?;
                let shortfall = CREATE2_DEPLOYER_FUNDING.saturating_sub(balance);
                Transaction::transfer(CREATE2_DEPLOYER_SIGNER, shortfall)
            }
            Step::InstallCreate2Deployer => return Ok(None),
            Step::DeployEntryPoint(version) => create2(version.salt(), &download(version).await?),
            Step::Deploy(program) => create2(SALT, &self.release.init_code(program)),
            Step::Activate(program) => {
                self.activation(program).value(with_margin(self.activation_fee(program).await?))
            }
            Step::Renew { program, .. } => {
                renewal(program).value(with_margin(self.renewal_fee(program).await?))
            }
            Step::Cache(program) => {
                let call =
                    ArbWasmCache::cacheProgramCall { program: self.release.address(program) };
                Transaction::call(ARB_WASM_CACHE, &call)
            }
            Step::Stake(version) => self.staking(version).await?,
            Step::CreateAuthProvider => {
                let (config, nonce) = self.provider_arguments();
                let call = IProviderFactory::createAuthProviderCall { config, nonce };
                Transaction::call(self.factory(), &call)
            }
        }))
    }

    /// The chain as it would be with `program` deployed and the sender rich.
    pub(super) fn assuming_deployed(&self, program: Program) -> StateOverride {
        StateOverridesBuilder::default()
            .with_code(self.release.address(program), program.code())
            .with_balance(self.sender, AMPLE * U256::from(2))
            .build()
    }

    /// No default validator, since that could never be revoked.
    pub(super) fn provider_arguments(&self) -> (ProviderConfig, U256) {
        let config = ProviderConfig {
            admin: self.sender,
            defaultValidator: Address::ZERO,
            validators: vec![self.sender],
            metadata: DEV_PROVIDER_METADATA.to_owned(),
        };
        (config, U256::ZERO)
    }

    /// A renewal returns nothing, but names its fee when it is paid too little.
    pub(super) async fn renewal_fee(&self, program: Program) -> Result<U256> {
        match self.chain.simulate(self.sender, &renewal(program), None).await {
            Ok(_) => Ok(U256::ZERO),
            Err(error) => {
                error.decode::<ArbWasm::ProgramInsufficientValue>().map(|it| it.want).ok_or(error)
            }
        }
    }

    async fn activation_fee(&self, program: Program) -> Result<U256> {
        let (activation, state) = (self.activation(program), self.assuming_deployed(program));
        let output =
            self.chain.simulate(self.sender, &activation.value(AMPLE), Some(&state)).await?;
        Ok(decode_return::<ArbWasm::activateProgramCall>(ARB_WASM, &output)?.dataFee)
    }

    fn activation(&self, program: Program) -> Transaction {
        let program = self.release.address(program);
        Transaction::call(ARB_WASM, &ArbWasm::activateProgramCall { program })
    }

    async fn staking(&self, version: Version) -> Result<Transaction> {
        let present = Stake::read(self.chain, version, self.factory()).await?.unwrap_or_default();
        let call = IAccountFactory::addStakeCall {
            entryPoint: version.address(),
            // The EntryPoint refuses to shorten a delay.
            unstakeDelaySec: present.unstake_delay.max(UNSTAKE_DELAY),
        };
        Ok(Transaction::call(self.factory(), &call)
            .value(self.stake.saturating_sub(present.amount)))
    }
}

fn create2(salt: B256, init_code: &[u8]) -> Transaction {
    Transaction::new(CREATE2_DEPLOYER, [salt.as_slice(), init_code].concat())
}

fn renewal(program: Program) -> Transaction {
    Transaction::call(ARB_WASM, &ArbWasm::codehashKeepaliveCall { codehash: program.code_hash() })
}

/// The data fee rises with every activation on the chain. ArbWasm refunds what it does not take.
fn with_margin(fee: U256) -> U256 {
    fee.saturating_add(fee / U256::from(5))
}

async fn download(version: Version) -> Result<Bytes> {
    let download = tokio::task::spawn_blocking(move || version.init_code()).await;
    Ok(download.unwrap_or_else(|error| panic::resume_unwind(error.into_panic()))?)
}
