//! Recovery and freezing.

use super::{GRACE, Model, Quorum, Rule, Source, Verdict, require};
use crate::steps::*;

const FREEZE: u64 = 7 * DAY;

impl Role {
    /// The roles that its proposals may change. Hooks go with the second factors.
    pub fn may_change(self) -> &'static [Self] {
        match self {
            Self::First => &[Self::Second],
            Self::Second => &[Self::First],
            Self::Guardian => &[Self::First, Self::Second],
        }
    }
}

impl Model {
    /// The pending proposal, unless it has lapsed.
    pub fn live_proposal(&self) -> Option<&(Proposal, u64)> {
        self.pending.as_ref().filter(|(_, ready_at)| self.now < ready_at + GRACE)
    }

    /// Each of those who can veto a proposal by `role`.
    pub fn vetoers(&self, role: Role) -> Vec<Quorum> {
        let mut vetoers = vec![self.policy.full()];
        if let &[changed] = role.may_change() {
            vetoers.push(Quorum::of(changed, 1));
        }
        if role == Role::First {
            let hook = |index| Quorum { hooks: vec![index], ..Quorum::default() };
            vetoers.extend((0..self.policy.hooks.len()).map(hook));
        }
        vetoers
    }

    pub(super) fn propose(
        &mut self,
        proposal: &Proposal,
        signature: &Signature,
        cosignatures: &Signature,
    ) -> Verdict {
        let &Proposal { role, ref change, ticket } = proposal;
        let (delay, proposers) = (self.delays[role as usize], self.policy.proposers(role));
        require(delay != 0 && proposers != Quorum::default(), Rule::RecoveryIsOff)?;
        let is_guardians = self.live_proposal().is_some_and(|it| it.0.role == Role::Guardian);
        require(role == Role::Guardian || !is_guardians, Rule::GuardiansPending)?;
        self.check_ticket(ticket, self.proposal_nonces[role as usize])?;
        self.approve(signature, &proposers, Source::Provider)?;
        self.policy.clone().after(change)?;
        let is_outside = |it| !role.may_change().contains(&it) && self.touches(change, it);
        require(!ROLES.into_iter().any(is_outside), Rule::OutsideRole)?;
        require(self.is_cosigned(change, cosignatures), Rule::NotCosigned)?;

        self.proposal_nonces[role as usize] += 1;
        self.pending = Some((proposal.clone(), self.now + delay));
        self.proposing_validators = signature.proofs.values().filter_map(Proof::voucher).collect();
        Ok(())
    }

    fn touches(&self, change: &Change, role: Role) -> bool {
        change.remove.iter().any(|(id, _)| self.policy.factors[id].0 == role)
            || change.add.iter().any(|it| it.0 == role)
            || change.thresholds[role as usize] != 0
            || (role == Role::Second && change.touches_hooks())
    }

    fn is_cosigned(&self, change: &Change, cosignatures: &Signature) -> bool {
        let has_signed = |(id, (_, factor)): (u32, &(Role, Factor))| {
            let proof = cosignatures.proofs.get(&id);
            proof.is_some_and(|proof| self.check_proof(proof, factor, Source::Provider).is_ok())
        };
        let hook_keys = change.add_hooks.iter().map(|&(_, key)| key).enumerate();
        (0..).zip(&change.add).all(has_signed) && cosignatures.hooks == hook_keys.collect()
    }

    pub(super) fn veto(
        &mut self,
        proposal: &Proposal,
        deadline: u64,
        signature: &Signature,
    ) -> Verdict {
        self.take_pending(proposal)?;
        require(self.now <= deadline, Rule::PastDeadline)?;
        let vetoers = self.vetoers(proposal.role);
        any(vetoers.iter().map(|it| self.approve_early(signature, it, Source::Provider)))
    }

    pub(super) fn finish(&mut self, proposal: &Proposal) -> Verdict {
        let ready_at = self.take_pending(proposal)?;
        self.check_lock(Some(ready_at))?;
        let stands = |&voucher: &_| self.believes(voucher, Source::Provider);
        require(self.proposing_validators.iter().all(stands), Rule::ProposerRevoked)?;
        self.sessions.clear();
        self.cancel_locks();
        self.change(&proposal.change)
    }

    fn take_pending(&mut self, proposal: &Proposal) -> Verdict<u64> {
        let pending = self.pending.take().filter(|it| it.0 == *proposal);
        pending.map(|(_, ready_at)| ready_at).ok_or(Rule::NotPending)
    }

    /// The pending one, and those that are signed but not submitted.
    pub(super) fn void_proposals(&mut self) {
        self.pending = None;
        self.proposal_nonces = self.proposal_nonces.map(|nonce| nonce + 1);
    }

    pub(super) fn freeze(&mut self, ticket: Ticket, signature: &Signature) -> Verdict {
        require(!self.is_freeze_used, Rule::FreezeUsed)?;
        self.check_ticket(ticket, self.freeze_nonce)?;
        any(ROLES.map(|role| self.approve(signature, &Quorum::of(role, 1), Source::Provider)))?;
        self.thaws_at = self.now + FREEZE;
        self.set_freeze_used(true);
        Ok(())
    }

    pub(super) fn unfreeze(
        &mut self,
        change: &Change,
        rearm: bool,
        ticket: Ticket,
        signature: &Signature,
    ) -> Verdict {
        require(self.is_frozen(), Rule::NotFrozen)?;
        self.check_ticket(ticket, self.freeze_nonce)?;
        self.approve(signature, &self.policy.full(), Source::Provider)?;
        self.thaws_at = 0;
        self.sessions.clear();
        self.set_freeze_used(!rearm);
        if *change == Change::default() { Ok(()) } else { self.change_by_policy(change) }
    }

    pub(super) fn set_freeze_used(&mut self, is_used: bool) {
        self.is_freeze_used = is_used;
        self.freeze_nonce += 1;
    }
}

/// Succeeds if any of `verdicts` does.
fn any(verdicts: impl IntoIterator<Item = Verdict>) -> Verdict {
    verdicts.into_iter().fold(Err(Rule::WrongCount), Result::or)
}
