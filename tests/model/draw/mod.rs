//! Draws steps at random. Most are what an honest user would send, with at most one thing wrong, so
//! that a refusal shows that one rule.

mod calls;
mod changes;
mod menu;
mod signatures;

use std::collections::VecDeque;

use stile_tests::dice::Dice;

pub use self::menu::{Aim, Edge, Lock, edges, menu};
use crate::{
    rules::{FEE_CAP, Model, Quorum, Source},
    steps::*,
};

/// What an operation usually offers.
const USUAL_FEE: u128 = MILLI;

/// The source of one account's steps.
pub struct Script {
    dice: Dice,
    /// What to try next, and at which second.
    plan: VecDeque<(u64, Aim)>,
    /// Steps that were sent, or signed and held back.
    signed: Vec<Step>,
}

impl Script {
    pub fn new(seed: u64) -> Self {
        Self { dice: Dice::new(seed.to_be_bytes()), plan: VecDeque::new(), signed: Vec::new() }
    }

    pub fn opening(&mut self, now: u64) -> Opening {
        Draw { dice: &mut self.dice, model: &Model { now, ..Model::default() } }.opening()
    }

    pub fn next(&mut self, model: &Model) -> (Aim, Step) {
        let mut draw = Draw { dice: &mut self.dice, model };
        loop {
            let aim = match self.plan.front() {
                Some(&(time, _)) if time > model.now => return (Aim::Wait, Step::WaitUntil(time)),
                Some(_) => self.plan.pop_front().unwrap().1,
                None => draw.aim(),
            };
            match aim {
                Aim::Wait => self.plan = draw.visit(),
                Aim::Repeat if self.signed.is_empty() => {}
                Aim::Repeat => {
                    let recent = &self.signed[self.signed.len().saturating_sub(3)..];
                    return (aim, draw.dice.pick(recent));
                }
                _ => {
                    let step = draw.step(aim);
                    self.signed.push(step.clone());
                    if !self.plan.is_empty() || !draw.one_in(24) {
                        return (aim, step);
                    }
                    self.plan.extend([(model.now, draw.aim()), (model.now, Aim::Repeat)]);
                }
            }
        }
    }
}

/// Dice, and the state that they choose for.
struct Draw<'a> {
    dice: &'a mut Dice,
    model: &'a Model,
}

