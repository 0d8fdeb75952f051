//! Using an account: who approves, what they sign, and how it reaches the chain.
//!
//! [`Account::execute`] does everything. Its steps can also be taken one by one: [`Account::build`],
//! [`Account::sign`], [`Bundle::simulate`] and [`Bundle::send`].

mod approver;
mod build;
mod bundle;
pub mod call;
#[cfg(test)]
mod cases;
mod crypto;
pub mod entry_point;
mod gas;
mod hooks;
mod inquiry;
mod messages;
mod operation;
mod outcome;
mod policy;
mod probe;
pub mod provider;
mod recovery;
mod sending;
mod sessions;
pub mod signature;
mod stubs;
mod upgrades;

use alloy_primitives::{Address, Bytes, U256};
use alloy_sol_types::SolCall;
use stile_core::{code::Proxy, typed_data::Domain};
pub use stile_core::{entry_point::EntryPoint, factor::Role, policy::Policy};
use stile_interface::{
    Call, Config, Factor, IAccountFactory::createConfiguredAccountCall,
    IAccountSetup::initializeCall, IAccountViews::entryPointCall,
};

pub(crate) use self::messages::type_description;
pub use self::{
    approver::{
        Approver, ContractKey, EcdsaKey, HookKey, Seated, SoftwarePasskey, Stub, ValidatorKey,
    },
    build::Options,
    bundle::Bundle,
    crypto::NativeCrypto,
    operation::{Operation, Paymaster},
    outcome::{Execution, Outcome, events},
    recovery::{PendingRecovery, added_by},
    sessions::GrantedSession,
    upgrades::ScheduledUpgrade,
};
use crate::{Chain, Deployment, Error, Result, Signer, Transaction, chain::decode_return};
pub use crate::{
    error::Refusal,
    proof::{AbiAssertion, Assertion, Credential, Proof, Seat},
};

/// The settings of an account under EntryPoint 0.7 for which any one of `owners` approves.
pub fn config(owners: impl IntoIterator<Item = Factor>) -> Config {
    Config {
        entryPoint: EntryPoint::default().address(),
        firstFactors: owners.into_iter().collect(),
        ..Config::default()
    }
}

/// One account on one chain. It holds no key, and reads all that can change from the chain.
#[derive(Clone, Debug)]
pub struct Account {
    chain: Chain,
    address: Address,
    entry_point: EntryPoint,
    /// Known only for an account that was named by its settings.
    creation: Option<Creation>,
}

#[derive(Clone, Debug)]
struct Creation {
    /// The call of the factory.
    transaction: Transaction,
    policy: Policy,
    hook_key: Option<Address>,
}

impl Account {
    /// The account that `config` and `nonce` give. It can receive funds at once, and its first
    /// operation deploys it.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidPolicy`] for settings that could never be deployed, and
    /// [`Error::RepeatedKey`] if one key would count as two factors.
    pub fn new(
        chain: &Chain,
        deployment: &Deployment,
        config: Config,
        nonce: U256,
    ) -> Result<Self> {
        let (policy, hook_key) = policy::check_config(&config)?;
        let entry_point = EntryPoint::at(config.entryPoint).map_err(policy::invalid)?;
        let initialize = initializeCall { config: config.clone() }.abi_encode();
        let address =
            Proxy::new(deployment.account, &initialize, nonce).address(deployment.factory);
        let transaction =
            Transaction::call(deployment.factory, &createConfiguredAccountCall { config, nonce });
        let creation = Some(Creation { transaction, policy, hook_key });
        Ok(Self { chain: chain.clone(), address, entry_point, creation })
    }

    /// The account that is deployed at `address`.
    ///
    /// # Errors
    ///
    /// [`Error::CannotAuthenticate`] if what is there is no ERC-4337 account at all.
    pub async fn at(chain: &Chain, address: Address) -> Result<Self> {
        match chain.call(address, &entryPointCall {}).await {
            Ok(entry_point) => {
                let entry_point = EntryPoint::at(entry_point).map_err(policy::invalid)?;
                Ok(Self { chain: chain.clone(), address, entry_point, creation: None })
            }
            Err(error @ (Error::Reverted(_) | Error::BadReturn { .. })) => {
                inquiry::ensure_can_authenticate(chain, address).await?;
                Err(error)
            }
            Err(error) => Err(error),
        }
    }

    /// Its chain.
    pub fn chain(&self) -> &Chain {
        &self.chain
    }

    /// Its address, deployed or not.
    pub fn address(&self) -> Address {
        self.address
    }

    /// The EntryPoint that it trusts.
    pub fn entry_point(&self) -> EntryPoint {
        self.entry_point
    }

    /// The EIP-712 domain of its messages.
    pub fn domain(&self) -> Domain {
        Domain { chain_id: self.chain.id(), account: self.address }
    }

    /// Its balance in wei, without its deposit at the EntryPoint.
    pub async fn balance(&self) -> Result<U256> {
        self.chain.balance(self.address).await
    }

    /// Its deposit at the EntryPoint, which pays fees first and receives what they leave over.
    pub async fn deposit(&self) -> Result<U256> {
        let call = entry_point::IEntryPoint::balanceOfCall { account: self.address };
        self.chain.call(self.entry_point.address(), &call).await
    }

    /// Whether it has code yet.
    pub async fn is_deployed(&self) -> Result<bool> {
        self.chain.has_code(self.address).await
    }

    /// The `initCode` of its next operation: empty once it is deployed.
    pub async fn init_code(&self) -> Result<Bytes> {
        Ok(self.pending_creation().await?.map_or_else(Bytes::new, |creation| {
            [creation.transaction.to.as_slice(), &creation.transaction.data].concat().into()
        }))
    }

    /// Deploys it without an operation, unless it is deployed. `submitter` pays.
    pub async fn deploy(&self, submitter: &Signer) -> Result<()> {
        if let Some(creation) = self.pending_creation().await? {
            self.chain.send(submitter, creation.transaction.clone()).await?;
        }
        Ok(())
    }

    /// Calls one of its views. Before it is deployed, the answer is the one that it will give.
    pub async fn read<C: SolCall>(&self, call: &C) -> Result<C::Return> {
        let init_code = self.init_code().await?;
        if init_code.is_empty() {
            return self.chain.call(self.address, call).await;
        }
        let probe = probe::Probe::new(&self.chain, self.entry_point, self.address, &init_code);
        decode_return::<C>(self.address, &probe.ask(call.abi_encode()).await?.into_output()?)
    }

    /// A call by the account of one of its own functions, which is how its settings change.
    pub fn self_call(&self, function: &impl SolCall) -> Call {
        call::function(self.address, function)
    }

    async fn pending_creation(&self) -> Result<Option<&Creation>> {
        Ok(match &self.creation {
            Some(creation) if !self.is_deployed().await? => Some(creation),
            _ => None,
        })
    }

    /// A transaction to an address without code would succeed, and do nothing.
    async fn transaction(&self, call: &impl SolCall) -> Result<Transaction> {
        match self.is_deployed().await? {
            true => Ok(Transaction::call(self.address, call)),
            false => Err(Error::NotDeployed(self.address)),
        }
    }
}
