//! Takes each step on the real programs. Nothing is simulated or estimated first, so the chain judges
//! it and not the client.

mod cast;
mod compare;
mod encode;

use alloy_primitives::aliases::U96;
use serde_json::json;
use stile_core::{approval::Message, erc7739::personal_digest, typed_data::Typed};
use stile_interface::{
    IAccountMessages::{executeSignedCall, isValidSignatureCall},
    IAccountProviders::setValidatorCall,
    IAccountRecovery::{
        finishRecoveryCall, freezeCall, proposeRecoveryCall, unfreezeCall, vetoRecoveryCall,
    },
    IProviderRegistry::{addValidatorCall, removeValidatorCall},
};
use stile_tests::{mocks::IMockERC20::mintCall, prelude::*};

pub use self::cast::Cast;
use crate::{
    rules::FUNDS,
    steps::{self, Opening, Signature, Step, Ticket},
};

const TRANSACTION_GAS: u64 = 30_000_000;
/// The sum of an operation's limits, by which its price gives the fee that the model knows.
const OPERATION_GAS: u128 = 8_000_000;
const CALL_GAS: u128 = 4_000_000;

/// How each operation ended, or the data with which the whole step was refused.
pub type Answer = Result<Vec<Execution>, Bytes>;

pub struct Stage<'a> {
    world: &'a World,
    cast: &'a Cast,
    account: Account,
    /// What its valid operations have cost it.
    fees: U256,
}

impl<'a> Stage<'a> {
    pub async fn open(world: &'a World, cast: &'a Cast, opening: &Opening) -> Self {
        let [wei, tokens] = FUNDS.map(U256::from);
        let account = world.account(cast.config(opening)).await;
        world.fund(account.address(), wei - ETHER).await;
        world.send(cast.token, &mintCall { to: account.address(), amount: tokens }).await;
        Self { world, cast, account, fees: U256::ZERO }
    }

    pub async fn take(&mut self, step: &Step) -> Answer {
        let (cast, account) = (self.cast, &self.account);
        let data = match *step {
            Step::Bundle(ref operations) => return self.bundle(operations).await,
            Step::AskErc1271(ref signature) => return self.ask(signature),
            Step::WaitUntil(time) => {
                self.world.devnet().request("evm_mine", json!([time])).unwrap();
                return Ok(Vec::new());
            }
            Step::AddValidator { provider, validator } => {
                let (provider, validator) = cast.addresses((provider, validator));
                return self
                    .send(Transaction::call(provider, &addValidatorCall { validator }))
                    .await;
            }
            Step::RevokeValidator { provider, validator } => {
                let (provider, validator) = cast.addresses((provider, validator));
                let remove = removeValidatorCall { validator };
                return self.send(Transaction::call(provider, &remove)).await;
            }
            Step::Relay { ref calls, ticket: Ticket { nonce, deadline }, ref signature } => {
                let nonce = U256::from(nonce);
                let batch = Batch { calls: cast.calls(account, calls), nonce, deadline };
                let signature = self.sign(signature, &batch);
                executeSignedCall { calls: batch.calls, nonce, deadline, signature }.abi_encode()
            }
            Step::CallAsStranger(ref calls) => call::encode(&cast.calls(account, calls)).into(),
            Step::SetValidator { factor, validator } => {
                let signer = cast.secp256k1[validator].address();
                setValidatorCall { signer, factorId: U96::from(factor) }.abi_encode()
            }
            Step::Propose { ref proposal, ref signature, ref cosignatures } => {
                let proposal = cast.proposal(proposal);
                let [signature, cosignatures] =
                    [signature, cosignatures].map(|it| self.sign(it, &proposal));
                proposeRecoveryCall { proposal, signature, cosignatures }.abi_encode()
            }
            Step::Veto { ref proposal, deadline, ref signature } => {
                let proposal = account.domain().digest(&cast.proposal(proposal));
                let veto = Veto { proposal, deadline };
                vetoRecoveryCall { signature: self.sign(signature, &veto), veto }.abi_encode()
            }
            Step::Finish(ref proposal) => {
                finishRecoveryCall { proposal: cast.proposal(proposal) }.abi_encode()
            }
            Step::Freeze { ticket: Ticket { nonce, deadline }, ref signature } => {
                let message = Freeze { nonce, deadline };
                freezeCall { signature: self.sign(signature, &message), message }.abi_encode()
            }
            Step::Unfreeze { ref change, rearm, ticket, ref signature } => {
                let Ticket { nonce, deadline } = ticket;
                let message = Unfreeze { change: cast.change(change), rearm, nonce, deadline };
                unfreezeCall { signature: self.sign(signature, &message), message }.abi_encode()
            }
        };
        self.send(Transaction::new(account.address(), data)).await
    }

    fn sign(&self, signature: &Signature, message: &impl Typed) -> Bytes {
        let domain = self.account.domain();
        self.cast.sign(signature, &domain, Message::typed(domain.digest(message)))
    }

    fn ask(&self, signature: &Signature) -> Answer {
        let (domain, hash) = (self.account.domain(), B256::repeat_byte(7));
        let nested = Message::typed(personal_digest(&domain, hash));
        let signature = self.cast.sign(signature, &domain, nested);
        match self.read(&isValidSignatureCall { hash, signature }) {
            answer if answer == isValidSignatureCall::SELECTOR => Ok(Vec::new()),
            answer => Err(answer.into()),
        }
    }

    async fn bundle(&mut self, operations: &[steps::Operation]) -> Answer {
        let entry_point = self.account.entry_point();
        let packed = operations.iter().map(|operation| self.operation(operation).pack()).collect();
        let bundle = Bundle { entry_point, operations: packed };
        let receipt = self.mine(bundle.transaction(self.world.sender.address())).await?;

        let outcomes = Outcome::all_in(&receipt, entry_point);
        for (operation, outcome) in operations.iter().zip(&outcomes) {
            assert!(outcome.fee <= U256::from(operation.max_fee));
            if !operation.has_paymaster {
                self.fees += outcome.fee;
            }
        }
        Ok(outcomes.into_iter().map(|outcome| outcome.execution).collect())
    }

    fn operation(&self, operation: &steps::Operation) -> Operation {
        let (cast, account) = (self.cast, &self.account);
        let call_data = call::encode(&cast.calls(account, &operation.calls));
        let mut built = Operation {
            entry_point: account.entry_point(),
            chain_id: account.chain().id(),
            sender: account.address(),
            nonce: U256::from(operation.nonce),
            call_data: if operation.is_wrapped { call::wrap(&call_data) } else { call_data },
            call_gas: if operation.is_starved { 1_000 } else { CALL_GAS },
            max_fee_per_gas: operation.max_fee / OPERATION_GAS,
            paymaster: operation.has_paymaster.then(|| cast.paymaster.clone()),
            ..Operation::default()
        };
        built.verification_gas = OPERATION_GAS - built.max_gas().to::<u128>();
        built.signature = cast.sign(&operation.signature, &account.domain(), built.message());
        built
    }

    async fn send(&self, transaction: Transaction) -> Answer {
        self.mine(transaction).await.map(|_| Vec::new())
    }

    async fn mine(&self, transaction: Transaction) -> Result<stile_client::Receipt, Bytes> {
        match self.world.try_submit(transaction.gas(TRANSACTION_GAS)).await {
            Err(Error::TransactionFailed { data, .. }) => Err(data),
            mined => Ok(mined.unwrap()),
        }
    }
}
