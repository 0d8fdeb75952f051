//! Deploys a release, and keeps it alive.
//!
//! All progress lives on the chain. A step reads whether it is done before it is planned, before it is sent and
//! after, so a second run does nothing, an interrupted one resumes, and nothing is reported that did not happen.

mod cost;
mod plan;
mod step;
mod transactions;

use std::time::Duration;

use alloy_primitives::{Address, U256, uint};
use serde::Serialize;
use stile_entry_points::{CREATE2_DEPLOYER_TRANSACTION, Version};
use stile_interface::{IAccountFactory, IProviderFactory};
use tokio::time::{self, Instant};

pub use self::{cost::Cost, step::Step};
use crate::{
    Chain, Error, Receipt, Result, Signer,
    health::Status,
    release::{Program, Release},
};

/// The factory's stake on each EntryPoint unless told otherwise: 0.1 ETH.
pub const DEFAULT_STAKE: U256 = uint!(100_000_000_000_000_000_U256);

const READ_BACK_PAUSE: Duration = Duration::from_millis(250);

/// Where a release is, as read back from a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Deployment {
    /// The default EntryPoint, 0.7.
    pub entry_point: Address,
    /// The factory of accounts and auth providers.
    pub factory: Address,
    /// The implementation behind every account's proxy.
    pub account: Address,
    /// The WebAuthn validator.
    pub passkey_validator: Address,
    /// The P-256 verifier for chains without the precompile.
    pub p256_verifier: Address,
    /// The time-locked second-factor hook.
    pub crypto2fa_hook: Address,
    /// On a dev chain, an auth provider whose admin and validator is the deploying key.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub auth_provider: Option<Address>,
}

/// Deploys whatever of the release is missing, without asking. `signer` pays, and is the admin of the stake.
pub async fn deploy(chain: &Chain, signer: &Signer) -> Result<Deployment> {
    let operator = Operator::new(chain, signer.address());
    for step in operator.plan_deployment().await? {
        operator.perform(step, signer).await?;
    }
    operator.verify().await
}

/// Plans, prices and performs steps, for callers that show them or ask first.
#[derive(Clone, Copy, Debug)]
pub struct Operator<'a> {
    /// The chain.
    pub chain: &'a Chain,
    /// What is deployed, and where.
    pub release: Release,
    /// Who pays.
    pub sender: Address,
    /// The factory's wanted stake on each EntryPoint, in wei. Zero leaves the stake alone.
    pub stake: U256,
}

impl<'a> Operator<'a> {
    /// An operator for whom `sender` is also the admin, and stakes [`DEFAULT_STAKE`].
    pub fn new(chain: &'a Chain, sender: Address) -> Self {
        Self { chain, release: Release { admin: sender }, sender, stake: DEFAULT_STAKE }
    }

    /// Performs `step` with the sender's `signer`, and reads its effect back. `None` if it was done already.
    pub async fn perform(&self, step: Step, signer: &Signer) -> Result<Option<Receipt>> {
        if self.is_done(step).await? {
            return Ok(None);
        }
        let receipt = match self.transaction(step).await? {
            Some(transaction) => self.chain.send(signer, transaction).await?,
            None => self.chain.send_signed(CREATE2_DEPLOYER_TRANSACTION).await?,
        };
        // Behind a load balancer, the next node to answer may be a block behind.
        let deadline = Instant::now() + self.chain.rpc().timeout();
        while !self.is_done(step).await? {
            if Instant::now() >= deadline {
                return Err(Error::NoEffect { hash: receipt.transaction_hash });
            }
            time::sleep(READ_BACK_PAUSE).await;
        }
        Ok(Some(receipt))
    }

    /// Checks that every program is the released code and active, and that the factory has its admin.
    pub async fn verify(&self) -> Result<Deployment> {
        for &program in Program::ALL {
            let status = self.status(program).await?;
            if status.seconds_left().is_none() {
                return Err(self.unfit(program, status));
            }
        }
        let admin = self.chain.call(self.factory(), &IAccountFactory::adminCall {}).await?;
        if admin != self.release.admin {
            return Err(Error::WrongAdmin { factory: self.factory(), admin });
        }
        Ok(Deployment {
            entry_point: Version::V07.address(),
            factory: self.factory(),
            account: self.release.address(Program::Account),
            passkey_validator: self.release.address(Program::PasskeyValidator),
            p256_verifier: self.release.address(Program::P256Verifier),
            crypto2fa_hook: self.release.address(Program::Crypto2faHook),
            auth_provider: if self.chain.is_dev() { self.auth_provider().await? } else { None },
        })
    }

    /// The sender's auth provider, if it exists and the factory can tell.
    async fn auth_provider(&self) -> Result<Option<Address>> {
        if self.status(Program::AccountFactory).await?.seconds_left().is_none() {
            return Ok(None);
        }
        let (config, nonce) = self.provider_arguments();
        let call = IProviderFactory::getAuthProviderAddressCall { config, nonce };
        let address = self.chain.call(self.factory(), &call).await?;
        Ok(self.chain.has_code(address).await?.then_some(address))
    }

    fn factory(&self) -> Address {
        self.release.address(Program::AccountFactory)
    }

    async fn status(&self, program: Program) -> Result<Status> {
        Status::read(self.chain, &self.release, program).await
    }

    fn unfit(&self, program: Program, status: Status) -> Error {
        Error::Unfit { program, address: self.release.address(program), status }
    }
}
