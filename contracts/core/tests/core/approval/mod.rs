//! Whether a signature meets a policy.

mod kinds;
mod passkeys;
mod quorums;
mod usual_signers;

use stile_core::{
    approval::{Approval, Message, Quorum, approve},
    policy::Member,
    signature::{Evidence, Proof, Signature},
};

use crate::support::*;

/// Factor `id`'s proof, made by address number `signer`.
pub fn by_address(id: u32, signer: u8) -> Proof<'static> {
    Proof { id, evidence: Evidence::Ecdsa(ecdsa(address(signer), HASH)) }
}

pub fn signature<'a>(proofs: &[Proof<'a>]) -> Signature<'a> {
    Signature { proofs: proofs.to_vec(), hooks: Vec::new() }
}

fn judge(quorum: &Quorum, roster: &[Member], signature: &Signature<'_>) -> Result<Approval> {
    approve(quorum, &Message::typed(HASH), signature, &roster.to_vec(), &Host::default())
}

/// The verdict on a signature that is well formed.
fn verdict(quorum: &Quorum, roster: &[Member], proofs: &[Proof<'_>]) -> Result {
    judge(quorum, roster, &signature(proofs)).unwrap().check(0)
}

/// What an account whose one owner is `factor` makes of `evidence`.
fn judge_alone(factor: &Factor, evidence: Evidence<'_>) -> Result<Approval> {
    let roster = roster(&[(Role::First, factor.clone())]);
    judge(&Quorum::of(Role::First, 1), &roster, &Proof { id: 0, evidence }.into())
}

fn verdict_alone(factor: &Factor, evidence: Evidence<'_>) -> Result {
    judge_alone(factor, evidence).unwrap().check(0)
}
