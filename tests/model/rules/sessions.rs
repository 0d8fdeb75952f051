//! Session keys.

use super::{Model, Rule, Source, Verdict, require};
use crate::steps::*;

#[derive(Clone, Debug)]
pub struct Session {
    /// Its fee budget is what is left.
    pub terms: Terms,
    pub granted_at: u64,
    /// Every payment, with its time.
    payments: Vec<(Asset, u128, u64)>,
}

impl Session {
    /// What the limit on `asset` allows at `now`, if there is one.
    pub fn available(&self, asset: Asset, now: u64) -> Option<u128> {
        let limit = self.terms.limits[asset as usize]?;
        let period = |time: u64| (time - self.granted_at).checked_div(limit.period);
        let recent = self.payments.iter().filter(|it| it.0 == asset && period(it.2) == period(now));
        Some(limit.amount - recent.map(|it| it.1).sum::<u128>())
    }
}

impl Model {
    pub(super) fn grant(&mut self, terms: Terms) -> Verdict {
        let token = Asset::Token as usize;
        require(matches!(terms.key.key, Key::Passkey(_) | Key::Address(_)), Rule::BadTerms)?;
        require(terms.key.until.is_some(), Rule::BadTerms)?;
        require(!terms.may_send[token] || terms.limits[token].is_some(), Rule::BadTerms)?;
        let session = Session { terms, granted_at: self.now, payments: Vec::new() };
        self.sessions.insert(self.next_session, session);
        self.next_session += 1;
        Ok(())
    }

    pub(super) fn validate_session(&mut self, operation: &Operation) -> Verdict {
        let (terms, signature) = (self.session(operation)?.terms, &operation.signature);
        require(!signature.is_of_another_message, Rule::WrongMessage)?;
        for proof in signature.proofs.values() {
            self.check_proof(proof, &terms.key, Source::Provider)?;
        }
        require(terms.key.is_open(self.now), Rule::OutsideWindow)?;
        let is_permitted =
            |call: &Call| matches!(*call, Call::Pay(asset, _) if terms.may_send[asset as usize]);
        require(operation.calls.iter().all(is_permitted), Rule::NotPermitted)?;
        let left = terms.fee_budget.checked_sub(operation.max_fee).ok_or(Rule::OverBudget)?;
        self.session(operation)?.terms.fee_budget = left;
        Ok(())
    }

    pub(super) fn execute_session(&mut self, operation: &Operation) -> Verdict {
        let now = self.now;
        for call in &operation.calls {
            let session = self.session(operation)?;
            if let Call::Pay(asset, amount) = *call {
                require(amount <= session.available(asset, now).unwrap_or(0), Rule::OverLimit)?;
                session.payments.push((asset, amount, now));
            }
            self.call(call)?;
        }
        Ok(())
    }

    fn session(&mut self, operation: &Operation) -> Verdict<&mut Session> {
        let id = operation.signature.proofs.keys().next();
        id.and_then(|id| self.sessions.get_mut(id)).ok_or(Rule::NoSuchSession)
    }
}
