//! Running operations: through the client, or past its safeguards.

use alloy_primitives::{Address, U256};
use alloy_sol_types::SolCall;
use stile_client::{
    Result,
    account::{Account, Approver, Bundle, Operation, Options, Outcome, call},
    revert,
};
use stile_devnet::{Entity, ValidationReport};
use stile_interface::Call;

use crate::{World, milli};

/// What each [`payment`] is worth.
pub fn amount() -> U256 {
    milli(10)
}

/// A small payment to `payee`.
pub fn payment(payee: Address) -> [Call; 1] {
    [call::transfer(payee, amount())]
}

impl World {
    /// Limits that any ordinary operation fits in. With these, the client simulates nothing.
    /// At the dev chain's prices such an operation can cost 0.0007 ETH.
    pub fn ample_gas() -> Options {
        Options {
            verification_gas: Some(2_000_000),
            call_gas: Some(1_400_000),
            pre_verification_gas: Some(100_000),
            ..Options::default()
        }
    }

    /// Makes `calls` as a user would, with estimated gas. They must run.
    pub async fn execute(
        &self,
        account: &Account,
        calls: &[Call],
        approvers: &[&dyn Approver],
    ) -> Outcome {
        let outcome = account.execute(&self.sender, calls, approvers).await;
        outcome.and_then(Outcome::executed).unwrap_or_else(|error| panic!("{error}"))
    }

    /// Sends `value` wei to `to`, as [`Self::execute`] does.
    pub async fn pay(
        &self,
        account: &Account,
        to: Address,
        value: U256,
        approvers: &[&dyn Approver],
    ) -> Outcome {
        self.execute(account, &[call::transfer(to, value)], approvers).await
    }

    /// Has the account call one of its own functions, as [`Self::execute`] does.
    pub async fn self_call(
        &self,
        account: &Account,
        function: &impl SolCall,
        approvers: &[&dyn Approver],
    ) -> Outcome {
        self.execute(account, &[account.self_call(function)], approvers).await
    }

    /// Sends [`Self::operation`], so that the chain judges it and not the client: no validator is
    /// cached for it, and a call that reverts is mined.
    pub async fn try_execute(
        &self,
        account: &Account,
        calls: &[Call],
        approvers: &[&dyn Approver],
    ) -> Result<Outcome> {
        self.try_operation(&self.operation(account, calls, approvers).await).await
    }

    /// Sends `value` wei to `to`, as [`Self::try_execute`] does.
    pub async fn try_pay(
        &self,
        account: &Account,
        to: Address,
        value: U256,
        approvers: &[&dyn Approver],
    ) -> Result<Outcome> {
        self.try_execute(account, &[call::transfer(to, value)], approvers).await
    }

    /// Has the account call one of its own functions, as [`Self::try_execute`] does.
    pub async fn try_self_call(
        &self,
        account: &Account,
        function: &impl SolCall,
        approvers: &[&dyn Approver],
    ) -> Result<Outcome> {
        self.try_execute(account, &[account.self_call(function)], approvers).await
    }

    /// A signed operation with [`Self::ample_gas`]. A key that the policy lacks needs a seat: see
    /// [`Approver::at`].
    pub async fn operation(
        &self,
        account: &Account,
        calls: &[Call],
        approvers: &[&dyn Approver],
    ) -> Operation {
        self.operation_with(account, calls, approvers, |_| {}).await
    }

    /// Like [`Self::operation`], changed by `edit` before it is signed.
    pub async fn operation_with(
        &self,
        account: &Account,
        calls: &[Call],
        approvers: &[&dyn Approver],
        edit: impl FnOnce(&mut Operation),
    ) -> Operation {
        let built = account.build(calls, approvers, &Self::ample_gas()).await;
        let mut operation = built.unwrap_or_else(|error| panic!("{error}"));
        edit(&mut operation);
        account.sign(operation, approvers).await.unwrap_or_else(|error| panic!("{error}"))
    }

    /// Sends `operation` as it is, alone.
    pub async fn try_operation(&self, operation: &Operation) -> Result<Outcome> {
        operation.send(&self.chain, &self.sender).await
    }

    /// Sends `operations` as they are, in one bundle.
    pub async fn try_bundle(&self, operations: &[&Operation]) -> Result<Vec<Outcome>> {
        let (first, rest) = operations.split_first().expect("a bundle needs an operation");
        let bundle = rest.iter().fold(Bundle::from(*first), |bundle, next| bundle.and(next));
        bundle.send(&self.chain, &self.sender).await
    }

    /// The devnet's ERC-7562 report on `operation`. It sends nothing.
    pub fn trace(&self, operation: &Operation) -> ValidationReport {
        let sender = self.sender.address();
        let transaction = Bundle::from(operation).transaction(sender);
        self.devnet().trace_validation(sender, transaction.to, transaction.data).unwrap()
    }

    /// Asserts that `operation` is valid, that the trace saw each of its entities at work, and that
    /// none broke a rule of ERC-7562.
    #[track_caller]
    pub fn assert_clean_validation(&self, operation: &Operation) -> ValidationReport {
        let report = self.trace(operation);
        assert!(report.success, "refused with {}", revert::describe(&report.revert_data));

        let expected = [
            (!operation.init_code.is_empty()).then_some(Entity::Factory),
            Some(Entity::Account),
            operation.paymaster.as_ref().map(|_| Entity::Paymaster),
        ];
        let seen: Vec<_> = report.phases.iter().map(|phase| phase.entity).collect();
        assert_eq!(seen, Vec::from_iter(expected.into_iter().flatten()));
        for phase in report.phases.iter().filter(|phase| phase.entity != Entity::Paymaster) {
            assert!(phase.stylus_frames > 0 && !phase.storage.is_empty(), "vacuous: {phase:?}");
        }
        assert!(report.violations.is_empty(), "{:#?}", report.violations);
        report
    }
}
