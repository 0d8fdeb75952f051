//! Whether a signature meets a policy. This one routine serves every kind of message.

mod vote;

use alloc::vec::Vec;
use core::ops::Range;

use alloy_primitives::{Address, B256, U256, keccak256};
use stile_interface::ApprovalErrors::{
    CountedTwice, MissingHookSignature, OwnerNotFound, SurplusHookSignature, SurplusProof,
    ThresholdNotMet,
};
use vote::Vote;

use crate::{
    Result, Revert,
    crypto::Crypto,
    ensure,
    factor::{Kind, ProviderKey, Record, Role},
    signature::{HookProof, ProviderProof, Signature},
    time::Window,
};

/// Checks `signature` against `quorum`. It checks every proof, so that a stub costs what a real
/// signature does.
///
/// # Errors
///
/// Only for a signature that is malformed or carries more than the quorum needs. One that is merely
/// wrong gives an [`Approval`] that holds the refusal.
pub fn approve(
    quorum: &Quorum,
    message: &Message,
    signature: &Signature<'_>,
    roster: &dyn Roster,
    verifier: &impl Verifier,
) -> Result<Approval> {
    let mut approval = Approval { refusal: None, window: Window::ALWAYS };
    let mut votes = Vec::with_capacity(signature.proofs.len());
    for proof in &signature.proofs {
        let (vote, verdict) = Vote::cast(proof, message, roster, verifier)?;
        approval.require(verdict);
        votes.extend(vote);
    }
    if !(quorum.is_usual(&votes) && approval.is_granted()) {
        count_votes(quorum, &votes, roster, &mut approval)?;
    }
    ask_hooks(quorum, message, &signature.hooks, verifier, &mut approval)?;
    Ok(approval)
}

/// Matches each vote with its factor, and each role's count with its threshold.
fn count_votes(
    quorum: &Quorum,
    votes: &[Vote],
    roster: &dyn Roster,
    approval: &mut Approval,
) -> Result {
    let mut roles = Vec::with_capacity(votes.len());
    for (place, vote) in votes.iter().enumerate() {
        let Some(record) = roster.record(vote.id) else {
            approval.require(Err(not_found(vote.id)));
            continue;
        };
        approval.require(vote.check_against(&record, roster));
        if let Some(party) = votes.iter().take(place).find_map(|other| vote.shared_party(other)) {
            approval.require(Err(CountedTwice { party }.into()));
        }
        approval.window = approval.window.and(record.window).and(vote.window);
        roles.push(record.role);
    }
    for role in Role::ALL {
        let proofs = U256::from(roles.iter().filter(|&&counted| counted == role).count());
        let needed = U256::from(role.pick([quorum.first, quorum.second, quorum.guardians]));
        ensure!(proofs <= needed, SurplusProof { role: role as u8, proofs, needed });
        if proofs < needed {
            approval.require(Err(ThresholdNotMet { role: role as u8, proofs, needed }.into()));
        }
    }
    Ok(())
}

fn ask_hooks(
    quorum: &Quorum,
    message: &Message,
    proofs: &[HookProof<'_>],
    verifier: &impl Verifier,
    approval: &mut Approval,
) -> Result {
    for &HookProof { index, .. } in proofs {
        ensure!(quorum.hooks.contains(&index), SurplusHookSignature { index });
    }
    for index in quorum.hooks.clone() {
        approval.require(match proofs.iter().find(|proof| proof.index == index) {
            Some(proof) => verifier.ask_hook(index, message.hash, proof.data),
            None => Err(MissingHookSignature { index }.into()),
        });
    }
    Ok(())
}

/// The error for an id that no factor has.
pub fn not_found(id: u32) -> Revert {
    OwnerNotFound { id: U256::from(id) }.into()
}

/// Who must approve: exactly this many of each role, and these hooks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Quorum {
    /// First factors.
    pub first: u8,
    /// Second factors.
    pub second: u8,
    /// Guardians.
    pub guardians: u8,
    /// Hooks, by index.
    pub hooks: Range<u8>,
    /// A set of factors that is known to meet these thresholds.
    pub usual_signers: Option<Signers>,
}

