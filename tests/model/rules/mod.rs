//! The model: the account as the docs describe it, with no bytes, no cryptography and no storage.
//! It must use nothing of Stile's own code, or it would share its mistakes.

mod approval;
mod calls;
mod operations;
mod policy;
mod recovery;
mod sessions;

use std::collections::{BTreeMap, BTreeSet};

pub use self::{
    approval::{Quorum, Source},
    operations::{FEE_CAP, Fate},
    policy::{Hook, Policy},
    sessions::Session,
};
use crate::steps::*;

/// How long what has waited can still be done.
pub const GRACE: u64 = 14 * DAY;
/// What the account starts with: wei, then tokens.
pub const FUNDS: [u128; 2] = [10_000 * MILLI, 1_000];

macro_rules! rules {
    ($($name:ident)+) => {
        /// Why the model refuses something.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Rule { $($name),+ }

        impl Rule {
            pub const ALL: &[Self] = &[$(Self::$name),+];
        }
    };
}

rules! {
    NotTheAccount WrongNonce PastDeadline Frozen TooLittleFunds OutOfGas
    WrongMessage NoSuchFactor WrongKey Unverified WrongCount CountedTwice WrongHooks OutsideWindow
    NotAValidator AlreadyAValidator NotAProviderFactor NotWrapped PaymasterNotNamed FeeAboveCap
    DuplicateFactor Unreachable NoSuchHook DuplicateHook DeInitOutsideRemoval NotARelease
    NotScheduled TooEarly TooLate
    BadDelay RecoveryIsOff GuardiansPending OutsideRole NotCosigned NotPending ProposerRevoked
    FreezeUsed NotFrozen
    BadTerms NoSuchSession SessionSignsOnlyOperations NotPermitted OverLimit OverBudget
}

pub type Verdict<T = ()> = Result<T, Rule>;

fn require(holds: bool, rule: Rule) -> Verdict {
    if holds { Ok(()) } else { Err(rule) }
}

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub now: u64,
    /// Wei and tokens that the payee has received.
    pub paid: [u128; 2],
    pub policy: Policy,
    pub operation_nonce: u64,
    pub relay_nonce: u32,
    /// Each provider with each validator that it knows.
    pub validators: BTreeSet<(usize, usize)>,
    /// Those that the account has cached, and whether each is in flight.
    pub cache: BTreeMap<(usize, usize), bool>,
    pub trust: Trust,
    pub delays: [u64; 3],
    pub proposal_nonces: [u32; 3],
    /// With the second in which it is ready. It may have lapsed.
    pub pending: Option<(Proposal, u64)>,
    /// Each provider and validator that vouched for it.
    pub proposing_validators: Vec<(usize, usize)>,
    pub freeze_nonce: u32,
    pub is_freeze_used: bool,
    pub thaws_at: u64,
    pub sessions: BTreeMap<u32, Session>,
    pub next_session: u32,
    pub release: usize,
    /// With the second in which it is ready.
    pub upgrade: Option<(usize, u64)>,
}

impl Model {
    /// Each provider starts with the validator of its own number.
    pub fn open(opening: &Opening, now: u64) -> Verdict<Self> {
        Ok(Self {
            now,
            policy: Policy::default().after(&opening.policy)?,
            validators: (0..PROVIDERS).map(|provider| (provider, provider)).collect(),
            cache: opening.cached.iter().map(|&cached| (cached, false)).collect(),
            trust: opening.trust,
            delays: opening.delays,
            ..Self::default()
        })
    }

    /// Takes `step`, unless it is refused. There is a fate for each operation of a bundle.
    pub fn take(&mut self, step: &Step) -> Verdict<Vec<Fate>> {
        self.atomically(|model| {
            match step {
                Step::Bundle(operations) => return model.bundle(operations),
                Step::Relay { calls, ticket, signature } => model.relay(calls, *ticket, signature),
                Step::AskErc1271(signature) => model.approve_message(signature),
                Step::CallAsStranger(_) => Err(Rule::NotTheAccount),
                &Step::SetValidator { factor, validator } => model.set_validator(factor, validator),
                &Step::AddValidator { provider, validator } => {
                    require(model.validators.insert((provider, validator)), Rule::AlreadyAValidator)
                }
                &Step::RevokeValidator { provider, validator } => {
                    require(model.validators.remove(&(provider, validator)), Rule::NotAValidator)
                }
                Step::Propose { proposal, signature, cosignatures } => {
                    model.propose(proposal, signature, cosignatures)
                }
                Step::Veto { proposal, deadline, signature } => {
                    model.veto(proposal, *deadline, signature)
                }
                Step::Finish(proposal) => model.finish(proposal),
                Step::Freeze { ticket, signature } => model.freeze(*ticket, signature),
                Step::Unfreeze { change, rearm, ticket, signature } => {
                    model.unfreeze(change, *rearm, *ticket, signature)
                }
                &Step::WaitUntil(time) => {
                    model.now = time;
                    Ok(())
                }
            }
            .map(|()| Vec::new())
        })
    }

    pub fn is_frozen(&self) -> bool {
        self.now < self.thaws_at
    }

    fn atomically<T>(&mut self, act: impl FnOnce(&mut Self) -> Verdict<T>) -> Verdict<T> {
        let mut next = self.clone();
        let result = act(&mut next)?;
        *self = next;
        Ok(result)
    }

    fn approve_message(&self, signature: &Signature) -> Verdict {
        require(!self.is_frozen(), Rule::Frozen)?;
        self.approve(signature, &self.policy.full(), Source::Provider)
    }

    fn relay(&mut self, calls: &[Call], ticket: Ticket, signature: &Signature) -> Verdict {
        self.check_ticket(ticket, self.relay_nonce)?;
        self.approve_message(signature)?;
        self.relay_nonce += 1;
        calls.iter().try_for_each(|call| self.call(call))
    }

    fn check_ticket(&self, ticket: Ticket, nonce: u32) -> Verdict {
        require(ticket.nonce == nonce, Rule::WrongNonce)?;
        require(self.now <= ticket.deadline, Rule::PastDeadline)
    }

    /// The rule of every lock that lapses.
    fn check_lock(&self, ready_at: Option<u64>) -> Verdict {
        let ready_at = ready_at.ok_or(Rule::NotScheduled)?;
        require(self.now >= ready_at, Rule::TooEarly)?;
        require(self.now < ready_at + GRACE, Rule::TooLate)
    }
}