impl Draw<'_> {
    fn one_in(&mut self, odds: usize) -> bool {
        self.dice.below(odds) == 0
    }

    /// Nearly always one of `apt`, if there is any.
    fn usually<T: Clone>(&mut self, apt: impl IntoIterator<Item = T>, otherwise: T) -> T {
        let apt = Vec::from_iter(apt);
        if apt.is_empty() || self.one_in(16) { otherwise } else { self.dice.pick(&apt) }
    }

    fn aim(&mut self) -> Aim {
        let lots = menu(self.model).into_iter().flat_map(|(aim, weight)| vec![aim; weight]);
        self.dice.pick(&Vec::from_iter(lots))
    }

    /// Plans to try something on either side of the second in which its answer changes.
    fn visit(&mut self) -> VecDeque<(u64, Aim)> {
        let now = self.model.now;
        let ahead = Vec::from_iter(edges(self.model).into_iter().filter(|edge| edge.at > now));
        if ahead.is_empty() {
            return [(now + 1 + self.dice.number() % (2 * DAY), Aim::Pay)].into();
        }
        // Of two, the nearer, since a long wait lets all else lapse.
        let [one, other] = [(); 2].map(|()| self.dice.pick(&ahead));
        let Edge { opens, at, aim, .. } =
            if one.at < other.at || self.one_in(2) { one } else { other };
        // What is done in its last second is not there to be refused in the next.
        let first = if opens || self.one_in(2) { at - 1 } else { at };
        (first..=at).map(|time| (time, aim)).collect()
    }

    fn step(&mut self, aim: Aim) -> Step {
        let model = self.model;
        let (provider, validator) = (self.dice.below(PROVIDERS), self.dice.below(VALIDATORS));
        match aim {
            Aim::Spend => Step::Bundle(vec![self.session_operation(0)]),
            Aim::Bundle => Step::Bundle(self.bundle()),
            Aim::Relay => {
                let calls = (0..self.dice.below(4)).map(|_| self.any_call()).collect();
                self.relay(calls)
            }
            Aim::AskErc1271 => Step::AskErc1271(self.by_policy()),
            Aim::CallAsStranger => Step::CallAsStranger(vec![self.any_call()]),
            Aim::SetValidator => {
                let factors = model.policy.factors.iter();
                let named = factors.filter(|(_, (_, it))| it.key.provider().is_some());
                let other = self.any_id();
                let factor = self.usually(named.map(|(&id, _)| id), other);
                let provider = model.policy.factors.get(&factor).and_then(|it| it.1.key.provider());
                let known = model.validators.iter().chain(model.cache.keys());
                let (known, other) = (known.filter(|it| Some(it.0) == provider), self.validator());
                Step::SetValidator { factor, validator: self.usually(known.map(|it| it.1), other) }
            }
            Aim::AddValidator => Step::AddValidator { provider, validator },
            Aim::RevokeValidator => {
                let relied_on = model.cache.keys().chain(&model.proposing_validators).copied();
                let relied_on = relied_on.filter(|&it| it != DEFAULT_VALIDATOR);
                let (provider, validator) = self.usually(relied_on, (provider, validator));
                Step::RevokeValidator { provider, validator }
            }
            Aim::Propose(role) => {
                let proposal = self.proposal(role);
                let signature = self.signature(&model.policy.proposers(role), Source::Provider);
                Step::Propose { signature, cosignatures: self.cosign(&proposal.change), proposal }
            }
            Aim::Veto => {
                let role = self.dice.pick(&ROLES);
                let proposal = self.pending_or_new(role);
                let anyone = Quorum::of(self.dice.pick(&ROLES), 1);
                let vetoers =
                    self.dice.pick(&[model.vetoers(proposal.role), vec![anyone]].concat());
                let signature = self.signature(&vetoers, Source::Provider);
                Step::Veto { proposal, deadline: self.deadline(), signature }
            }
            Aim::Finish(role) => {
                let pending = Some(self.pending_or_new(role)).filter(|it| it.role == role);
                Step::Finish(pending.unwrap_or_else(|| self.proposal(role)))
            }
            Aim::Freeze => {
                let freezer = Quorum::of(self.dice.pick(&ROLES), 1);
                let signature = self.signature(&freezer, Source::Provider);
                Step::Freeze { ticket: self.ticket(model.freeze_nonce), signature }
            }
            Aim::Unfreeze => Step::Unfreeze {
                change: if self.one_in(2) {
                    self.recovery(Role::Guardian)
                } else {
                    Change::default()
                },
                rearm: self.one_in(2),
                ticket: self.ticket(model.freeze_nonce),
                signature: self.by_policy(),
            },
            _ => {
                let calls = vec![self.call(aim)];
                match self.one_in(3) {
                    true => self.relay(calls),
                    false => Step::Bundle(vec![self.policy_operation(0, calls)]),
                }
            }
        }
    }

    fn relay(&mut self, calls: Vec<Call>) -> Step {
        let ticket = self.ticket(self.model.relay_nonce);
        Step::Relay { calls, ticket, signature: self.by_policy() }
    }

    /// Its first operation often takes away what a later one relies on.
    fn bundle(&mut self) -> Vec<Operation> {
        let aim = self.dice.pick(&[Aim::Pay, Aim::ChangeFactors, Aim::Revoke, Aim::RevokeAll]);
        let calls = vec![self.call(aim)];
        let mut operations = vec![self.policy_operation(0, calls)];
        for place in 1..=self.dice.pick(&[1, 1, 2]) {
            let calls = vec![self.any_call()];
            operations.push(match !self.model.sessions.is_empty() && self.one_in(2) {
                true => self.session_operation(place),
                false => self.policy_operation(place, calls),
            });
        }
        operations
    }

    fn policy_operation(&mut self, place: u64, calls: Vec<Call>) -> Operation {
        let has_paymaster = self.one_in(if self.model.trust == Trust::None { 6 } else { 3 });
        let is_sponsored = has_paymaster && self.model.trust == Trust::Sponsor;
        let signature = self.signature(&self.model.policy.full(), Source::Cache { is_sponsored });
        Operation { has_paymaster, ..self.operation(place, calls, signature) }
    }

    fn session_operation(&mut self, place: u64) -> Operation {
        let (id, signature) = self.by_session();
        let calls = (0..self.dice.pick(&[1, 1, 1, 2])).map(|_| self.session_call(id)).collect();
        Operation { has_paymaster: self.one_in(6), ..self.operation(place, calls, signature) }
    }

    fn operation(&mut self, place: u64, calls: Vec<Call>, signature: Signature) -> Operation {
        let is_rechecked = signature.form == Form::Session
            || signature.proofs.values().any(|proof| proof.voucher().is_some());
        Operation {
            nonce: self.model.operation_nonce + place,
            calls,
            is_wrapped: is_rechecked != self.one_in(16),
            has_paymaster: false,
            max_fee: if self.one_in(10) { self.dice.pick(&[1, 2]) * FEE_CAP } else { USUAL_FEE },
            is_starved: self.one_in(30),
            signature,
        }
    }

    fn proposal(&mut self, role: Role) -> Proposal {
        let ticket = self.ticket(self.model.proposal_nonces[role as usize]);
        Proposal { role, change: self.recovery(role), ticket }
    }

    fn pending_or_new(&mut self, role: Role) -> Proposal {
        let new = self.proposal(role);
        self.usually(self.model.pending.iter().map(|it| it.0.clone()), new)
    }

    fn ticket(&mut self, nonce: u32) -> Ticket {
        Ticket { nonce: nonce + u32::from(self.one_in(30)), deadline: self.deadline() }
    }

    fn deadline(&mut self) -> u64 {
        let now = self.model.now;
        if self.one_in(30) { now - 1 } else { self.dice.pick(&[now, now + 30 * DAY]) }
    }
}
