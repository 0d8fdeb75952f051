//! An account's whole policy, and the rules that every change of it must keep.

use alloc::vec::Vec;

use alloy_primitives::{Address, U256};
use stile_interface::{
    Change, Factor, Hook,
    PolicyErrors::{
        DuplicateFactor, DuplicateHook, HookNotFound, IdsExhausted, KeyMismatch,
        ThresholdUnreachable, TooManyFactors, TooManyHooks,
    },
    Removal, Thresholds,
};

use crate::{
    Result,
    approval::{Roster, Signers, not_found},
    ensure,
    factor::{Kind, ProviderKey, Record, Role, check_key},
    require_address,
    time::{NEVER, Window},
};

/// First and second factors together.
pub const MAX_FACTORS: usize = 32;
/// Guardians.
pub const MAX_GUARDIANS: usize = 16;
/// Hooks.
pub const MAX_HOOKS: usize = 4;

/// A factor that the policy has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    /// Never reused.
    pub id: u32,
    /// All but its key.
    pub record: Record,
    /// Its key.
    pub key: Vec<u8>,
}

impl Member {
    /// Checks `factor` as [`Record::new`] does.
    pub fn new(id: u32, role: Role, factor: &Factor) -> Result<Self> {
        Ok(Self { id, record: Record::new(role, factor)?, key: factor.key.to_vec() })
    }

    /// Its form in the ABI.
    pub fn factor(&self) -> Factor {
        self.record.factor(&self.key)
    }

    fn provider_key(&self) -> Option<ProviderKey> {
        ProviderKey::parse(&self.key).filter(|_| self.record.kind == Kind::Provider)
    }

    /// The address that can always sign for it.
    fn fixed_signer(&self) -> Option<Address> {
        match self.provider_key() {
            Some(key) => Some(key.default_validator).filter(|validator| !validator.is_zero()),
            None => (self.record.kind == Kind::Ecdsa).then_some(self.record.fingerprint),
        }
    }

    /// Whether one secret, or one identity, is behind both.
    fn is_same_as(&self, other: &Self) -> bool {
        match (self.record.kind, other.record.kind, self.provider_key().zip(other.provider_key())) {
            // Only `x`: whoever holds a key also holds its negation.
            (Kind::Passkey, Kind::Passkey, _) => self.key.get(..32) == other.key.get(..32),
            (Kind::Contract, Kind::Contract, _) => self.key == other.key,
            // One provider may know several identities. An approval counts only one of them.
            (_, _, Some((mine, theirs))) if mine.provider == theirs.provider => {
                mine.name == theirs.name
            }
            _ => self.fixed_signer().is_some_and(|signer| other.fixed_signer() == Some(signer)),
        }
    }
}

impl Roster for Vec<Member> {
    fn record(&self, id: u32) -> Option<Record> {
        self.iter().find(|member| member.id == id).map(|member| member.record)
    }

    fn key(&self, id: u32, _: &Record) -> Vec<u8> {
        let member = self.iter().find(|member| member.id == id);
        member.map(|member| member.key.clone()).unwrap_or_default()
    }
}

/// The factors that a change adds, in the order in which they take ids.
pub fn additions(change: &Change) -> impl Iterator<Item = (Role, &Factor)> {
    Role::ALL.into_iter().flat_map(move |role| {
        let factors = role.pick([&change.addFirst, &change.addSecond, &change.addGuardians]);
        factors.iter().map(move |factor| (role, factor))
    })
}

/// Who may approve.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Policy {
    /// By rising id.
    pub members: Vec<Member>,
    /// How many of each role must approve.
    pub thresholds: Thresholds,
    /// In order of installation.
    pub hooks: Vec<Address>,
    /// The id of the next factor.
    pub next_id: u16,
}

impl Policy {
    /// The policy after `change`, if that is one that can still be met.
    pub fn apply(mut self, change: &Change) -> Result<Self> {
        for removal in &change.remove {
            self.remove(removal)?;
        }
        for (role, factor) in additions(change) {
            self.add(role, factor)?;
        }
        self.change_hooks(&change.removeHooks, &change.addHooks)?;
        self.set_thresholds(change.thresholds);
        self.check_reachable()?;
        Ok(self)
    }

    /// The oldest factors that meet the thresholds and that a [`Signers`] digest can stand for.
    pub fn usual_signers(&self) -> Signers {
        let mut needed = [self.thresholds.first, self.thresholds.second, 0];
        let mut signers = Vec::new();
        for Member { id, record, .. } in &self.members {
            let needed = record.role.pick(needed.each_mut());
            let is_plain = matches!(record.kind, Kind::Passkey | Kind::Ecdsa);
            if *needed > 0 && is_plain && record.window == Window::ALWAYS {
                *needed -= 1;
                signers.push((*id, record.kind, record.fingerprint));
            }
        }
        if needed == [0; 3] { Signers::digest(signers.into_iter()) } else { Signers::default() }
    }

