//! A recovery, from proposal to veto or finish.

use alloy_primitives::{B256, U256};
use alloy_sol_types::{SolCall, SolError, SolValue};
use stile_account_common::{
    access::{check_deadline, check_nonce, require_approved},
    storage::{
        factors::Factors,
        recovery::{Pending, RecoveryState},
        sessions,
    },
    verifier::approve_message,
};
use stile_core::{
    Result,
    approval::Quorum,
    ensure,
    factor::Role,
    header::Header,
    policy::{Member, additions},
    recovery::{check_delays, check_scope, delays_by_role, proposers, vetoers},
    signature::{Signature, malformed},
    time::{check_ready, has_lapsed},
};
use stile_interface::{
    Change,
    IAccountRecovery::{
        GuardianProposalPending, MissingCosignature, ProposalNotPending, RecoveryDelaysSet,
        RecoveryFinished, RecoveryIsOff, RecoveryProposed, proposeRecoveryCall,
    },
    ISettingsInternal::{Rehearsed, rehearseCall},
    Proposal, RecoveryDelays, Veto,
};
use stile_runtime::{calls, host};

use crate::{SETTINGS, apply_signed};

pub fn set_delays(delays: RecoveryDelays) -> Result {
    require_approved()?;
    check_delays(delays)?;
    RecoveryState { delays, ..RecoveryState::load() }.save_and_void_proposals();
    host::emit(RecoveryDelaysSet { delays });
    Ok(())
}

/// A new proposal replaces the pending one and restarts the clock. Only guardians replace guardians'.
pub fn propose(header: &Header, call: proposeRecoveryCall) -> Result {
    let proposeRecoveryCall { proposal, signature, cosignatures } = call;
    let (mut state, now) = (RecoveryState::load(), host::now());
    let is_off = || RecoveryIsOff { role: proposal.role };
    let role = Role::new(proposal.role).ok_or_else(is_off)?;
    let delay = role.pick(delays_by_role(state.delays));
    let quorum = proposers(role, header, state.guardian_threshold)
        .filter(|_| delay != 0)
        .ok_or_else(is_off)?;
    if let Some(Pending { hash, role: Role::Guardian, ready_at }) = Pending::load() {
        ensure!(
            role == Role::Guardian || has_lapsed(ready_at, now),
            GuardianProposalPending { hash }
        );
    }
    check_deadline(proposal.deadline)?;
    let nonce = role.pick(state.nonces.each_mut());
    check_nonce(U256::from(proposal.nonce), U256::from(*nonce))?;
    *nonce = nonce.wrapping_add(1);
    check_scope(role, &proposal.change, &Factors)?;

    let (hash, encoded) = (host::domain().digest(&proposal), proposal.abi_encode());
    approve_message(&quorum, hash, &Signature::parse(&signature)?, &Factors)?.check(now)?;
    check_outcome(proposal.change, hash, &cosignatures)?;

    let ready_at = now + u64::from(delay);
    state.save();
    Pending::cancel();
    Pending { hash, role, ready_at }.save();
    host::emit(RecoveryProposed {
        hash,
        role: role as u8,
        readyAt: ready_at,
        proposal: encoded.into(),
    });
    Ok(())
}

/// Fails unless the change can be applied and each of its new keys has signed, so that a slip cannot
/// hand the account to a key that nobody holds.
fn check_outcome(change: Change, hash: B256, cosignatures: &[u8]) -> Result {
    let signed = if cosignatures.is_empty() {
        Signature::default()
    } else {
        Signature::parse(cosignatures)?
    };
    let mut proofs = signed.proofs.into_iter();
    for (id, (role, factor)) in (0..).zip(additions(&change)) {
        let proof = proofs.next().filter(|proof| proof.id == id);
        let signature = proof.ok_or(MissingCosignature { index: U256::from(id) })?.into();
        let newcomer = vec![Member::new(id, role, factor)?];
        // The clock is left out: a factor whose window lies ahead can show that it is held.
        if let Some(reason) =
            approve_message(&Quorum::of(role, 1), hash, &signature, &newcomer)?.refusal
        {
            return Err(reason);
        }
    }
    let is_in_place = (0..).zip(&signed.hooks).all(|(index, hook)| hook.index == index);
    if proofs.next().is_some() || !is_in_place || signed.hooks.len() > change.addHooks.len() {
        return Err(malformed(cosignatures));
    }

    let hook_signatures = signed.hooks.iter().map(|hook| hook.data.to_vec().into()).collect();
    let rehearsal = rehearseCall { change, hash, hookSignatures: hook_signatures };
    match calls::delegate(SETTINGS, &rehearsal.abi_encode()) {
        Err(reason) if reason.0 != Rehearsed::SELECTOR => Err(reason),
        _ => Ok(()),
    }
}

pub fn veto(header: &Header, veto: &Veto, signature: &[u8]) -> Result {
    let pending = pending(veto.proposal)?;
    check_deadline(veto.deadline)?;
    let signature = Signature::parse(signature)?;
    let quorum = vetoers(pending.role, &signature, header, &Factors);
    approve_message(&quorum, host::domain().digest(veto), &signature, &Factors)?
        .check(host::now())?;
    Pending::cancel();
    Ok(())
}

/// Open to anyone: the proposal was approved when it was made, and nobody has vetoed it since.
pub fn finish(proposal: Proposal) -> Result {
    let hash = host::domain().digest(&proposal);
    check_ready(pending(hash)?.ready_at, host::now())?;
    Pending::clear();
    sessions::end_all();
    host::emit(RecoveryFinished { hash });
    apply_signed(proposal.change, true)
}

fn pending(hash: B256) -> Result<Pending> {
    Ok(Pending::load().filter(|pending| pending.hash == hash).ok_or(ProposalNotPending { hash })?)
}