impl Quorum {
    /// `count` factors of one role, and no hook.
    pub fn of(role: Role, count: u8) -> Self {
        let mut quorum = Self::default();
        *role.pick([&mut quorum.first, &mut quorum.second, &mut quorum.guardians]) = count;
        quorum
    }

    fn is_usual(&self, votes: &[Vote]) -> bool {
        let signers = votes.iter().map(|vote| (vote.id, vote.kind, vote.fingerprint));
        votes.iter().all(|vote| vote.is_user_verified)
            && self.usual_signers == Some(Signers::digest(signers))
    }
}

/// A digest of some factors. The account keeps that of its usual signers beside its thresholds, so
/// when they sign, no factor's record needs reading. They are passkeys and addresses with no window:
/// their records could add nothing. All zeros, which no set hashes to, stands for none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Signers(pub [u8; 20]);

impl Signers {
    /// The digest of each factor's id, kind and fingerprint, by rising id.
    pub fn digest(signers: impl ExactSizeIterator<Item = (u32, Kind, Address)>) -> Self {
        let mut bytes = Vec::with_capacity(25 * signers.len());
        for (id, kind, fingerprint) in signers {
            bytes.extend_from_slice(&id.to_be_bytes());
            bytes.push(kind as u8);
            bytes.extend_from_slice(fingerprint.as_slice());
        }
        Self(Address::from_word(keccak256(bytes)).into_array())
    }
}

/// What is approved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Message {
    /// Binds the account, the chain and the kind of message.
    pub hash: B256,
    /// An ECDSA factor signs typed data as it is, and any other hash in its EIP-191 form.
    pub is_typed_data: bool,
}

impl Message {
    /// An EIP-712 digest.
    pub fn typed(hash: B256) -> Self {
        Self { hash, is_typed_data: true }
    }

    /// What an ECDSA factor signs.
    pub fn ecdsa_digest(&self) -> B256 {
        if self.is_typed_data { self.hash } else { crate::crypto::eip191(self.hash) }
    }
}

/// The outcome of [`approve`]. The clock is the caller's to check, since validation may not read it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Approval {
    /// The first reason to refuse, if any.
    pub refusal: Option<Revert>,
    /// When every proof counts.
    pub window: Window,
}

impl Approval {
    /// Whether nothing but the clock could refuse it.
    pub fn is_granted(&self) -> bool {
        self.refusal.is_none()
    }

    /// Refuses if `check` failed, keeping the first reason.
    pub fn require(&mut self, check: Result) {
        if let Err(reason) = check {
            self.refusal.get_or_insert(reason);
        }
    }

    /// Fails with the reason unless it is granted at `now`.
    pub fn check(self, now: u64) -> Result {
        self.refusal.map_or_else(|| self.window.check(now), Err)
    }
}

/// Factors by id.
pub trait Roster {
    /// `None` if there is no such factor.
    fn record(&self, id: u32) -> Option<Record>;

    /// The key of the factor whose record this is.
    fn key(&self, id: u32, record: &Record) -> Vec<u8>;
}

/// What approval needs from outside the account.
pub trait Verifier: Crypto {
    /// Fails unless a validator whom the provider is known to trust signed the voucher for `hash`.
    fn check_voucher(&self, key: &ProviderKey, hash: B256, proof: &ProviderProof) -> Result;

    /// Whether a contract factor's validator accepts `proof`.
    fn ask_validator(&self, validator: Address, key: &[u8], hash: B256, proof: &[u8]) -> bool;

    /// Fails unless the hook at `index` accepts `proof`.
    fn ask_hook(&self, index: u8, hash: B256, proof: &[u8]) -> Result;
}
