//! Bundles, and the cache of validators behind them.

use super::{Model, Rule, Source, Verdict, require};
use crate::steps::*;

/// The default, which no step changes.
pub const FEE_CAP: u128 = 5 * MILLI;

/// What becomes of a valid operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Ran,
    Reverted(Rule),
    /// A revoked validator was evicted, and no call ran.
    Stopped,
}

impl Model {
    /// Every operation is validated before any runs.
    pub(super) fn bundle(&mut self, operations: &[Operation]) -> Verdict<Vec<Fate>> {
        operations.iter().try_for_each(|operation| self.validate(operation))?;
        let run = |it| self.atomically(|model| model.execute(it)).unwrap_or_else(Fate::Reverted);
        Ok(operations.iter().map(run).collect())
    }

    fn validate(&mut self, operation: &Operation) -> Verdict {
        require(operation.nonce == self.operation_nonce, Rule::WrongNonce)?;
        self.operation_nonce += 1;
        require(!self.is_frozen(), Rule::Frozen)?;
        if operation.signature.form == Form::Session {
            require(operation.is_wrapped, Rule::NotWrapped)?;
            self.check_paymaster(operation)?;
            return self.validate_session(operation);
        }
        let is_sponsored = operation.has_paymaster && self.trust == Trust::Sponsor;
        self.approve(&operation.signature, &self.policy.full(), Source::Cache { is_sponsored })?;
        for voucher in operation.signature.proofs.values().filter_map(Proof::voucher) {
            require(operation.is_wrapped, Rule::NotWrapped)?;
            if voucher != DEFAULT_VALIDATOR {
                self.check_paymaster(operation)?;
                require(operation.max_fee <= FEE_CAP, Rule::FeeAboveCap)?;
                self.cache.entry(voucher).and_modify(|is_in_flight| *is_in_flight = true);
            }
        }
        Ok(())
    }

    fn check_paymaster(&self, operation: &Operation) -> Verdict {
        require(!operation.has_paymaster || self.trust != Trust::None, Rule::PaymasterNotNamed)
    }

    fn execute(&mut self, operation: &Operation) -> Verdict<Fate> {
        require(!operation.is_starved, Rule::OutOfGas)?;
        if operation.signature.form == Form::Session {
            return self.execute_session(operation).map(|()| Fate::Ran);
        }
        let mut is_stopped = false;
        for (id, proof) in operation.signature.proofs.iter().filter(|_| operation.is_wrapped) {
            require(self.policy.factors.contains_key(id), Rule::NoSuchFactor)?;
            if let Some(voucher) = proof.voucher() {
                is_stopped |= !self.refresh(voucher)?;
            }
        }
        if is_stopped {
            return Ok(Fate::Stopped);
        }
        operation.calls.iter().try_for_each(|call| self.call(call)).map(|()| Fate::Ran)
    }

    pub(super) fn set_validator(&mut self, factor: u32, validator: usize) -> Verdict {
        let (_, factor) = self.policy.factors.get(&factor).ok_or(Rule::NoSuchFactor)?;
        let provider = factor.key.provider().ok_or(Rule::NotAProviderFactor)?;
        self.refresh((provider, validator)).map(drop)
    }

    /// The table of docs/providers.md. False if the validator is evicted.
    fn refresh(&mut self, voucher: (usize, usize)) -> Verdict<bool> {
        if voucher == DEFAULT_VALIDATOR {
            return Ok(true);
        }
        if self.validators.contains(&voucher) {
            self.cache.insert(voucher, false);
            return Ok(true);
        }
        self.cache.remove(&voucher).map(|_| false).ok_or(Rule::NotAValidator)
    }
}
