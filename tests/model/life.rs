//! The life of one account, as the model alone tells it.

use crate::{
    draw::Script,
    rules::{Fate, Model, Verdict},
    steps::*,
    tally::Tally,
};

/// Programs expire after a year.
const LIFETIME: u64 = 300 * DAY;

pub struct Life {
    pub seed: u64,
    pub opening: Opening,
    /// The state in which it begins.
    pub start: Model,
    /// Each step, with its verdict and the state after it.
    pub steps: Vec<(Step, Verdict<Vec<Fate>>, Model)>,
    pub tally: Tally,
}

impl Life {
    /// It has up to `length` random steps, and then shows that its policy can be met.
    pub fn draw(seed: u64, now: u64, length: usize) -> Self {
        let mut script = Script::new(seed);
        let opening = script.opening(now);
        let start = Model::open(&opening, now).unwrap();
        let mut life = Self { seed, opening, start, steps: Vec::new(), tally: Tally::default() };
        while life.steps.len() < length && life.model().now < now + LIFETIME {
            let before = life.model().clone();
            let (aim, step) = script.next(&before);
            let verdict = life.take(step);
            life.tally.count(&before, aim, &verdict);
        }
        life.pay_in_the_end().expect("the model has let a policy go out of reach");
        life
    }

    fn model(&self) -> &Model {
        self.steps.last().map_or(&self.start, |(_, _, model)| model)
    }

    fn take(&mut self, step: Step) -> Verdict<Vec<Fate>> {
        let mut model = self.model().clone();
        let verdict = model.take(&step);
        self.steps.push((step, verdict.clone(), model));
        verdict
    }

    /// Once every window that ends has ended, the factors that are left can still move the funds.
    fn pay_in_the_end(&mut self) -> Verdict {
        let now = self.model().now + 30 * DAY;
        self.take(Step::WaitUntil(now))?;
        for provider in 0..PROVIDERS {
            if !self.model().validators.contains(&(provider, provider)) {
                self.take(Step::AddValidator { provider, validator: provider })?;
            }
        }
        let Model { policy, relay_nonce, .. } = self.model();
        let proof = |id| {
            let key = policy.factors[&id].1.key;
            let validator = key.provider().unwrap_or_default();
            (id, Proof { key, is_verified: true, validator, expiry: now })
        };
        let signers = policy.lasting_signers(policy.full().counts, &[]).unwrap_or_default();
        let signature = Signature {
            proofs: signers.into_iter().map(proof).collect(),
            hooks: policy.hooks.iter().map(|hook| hook.key).enumerate().collect(),
            ..Signature::default()
        };
        let ticket = Ticket { nonce: *relay_nonce, deadline: now };
        let calls = vec![Call::Pay(Asset::Ether, MILLI)];
        self.take(Step::Relay { calls, ticket, signature }).map(drop)
    }
}
