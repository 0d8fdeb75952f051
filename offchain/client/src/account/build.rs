//! From calls to an operation, and from an operation to its outcome.

use alloy_primitives::{Bytes, U256, aliases::U192};
use alloy_sol_types::SolCall;
use stile_interface::{Call, IAccountProviders::getFeeCapCall};

use super::{
    Account, Approver, Bundle, Credential, Operation, Outcome, Paymaster, Seat, Seated, call,
    entry_point::IEntryPoint::getNonceCall, signature,
};
use crate::{Chain, Result, Signer, transaction::max_fee};

/// What a limit is while it is being estimated: its bytes must cost as much as the final one's.
const PLACEHOLDER_GAS: u128 = 0x01_0101;

/// Choices for an operation. A limit or a fee that is given is neither estimated nor checked.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Operations on different keys do not wait for each other.
    pub nonce_key: U192,
    /// Who pays, if the account does not.
    pub paymaster: Option<Paymaster>,
    /// See [`Operation::verification_gas`].
    pub verification_gas: Option<u128>,
    /// See [`Operation::call_gas`]. With this, a call that would revert is sent all the same.
    pub call_gas: Option<u128>,
    /// See [`Operation::pre_verification_gas`].
    pub pre_verification_gas: Option<u128>,
    /// In wei.
    pub max_fee_per_gas: Option<u128>,
    /// In wei. Arbitrum takes no tips, but a bundler may ask for one.
    pub max_priority_fee_per_gas: u128,
}

impl Account {
    /// Has the account make `calls`, in an operation that `approvers` sign and `submitter` sends.
    /// The account pays the submitter back.
    ///
    /// # Errors
    ///
    /// No operation was sent after [`Error::OperationRefused`](crate::Error::OperationRefused), nor
    /// after [`Error::Reverted`](crate::Error::Reverted), which is why the calls would fail. An `Ok`
    /// does not say that they ran: see [`Outcome::executed`].
    pub async fn execute(
        &self,
        submitter: &Signer,
        calls: &[Call],
        approvers: &[&dyn Approver],
    ) -> Result<Outcome> {
        self.execute_with(submitter, calls, approvers, &Options::default()).await
    }

    /// Like [`Self::execute`], with `options`.
    pub async fn execute_with(
        &self,
        submitter: &Signer,
        calls: &[Call],
        approvers: &[&dyn Approver],
        options: &Options,
    ) -> Result<Outcome> {
        let seated = self.seat(approvers).await?;
        let approvers: Vec<_> = seated.iter().map(|seated| seated as &dyn Approver).collect();
        self.cache_validators(submitter, &approvers).await?;
        let operation = self.build(calls, &approvers, options).await?;
        self.sign(operation, &approvers).await?.send(&self.chain, submitter).await
    }

    /// Has the account call one of its own functions, and fails unless that ran.
    pub(super) async fn set(
        &self,
        submitter: &Signer,
        function: &impl SolCall,
        approvers: &[&dyn Approver],
    ) -> Result<Outcome> {
        self.execute(submitter, &[self.self_call(function)], approvers).await?.executed()
    }

    /// The next operation that makes `calls`, with a stub for the signature of `approvers`. None of
    /// them is asked to sign, so a [`Stub`](super::Stub) serves as well.
    pub async fn build(
        &self,
        calls: &[Call],
        approvers: &[&dyn Approver],
        options: &Options,
    ) -> Result<Operation> {
        let approvers = self.seat(approvers).await?;
        let mut call_data = call::encode(calls);
        if approvers.iter().any(is_rechecked) {
            call_data = call::wrap(&call_data);
        }
        let mut operation = Operation {
            entry_point: self.entry_point,
            chain_id: self.chain.id(),
            sender: self.address,
            nonce: self.nonce(options.nonce_key).await?,
            init_code: self.init_code().await?,
            call_data,
            verification_gas: options.verification_gas.unwrap_or(PLACEHOLDER_GAS),
            call_gas: options.call_gas.unwrap_or(PLACEHOLDER_GAS),
            pre_verification_gas: options.pre_verification_gas.unwrap_or(PLACEHOLDER_GAS),
            max_fee_per_gas: options.max_fee_per_gas.unwrap_or_default(),
            max_priority_fee_per_gas: options.max_priority_fee_per_gas,
            paymaster: options.paymaster.clone(),
            signature: Bytes::new(),
        };
        let stubs: Vec<_> = approvers.iter().map(|it| (it.seat, it.credential().stub())).collect();
        operation.signature = signature::compact(&operation.message(), &stubs)?;
        self.estimate(operation, &approvers, options).await
    }

