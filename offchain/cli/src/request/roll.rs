//! Who may sign a request, how many of them must, and who has.

use alloy_primitives::Address;
use serde::{Deserialize, Serialize};
use stile_client::{
    account::{Policy, Proof, Role, Seat},
    release::two_factor_hook,
};
use stile_core::{approval::Message, factor::Kind, typed_data::Domain};
use stile_interface::Factor;

use super::{
    holder::Holder,
    signatory::{Part, Signatory},
};
use crate::{
    failure::{Exit, Result},
    keystore::Key,
};

/// So many of these signatories must sign.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Quorum {
    needed: usize,
    of: Vec<Signatory>,
}

/// Every quorum must be met.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Roll(Vec<Quorum>);

impl Roll {
    /// Each role of `policy` at its threshold, and every hook. A provider can sign only through the
    /// validator that `validators` names for its factor.
    pub fn of(policy: &Policy, hook_key: Option<Address>, validators: &[(u32, Address)]) -> Self {
        let thresholds = policy.thresholds;
        let of_role = |role: Role| {
            let members = policy.members.iter().filter(|member| member.record.role == role);
            let signatories = members.filter_map(|member| {
                let validator = validators.iter().find(|&&(id, _)| id == member.id);
                let holder = Holder::of(member.record.kind, &member.key, validator.map(|it| it.1))?;
                Some(Signatory { role: Part::of(role), id: member.id, holder, proof: None })
            });
            let needed = role.pick([thresholds.first, thresholds.second, thresholds.guardians]);
            Quorum { needed: needed.into(), of: signatories.collect() }
        };
        let hooks = (0..).zip(&policy.hooks).map(|(id, &address)| {
            let key = hook_key.filter(|_| address == two_factor_hook());
            Signatory { role: Part::Hook, id, holder: Holder::Hook { address, key }, proof: None }
        });
        let hooks = Quorum { needed: policy.hooks.len(), of: hooks.collect() };
        let quorums = Role::ALL.map(of_role).into_iter().chain([hooks]);
        Self(quorums.filter(|quorum| !quorum.of.is_empty()).collect())
    }

    pub fn of_session(id: u32, key: &Factor) -> Self {
        let holder = Kind::new(key.kind).and_then(|kind| Holder::of(kind, &key.key, None));
        let of = holder.map(|holder| Signatory { role: Part::Session, id, holder, proof: None });
        Self(vec![Quorum { needed: 1, of: of.into_iter().collect() }])
    }

    /// Leaves out the other parts.
    pub fn only(mut self, parts: &[Part]) -> Self {
        self.0.retain(|quorum| quorum.of.iter().all(|it| parts.contains(&it.role)));
        self
    }

    /// Those who approve a payment.
    pub fn full_policy(self) -> Self {
        self.only(&[Part::First, Part::Second, Part::Hook])
    }

    /// Makes any one of them enough.
    pub fn any_one(self) -> Self {
        Self(vec![Quorum { needed: 1, of: self.0.into_iter().flat_map(|it| it.of).collect() }])
    }

    /// Makes each of them necessary.
    pub fn everyone(self) -> Self {
        Self(self.0.into_iter().map(|it| Quorum { needed: it.of.len(), ..it }).collect())
    }

