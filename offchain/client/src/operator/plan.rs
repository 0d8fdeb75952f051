//! Finds the steps that a chain still needs.

use alloy_consensus::{Transaction as _, TxEnvelope};
use alloy_eips::eip2718::Decodable2718;
use alloy_primitives::{Bytes, TxKind, U64};
use alloy_rpc_types_eth::{TransactionInput, TransactionRequest};
use stile_entry_points::{
    CREATE2_DEPLOYER, CREATE2_DEPLOYER_FUNDING, CREATE2_DEPLOYER_SIGNER,
    CREATE2_DEPLOYER_TRANSACTION, Version,
};

use super::{Operator, Step};
use crate::{
    Error, Result,
    arbitrum::{
        ARB_OWNER_PUBLIC, ARB_WASM, ArbOwnerPublic, ArbWasm, NODE_INTERFACE, NodeInterface,
    },
    health::{self, Stake, Status},
    release::Program,
};

impl Operator<'_> {
    /// The steps that are left until the release is deployed. It stakes only when the sender is the admin.
    pub async fn plan_deployment(&self) -> Result<Vec<Step>> {
        health::ensure_stylus(self.chain).await?;
        let mut pending = Vec::new();
        for step in self.whole_deployment() {
            if !self.is_done(step).await? {
                pending.push(step);
            }
        }
        if pending.contains(&Step::InstallCreate2Deployer) && !self.chain.is_dev() {
            self.ensure_presigned_transaction_can_run().await?;
        }
        Ok(pending)
    }

    /// The steps that reactivate every stopped program, and renew those with less than `min_seconds` left.
    pub async fn plan_keepalive(&self, min_seconds: u64) -> Result<Vec<Step>> {
        health::ensure_stylus(self.chain).await?;
        let mut steps = Vec::new();
        for &program in Program::ALL {
            match self.status(program).await? {
                status @ (Status::Missing | Status::WrongCode) => {
                    return Err(self.unfit(program, status));
                }
                Status::NotActivated | Status::Expired | Status::NeedsUpgrade => {
                    steps.push(Step::Activate(program));
                }
                Status::Active { seconds_left } => {
                    if seconds_left < min_seconds && self.is_old_enough_to_renew(program).await? {
                        steps.push(Step::Renew { program, seconds_left });
                    }
                }
            }
        }
        Ok(steps)
    }

    /// The factory comes last, so that no account exists before all that it calls is active.
    fn whole_deployment(&self) -> Vec<Step> {
        let dev = self.chain.is_dev();
        let mut steps = if dev { vec![Step::BecomeChainOwner, Step::ZeroL1Price] } else { vec![] };
        steps.extend([Step::FundCreate2Signer, Step::InstallCreate2Deployer]);
        steps.extend(Version::ALL.map(Step::DeployEntryPoint));
        for &program in Program::ALL {
            steps.extend([Step::Deploy(program), Step::Activate(program)]);
            steps.extend(dev.then_some(Step::Cache(program)));
        }
        if self.sender == self.release.admin && !self.stake.is_zero() {
            steps.extend(Version::ALL.map(Step::Stake));
        }
        steps.extend(dev.then_some(Step::CreateAuthProvider));
        steps
    }

    pub(super) async fn is_done(&self, step: Step) -> Result<bool> {
        let chain = self.chain;
        Ok(match step {
            Step::BecomeChainOwner => {
                let call = ArbOwnerPublic::isChainOwnerCall { account: self.sender };
                chain.call(ARB_OWNER_PUBLIC, &call).await?
            }
            Step::ZeroL1Price => {
                let call = NodeInterface::gasEstimateL1ComponentCall {
                    to: self.sender,
                    contractCreation: false,
                    data: Bytes::new(),
                };
                chain.call(NODE_INTERFACE, &call).await?.l1BaseFeeEstimate.is_zero()
            }
            Step::FundCreate2Signer => {
                chain.has_code(CREATE2_DEPLOYER).await?
                    || chain.balance(CREATE2_DEPLOYER_SIGNER).await? >= CREATE2_DEPLOYER_FUNDING
            }
            Step::InstallCreate2Deployer => chain.has_code(CREATE2_DEPLOYER).await?,
            Step::DeployEntryPoint(version) => chain.has_code(version.address()).await?,
            Step::Deploy(program) => match self.status(program).await? {
                Status::WrongCode => return Err(self.unfit(program, Status::WrongCode)),
                status => status != Status::Missing,
            },
            // By code hash: another admin's factory has the same code, and may have activated it.
            Step::Activate(program) => {
                let call = ArbWasm::codehashVersionCall { codehash: program.code_hash() };
                match chain.call(ARB_WASM, &call).await {
                    Ok(_) => true,
                    Err(error) => Status::from_refusal(error).map(|_| false)?,
                }
            }
            Step::Renew { program, seconds_left } => {
                self.status(program).await?.seconds_left() > Some(seconds_left)
            }
            Step::Cache(program) => health::is_cached(chain, program).await?,
            Step::Stake(version) => Stake::read(chain, version, self.factory())
                .await?
                .is_some_and(|stake| stake.meets(self.stake)),
            Step::CreateAuthProvider => self.auth_provider().await?.is_some(),
        })
    }

    async fn is_old_enough_to_renew(&self, program: Program) -> Result<bool> {
        match self.renewal_fee(program).await {
            Err(error) if error.decode::<ArbWasm::ProgramKeepaliveTooSoon>().is_some() => Ok(false),
            fee => fee.map(|_| true),
        }
    }

    /// Its gas and price are fixed, it can be sent once, and what its signer is paid is gone for good.
    async fn ensure_presigned_transaction_can_run(&self) -> Result<()> {
        let hopeless = |reason| Err(Error::NoCreate2Deployer { reason });
        let Ok(presigned) = TxEnvelope::decode_2718_exact(CREATE2_DEPLOYER_TRANSACTION) else {
            return hopeless("it is malformed");
        };
        if self.chain.nonce(CREATE2_DEPLOYER_SIGNER).await? != presigned.nonce() {
            return hopeless("its nonce is spent");
        }
        if self.chain.gas_price().await? > presigned.max_fee_per_gas() {
            return hopeless("gas costs more than it offers");
        }
        let creation = TransactionRequest {
            from: Some(CREATE2_DEPLOYER_SIGNER),
            to: Some(TxKind::Create),
            input: TransactionInput::new(presigned.input().clone()),
            ..Default::default()
        };
        let gas: U64 = self.chain.rpc().request("eth_estimateGas", (creation, "latest")).await?;
        if gas > U64::from(presigned.gas_limit()) {
            return hopeless("the L1 fee would make it run out of gas");
        }
        Ok(())
    }
}