    fn in_role(&self, role: Role) -> impl Iterator<Item = &Member> {
        self.members.iter().filter(move |member| member.record.role == role)
    }

    fn remove(&mut self, &Removal { id, ref key }: &Removal) -> Result {
        let member =
            self.members.iter().find(|member| member.id == id).ok_or_else(|| not_found(id))?;
        ensure!(member.key == **key, KeyMismatch { id, key: key.clone() });
        self.members.retain(|member| member.id != id);
        Ok(())
    }

    fn add(&mut self, role: Role, factor: &Factor) -> Result {
        let member = Member::new(self.next_id.into(), role, factor)?;
        check_key(member.record.kind, &member.key)?;
        if let Some(existing) = self.members.iter().find(|existing| existing.is_same_as(&member)) {
            return Err(DuplicateFactor { existingId: existing.id }.into());
        }
        self.next_id = self.next_id.checked_add(1).ok_or(IdsExhausted {})?;
        self.members.push(member);

        let guardians = self.in_role(Role::Guardian).count();
        let (count, limit) = match role {
            Role::Guardian => (guardians, MAX_GUARDIANS),
            Role::First | Role::Second => (self.members.len() - guardians, MAX_FACTORS),
        };
        ensure!(
            count <= limit,
            TooManyFactors { count: U256::from(count), limit: U256::from(limit) }
        );
        Ok(())
    }

    fn change_hooks(&mut self, remove: &[Address], add: &[Hook]) -> Result {
        for &hook in remove {
            ensure!(self.hooks.contains(&hook), HookNotFound { hook });
            self.hooks.retain(|&installed| installed != hook);
        }
        for &Hook { hook, .. } in add {
            require_address(hook)?;
            ensure!(!self.hooks.contains(&hook), DuplicateHook { hook });
            self.hooks.push(hook);
        }
        let (count, limit) = (U256::from(self.hooks.len()), U256::from(MAX_HOOKS));
        ensure!(count <= limit, TooManyHooks { count, limit });
        Ok(())
    }

    /// A threshold that is not asked for stays, unless its role was or has become empty.
    fn set_thresholds(&mut self, asked: Thresholds) {
        let settle = |asked, role, kept| match asked {
            0 if self.in_role(role).next().is_none() => 0,
            0 => kept,
            asked => asked,
        };
        let current = self.thresholds;
        self.thresholds = Thresholds {
            first: settle(asked.first, Role::First, current.first).max(1),
            second: settle(asked.second, Role::Second, current.second.max(1)),
            guardians: settle(asked.guardians, Role::Guardian, current.guardians),
        };
    }

    /// Each threshold must be within reach of factors that never expire, with one proof at most from
    /// each provider. First and second factors sign together, so they compete for providers.
    fn check_reachable(&self) -> Result {
        let Thresholds { first, second, guardians } = self.thresholds;
        let unreachable =
            |role: Role, threshold| ThresholdUnreachable { role: role as u8, threshold };
        let has_guardians = self.in_role(Role::Guardian).next().is_some();
        ensure!(guardians > 0 || !has_guardians, unreachable(Role::Guardian, guardians));

        let mut signing_together = (0, Vec::new());
        for (role, threshold) in Role::ALL.into_iter().zip([first, second, guardians]) {
            let (shortfall, providers) = self.shortfall(role, threshold);
            ensure!(shortfall <= count_distinct(&providers), unreachable(role, threshold));
            if role != Role::Guardian {
                signing_together.0 += shortfall;
                signing_together.1.extend(providers);
            }
        }
        let (shortfall, providers) = signing_together;
        ensure!(shortfall <= count_distinct(&providers), unreachable(Role::Second, second));
        Ok(())
    }

    /// How many of a role's proofs must come from providers, and the providers that could give them.
    fn shortfall(&self, role: Role, threshold: u8) -> (usize, Vec<Address>) {
        let (mut shortfall, mut providers) = (usize::from(threshold), Vec::new());
        for member in self.in_role(role).filter(|member| member.record.window.until == NEVER) {
            match member.provider_key() {
                Some(key) => providers.push(key.provider),
                None => shortfall = shortfall.saturating_sub(1),
            }
        }
        (shortfall, providers)
    }
}

fn count_distinct(addresses: &[Address]) -> usize {
    let is_first = |&(place, address): &(usize, &Address)| {
        !addresses.iter().take(place).any(|earlier| earlier == address)
    };
    addresses.iter().enumerate().filter(is_first).count()
}
