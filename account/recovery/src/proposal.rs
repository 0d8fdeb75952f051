//! A recovery, from proposal to veto or finish.

use alloy_primitives::{B256, Bytes, U256};
use alloy_sol_types::{SolCall, SolError, SolValue};
use stile_account_common::{
    access::require_approved,
    freshness::{check_deadline, check_fresh},
    provider::is_validator,
    storage::{
        factors::Factors,
        recovery::{Pending, RecoveryState},
        sessions,
    },
};
use stile_core::{
    Result,
    calldata::malformed,
    ensure,
    factor::Role,
    policy::additions,
    recovery::{check_delays, check_scope, delays_by_role, proposing_role},
    time::{check_ready, has_lapsed},
};
use stile_interface::{
    ApprovalErrors::InvalidSigner,
    CachedValidator, Change,
    IAccountRecovery::{
        GuardianProposalPending, ProposalNotPending, RecoveryDelaysSet, RecoveryFinished,
        RecoveryIsOff, RecoveryProposed, proposeRecoveryCall,
    },
    IApprovalsInternal::{requireCosignersCall, requireProposersCall, requireVetoersCall},
    IPolicyInternal::{Rehearsed, rehearseCall},
    Proposal, RecoveryDelays, Veto,
};
use stile_runtime::{calls, host};

use crate::{POLICY, apply_change, require};

pub fn set_delays(delays: RecoveryDelays) -> Result {
    require_approved()?;
    check_delays(delays)?;
    RecoveryState { delays, ..RecoveryState::load() }.save_and_void_proposals();
    host::emit(RecoveryDelaysSet { delays });
    Ok(())
}

/// A new proposal replaces the pending one and restarts the clock. Only guardians replace guardians'.
pub fn propose(call: proposeRecoveryCall) -> Result {
    let proposeRecoveryCall { proposal, signature, cosignatures } = call;
    let (mut state, now) = (RecoveryState::load(), host::now());
    let role = proposing_role(proposal.role)?;
    let delay = role.pick(delays_by_role(state.delays));
    ensure!(delay != 0, RecoveryIsOff { role: proposal.role });
    if let Some(Pending { hash, role: Role::Guardian, ready_at }) = Pending::load() {
        ensure!(
            role == Role::Guardian || has_lapsed(ready_at, now),
            GuardianProposalPending { hash }
        );
    }
    let nonce = role.pick(state.nonces.each_mut());
    check_fresh(proposal.deadline, U256::from(proposal.nonce), U256::from(*nonce))?;
    *nonce = nonce.wrapping_add(1);
    check_scope(role, &proposal.change, &Factors)?;

    let (hash, encoded) = (host::domain().digest(&proposal), proposal.abi_encode());
    let validators =
        require(&requireProposersCall { role: proposal.role, digest: hash, signature })?;
    check_outcome(proposal.change, hash, cosignatures)?;

    let ready_at = now + u64::from(delay);
    state.save();
    Pending::cancel();
    Pending { hash, role, ready_at }.save(&validators);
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
fn check_outcome(change: Change, digest: B256, cosignatures: Bytes) -> Result {
    let hook_signatures = require(&requireCosignersCall {
        newFactors: additions(&change).map(|(_, factor)| factor.clone()).collect(),
        newHooks: change.addHooks.len() as u32,
        digest,
        cosignatures,
    })?;
    let rehearsal = rehearseCall { change, digest, hookSignatures: hook_signatures };
    match calls::delegate(POLICY, &rehearsal.abi_encode()) {
        Err(reason) if reason.0 == Rehearsed::SELECTOR => Ok(()),
        Err(reason) => Err(reason),
        // One that returned would have made the change with no delay.
        Ok(_) => Err(malformed(rehearseCall::SELECTOR)),
    }
}

pub fn veto(veto: &Veto, signature: Bytes) -> Result {
    let role = pending(veto.proposal)?.role as u8;
    check_deadline(veto.deadline)?;
    require(&requireVetoersCall { role, digest: host::domain().digest(veto), signature })?;
    Pending::cancel();
    Ok(())
}

/// Open to anyone: the proposal was approved when it was made, and nobody has vetoed it since.
pub fn finish(proposal: Proposal) -> Result {
    let hash = host::domain().digest(&proposal);
    let pending = pending(hash)?;
    check_ready(pending.ready_at, host::now())?;
    // A stolen validator key can propose for many accounts at once. Revoking it stops them all.
    for CachedValidator { provider, validator } in pending.validators() {
        ensure!(is_validator(provider, validator)?, InvalidSigner {});
    }
    Pending::clear();
    sessions::end_all();
    host::emit(RecoveryFinished { hash });
    apply_change(proposal.change, true)
}

fn pending(hash: B256) -> Result<Pending> {
    Ok(Pending::load().filter(|pending| pending.hash == hash).ok_or(ProposalNotPending { hash })?)
}
