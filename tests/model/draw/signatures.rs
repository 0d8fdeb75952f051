//! Draws who signs.

use super::Draw;
use crate::{
    rules::{Model, Quorum, Rule, Source},
    steps::*,
};

impl Draw<'_> {
    pub(super) fn by_policy(&mut self) -> Signature {
        self.signature(&self.model.policy.full(), Source::Provider)
    }

    /// Usually one that meets `quorum`, if a few tries find one.
    pub(super) fn signature(&mut self, quorum: &Quorum, source: Source) -> Signature {
        let model = self.model;
        // Near the end of a window, a signer who is just outside it is worth trying.
        let is_near = |time: u64| time.abs_diff(model.now) <= 1;
        let is_at_edge = (model.policy.factors.values())
            .any(|(_, it)| is_near(it.after) || it.until.is_some_and(is_near));
        let judge = if is_at_edge { Model::approve_timeless } else { Model::approve };
        let tries = [(); 24].map(|()| self.subset(quorum));
        let find = |verdict| tries.iter().find(|it| judge(model, it, quorum, source) == verdict);
        let twice = find(Err(Rule::CountedTwice)).filter(|_| self.one_in(5));
        let mut signature = self.usually(twice.or(find(Ok(()))), &tries[0]).clone();
        if self.one_in(6) {
            self.damage(&mut signature);
        }
        let is_lone = signature.proofs.len() == 1 && signature.hooks.is_empty();
        if is_lone && signature.form == Form::Compact && self.one_in(3) {
            signature.form = Form::Abi;
        }
        signature
    }

    /// With the id of the session that it names.
    pub(super) fn by_session(&mut self) -> (u32, Signature) {
        let (id, other) = (self.session_id(), self.plain_key());
        let key = self.usually(self.model.sessions.get(&id).map(|it| it.terms.key.key), other);
        let is_verified = !matches!(key, Key::Passkey(_)) || !self.one_in(16);
        let signature = Signature {
            proofs: [(id, Proof { is_verified, ..self.proof(key) })].into(),
            form: Form::Session,
            is_of_another_message: self.one_in(30),
            ..Signature::default()
        };
        (id, signature)
    }

    /// Usually by all that `change` adds.
    pub(super) fn cosign(&mut self, change: &Change) -> Signature {
        let mut signature = Signature::default();
        for (id, (_, factor)) in (0..).zip(&change.add) {
            let other = self.key();
            let key = self.usually([factor.key], other);
            let known = self.model.validators.iter().filter(|it| Some(it.0) == key.provider());
            let validator = self.usually(known.map(|it| it.1), 0);
            signature.proofs.insert(id, Proof { validator, ..self.proof(key) });
        }
        for (index, &(_, key)) in change.add_hooks.iter().enumerate() {
            signature.hooks.insert(index, self.usually([key], key + 1));
        }
        if self.one_in(16) { Signature::default() } else { signature }
    }

    /// One of those that a provider may know, or the default one.
    pub(super) fn validator(&mut self) -> usize {
        if self.one_in(10) { DEFAULT_VALIDATOR.1 } else { self.dice.below(VALIDATORS) }
    }

    fn proof(&mut self, key: Key) -> Proof {
        let expiry = self.model.now + self.dice.pick(&[0, 30 * DAY]);
        Proof { key, is_verified: true, validator: self.validator(), expiry }
    }

    /// As many of each role as `quorum` counts, whatever their windows and providers.
    fn subset(&mut self, quorum: &Quorum) -> Signature {
        let (policy, mut signature) = (&self.model.policy, Signature::default());
        for (role, count) in ROLES.into_iter().zip(quorum.counts) {
            let mut members = policy.in_role(role);
            for _ in 0..members.len().min(count.into()) {
                let id = members.swap_remove(self.dice.below(members.len()));
                signature.proofs.insert(id, self.proof(policy.factors[&id].1.key));
            }
        }
        signature.hooks.extend(quorum.hooks.iter().map(|&index| (index, policy.hooks[index].key)));
        signature
    }

    /// Makes one edit. The model says whether the signature survives it.
    fn damage(&mut self, signature: &mut Signature) {
        let (policy, now) = (&self.model.policy, self.model.now);
        let (any_id, any_key) = (self.any_id(), self.key());
        let id = self.usually(signature.proofs.keys().copied(), any_id);
        let hook = self.dice.below(policy.hooks.len() + 1);
        match self.dice.below(10) {
            0 => _ = signature.proofs.remove(&id),
            1 => _ = signature.proofs.insert(id, self.proof(any_key)),
            // One more signer, or another in this one's place. It may have been removed.
            edit @ (2 | 3) => {
                signature.proofs.retain(|&other, _| edit == 2 || other != id);
                let key = policy.factors.get(&any_id).map_or(any_key, |it| it.1.key);
                signature.proofs.insert(any_id, self.proof(key));
            }
            4 => signature.proofs.values_mut().for_each(|proof| {
                proof.is_verified = !matches!(proof.key, Key::Passkey(_));
                proof.expiry = now - 1;
            }),
            5 => _ = signature.hooks.remove(&hook),
            6 => _ = signature.hooks.insert(hook, self.hook_key()),
            7 => signature.is_of_another_message = true,
            8 => *signature = self.by_session().1,
            _ => {
                let counts = ROLES.map(|_| self.dice.below(3) as u8);
                *signature = self.subset(&Quorum { counts, ..policy.full() });
            }
        }
    }
}