    /// `operation` with the signature of `approvers`.
    pub async fn sign(
        &self,
        operation: Operation,
        approvers: &[&dyn Approver],
    ) -> Result<Operation> {
        let signature = self.approve(&operation.message(), approvers).await?;
        Ok(Operation { signature, ..operation })
    }

    /// The nonce of its next operation on `key`.
    pub async fn nonce(&self, key: U192) -> Result<U256> {
        self.chain
            .call(self.entry_point.address(), &getNonceCall { sender: self.address, key })
            .await
    }

    /// Fills in what `options` leave open.
    async fn estimate(
        &self,
        mut operation: Operation,
        approvers: &[Seated<'_>],
        options: &Options,
    ) -> Result<Operation> {
        let pricing = match options.max_fee_per_gas {
            Some(_) => None,
            None => Some(self.pricing(approvers).await?),
        };
        let reprice = |operation: &mut Operation| pricing.iter().for_each(|it| it.apply(operation));

        reprice(&mut operation);
        if options.verification_gas.is_none() {
            operation.verification_gas = self.verification_gas(&operation).await?;
        }
        if options.pre_verification_gas.is_none() {
            operation.pre_verification_gas = self.pre_verification_gas(&operation).await?;
        }
        if options.call_gas.is_none() {
            operation.call_gas = self.call_gas(&operation).await?;
        }
        reprice(&mut operation);
        while options.call_gas.is_none() && !self.has_enough_call_gas(&operation).await? {
            operation.call_gas *= 2;
            reprice(&mut operation);
        }
        Ok(operation)
    }

    async fn pricing(&self, approvers: &[Seated<'_>]) -> Result<Pricing> {
        let mut cap = u128::MAX;
        for approver in approvers {
            cap = cap.min(match (approver.seat, approver.credential()) {
                (Seat::Session(id), _) => {
                    self.session(id).await?.map_or(cap, |granted| granted.session.feeBudget)
                }
                (_, Credential::Provider { key, validator }) if !key.is_default(validator) => {
                    self.read(&getFeeCapCall {}).await?
                }
                _ => cap,
            });
        }
        Ok(Pricing { gas_price: self.chain.gas_price().await?, cap })
    }
}

impl Operation {
    /// Sends it in a bundle of its own: see [`Bundle::send`].
    pub async fn send(&self, chain: &Chain, submitter: &Signer) -> Result<Outcome> {
        Ok(Bundle::from(self).send(chain, submitter).await?.swap_remove(0))
    }
}

/// Whether the account checks this approver again when the operation executes.
fn is_rechecked(approver: &Seated<'_>) -> bool {
    matches!(approver.seat, Seat::Session(_))
        || matches!(approver.credential(), Credential::Provider { .. })
}

/// The price of gas, and the most that the operation's signers may spend on it, in wei.
struct Pricing {
    gas_price: u128,
    cap: u128,
}

impl Pricing {
    /// Leaves room for the price to rise, as far as the cap allows. It never offers less than the
    /// price, which would leave the submitter out of pocket: the account then refuses, and says why.
    fn apply(&self, operation: &mut Operation) {
        let tip = operation.max_priority_fee_per_gas;
        let affordable = U256::from(self.cap).checked_div(operation.max_gas()).unwrap_or(U256::MAX);
        operation.max_fee_per_gas = (affordable.saturating_to::<u128>())
            .clamp(self.gas_price.saturating_add(tip), max_fee(self.gas_price).saturating_add(tip));
    }
}