    /// Gives each provider, in turn, one of those `keys` that have no seat, as its validator.
    pub fn vouched_by_spare(mut self, keys: &[Key]) -> Self {
        let is_spare = |key: &&Key| !self.signatories().any(|it| it.holder.is_held_by(key));
        let mut spare = Vec::from_iter(keys.iter().filter(is_spare)).into_iter();
        for signatory in self.0.iter_mut().flat_map(|quorum| &mut quorum.of) {
            if let Holder::Provider { validator, .. } = &mut signatory.holder
                && let Some(Key::Ecdsa(key)) = spare.next()
            {
                *validator = Some(key.address());
            }
        }
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_provider(&self, id: u32) -> bool {
        self.signatories().any(|it| it.id == id && matches!(it.holder, Holder::Provider { .. }))
    }

    /// Fails for a key that has no seat here, and, if `alone`, unless `keys` are enough.
    pub fn check_keys(&self, keys: &[Key], alone: bool) -> Result {
        for key in keys {
            if !self.signatories().any(|it| it.holder.is_held_by(key)) {
                let key = Holder::name_of(key);
                return Err(
                    Exit::Key.because(format!("{key} is not among those who can sign this"))
                );
            }
        }
        let is_at_hand = |it: &Signatory| keys.iter().any(|key| it.holder.is_held_by(key));
        if alone { self.ensure_met(is_at_hand) } else { Ok(()) }
    }

    /// Has each of `keys` sign in every seat that it holds. Vouchers count until `expiry`.
    pub fn sign(
        &mut self,
        keys: &[Key],
        domain: &Domain,
        message: &Message,
        expiry: u64,
    ) -> Result {
        for signatory in self.0.iter_mut().flat_map(|quorum| &mut quorum.of) {
            let approver = keys.iter().find_map(|key| signatory.holder.approver(key, expiry));
            if let Some(approver) = approver {
                signatory.proof = Some(approver.prove(domain, message)?.signature_data());
            }
        }
        Ok(())
    }

    pub fn seats(&self) -> impl Iterator<Item = Seat> {
        self.signatories().map(Signatory::seat)
    }

    /// Takes the proofs that only `other` has.
    pub fn join(&mut self, other: &Self) {
        for own in self.0.iter_mut().flat_map(|quorum| &mut quorum.of) {
            let twin =
                other.signatories().find(|it| (it.seat(), &it.holder) == (own.seat(), &own.holder));
            own.proof = own.proof.take().or_else(|| twin?.proof.clone());
        }
    }

    /// Whose stubs price an operation: those at hand, and the dearest of the rest. Whoever signs
    /// later, [`Self::chosen`] then costs no more.
    pub fn dearest(&self, keys: &[Key]) -> Result<Vec<(Seat, &Holder)>> {
        self.ensure_met(|it| it.holder.can_sign())?;
        let mut seats = Vec::new();
        for quorum in &self.0 {
            let mut ranked = Vec::from_iter(quorum.of.iter().filter(|it| it.holder.can_sign()));
            ranked.sort_by_key(|it| match keys.iter().any(|key| it.holder.is_held_by(key)) {
                true => (0, it.holder.cost()),
                false => (1, -it.holder.cost()),
            });
            seats.extend(ranked.iter().take(quorum.needed).map(|it| (it.seat(), &it.holder)));
        }
        Ok(seats)
    }

    /// The cheapest signatures that meet each quorum: the account refuses one too many.
    pub fn chosen(&self) -> Result<Vec<(Seat, &Holder, Proof)>> {
        self.ensure_met(|it| it.proof.is_some())?;
        let mut chosen = Vec::new();
        for quorum in &self.0 {
            let mut signed = Vec::from_iter(quorum.of.iter().filter(|it| it.proof.is_some()));
            signed.sort_by_key(|it| it.holder.cost());
            for it in signed.into_iter().take(quorum.needed) {
                chosen.push((it.seat(), &it.holder, it.proof()?));
            }
        }
        Ok(chosen)
    }

    /// Every signature so far, whether or not they are enough.
    pub fn proofs(&self) -> Result<Vec<(Seat, Proof)>> {
        let signed = self.signatories().filter(|it| it.proof.is_some());
        signed.map(|it| Ok((it.seat(), it.proof()?))).collect()
    }

    /// Who has yet to sign; nothing once there are enough.
    pub fn missing(&self) -> Vec<String> {
        self.shortfalls(|it| it.proof.is_some())
    }

    /// What `keys` would sign as.
    pub fn seats_of(&self, keys: &[Key]) -> Vec<String> {
        let held = self.signatories().filter(|it| keys.iter().any(|key| it.holder.is_held_by(key)));
        held.map(|it| format!("{} ({})", it.name(), it.holder)).collect()
    }

    fn ensure_met(&self, has_signed: impl Fn(&Signatory) -> bool) -> Result {
        let missing = self.shortfalls(has_signed);
        match missing.is_empty() {
            true => Ok(()),
            false => Err(Exit::Key.because(format!("it still needs {}", missing.join(", and ")))),
        }
    }

    fn shortfalls(&self, has_signed: impl Fn(&Signatory) -> bool) -> Vec<String> {
        let shortfall = |quorum: &Quorum| {
            let (signed, others): (Vec<_>, Vec<_>) =
                quorum.of.iter().partition(|it| has_signed(it));
            let lacking = quorum.needed.checked_sub(signed.len()).filter(|&lacking| lacking > 0)?;
            let name = |it: &&Signatory| match it.holder.can_sign() {
                true => it.name(),
                false => format!("{} (with --validator {}:ADDRESS)", it.name(), it.id),
            };
            let names = Vec::from_iter(others.iter().map(name));
            Some(match lacking == names.len() {
                true => names.join(" and "),
                false => format!("{lacking} of {}", names.join(", ")),
            })
        };
        self.0.iter().filter_map(shortfall).collect()
    }

    fn signatories(&self) -> impl Iterator<Item = &Signatory> {
        self.0.iter().flat_map(|quorum| &quorum.of)
    }
}
