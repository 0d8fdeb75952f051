//! The account's program for checking who signed a recovery, a veto or a freeze. It only reads: the
//! recovery program, which has no room for this code, acts on its answer.

#![cfg(target_arch = "wasm32")]
#![no_std]

extern crate alloc;

use alloc::{vec, vec::Vec};

use alloy_primitives::{B256, Bytes, U256};
use stile_account_common::{
    provider::revocable_signers,
    storage::{self, factors::Factors, recovery::RecoveryState},
    verifier::approve_message,
};
use stile_core::{
    Result,
    approval::{Approval, Quorum},
    calldata::Calldata,
    ensure,
    factor::Role,
    policy::Member,
    recovery::{freezers, proposers, proposing_role, vetoers},
    signature::{Signature, malformed},
};
use stile_interface::{
    CachedValidator,
    IAccountRecovery::{HookAsksForNoKey, MissingCosignature, RecoveryIsOff},
    IApprovalsInternal::{IApprovalsInternalCalls as Calls, requireCosignersCall},
};
use stile_runtime::{
    dispatch::{Answer, decode_last, done, refuse_value, returns},
    host,
};

stile_runtime::program!(dispatch);

fn dispatch(input: &[u8]) -> Answer {
    refuse_value()?;
    let header = &storage::header()?;
    match decode_last(Calldata::new(input)?)? {
        Calls::requirePolicy(call) => {
            done(judge(call.digest, &call.signature, &|_| header.quorum())?.check(host::now()))
        }
        Calls::requireFreezer(call) => {
            let quorum = |signature: &Signature<'_>| freezers(signature, &Factors);
            done(judge(call.digest, &call.signature, &quorum)?.check(host::now()))
        }
        Calls::requireProposers(call) => {
            let (role, guardians) =
                (proposing_role(call.role)?, RecoveryState::load().guardian_threshold);
            let quorum =
                proposers(role, header, guardians).ok_or(RecoveryIsOff { role: call.role })?;
            judge(call.digest, &call.signature, &|_| quorum.clone())?.check(host::now())?;
            let signers = revocable_signers(&call.signature)?.into_iter();
            let signers = signers
                .map(|(key, validator)| CachedValidator { provider: key.provider, validator });
            returns(&call, signers.collect())
        }
        Calls::requireVetoers(call) => {
            let role = proposing_role(call.role)?;
            let quorum = |signature: &Signature<'_>| vetoers(role, signature, header, &Factors);
            let mut approval = judge(call.digest, &call.signature, &quorum)?;
            // A factor that is locked until later must still be able to defend its place.
            approval.window.after = 0;
            done(approval.check(host::now()))
        }
        Calls::requireCosigners(call) => returns(&call, require_cosigners(&call)?),
    }
}

fn judge(
    digest: B256,
    signature: &[u8],
    quorum: &dyn Fn(&Signature<'_>) -> Quorum,
) -> Result<Approval> {
    let signature = Signature::parse(signature)?;
    let quorum = quorum(&signature);
    // Hooks can act here with no factor beside them, but a hook need not ask for a key. If the same
    // bytes pass for another digest too, they show nothing, and anybody could have sent them.
    if signature.proofs.is_empty() {
        let passes_anything = approve_message(&quorum, !digest, &signature, &Factors)?.is_granted();
        ensure!(!passes_anything, HookAsksForNoKey {});
    }
    approve_message(&quorum, digest, &signature, &Factors)
}

/// Each new factor is checked as a policy of its own, and without the clock: one whose window lies
/// ahead can still show that somebody holds it.
fn require_cosigners(call: &requireCosignersCall) -> Result<Vec<Bytes>> {
    let Signature { proofs, hooks } = match call.cosignatures.as_ref() {
        [] => Signature::default(),
        bytes => Signature::parse(bytes)?,
    };
    let mut proofs = proofs.into_iter();
    for (id, factor) in (0..).zip(&call.newFactors) {
        let proof = proofs.next().filter(|proof| proof.id == id);
        let signature = proof.ok_or(MissingCosignature { index: U256::from(id) })?.into();
        let newcomer = vec![Member::new(id, Role::First, factor)?];
        let approval =
            approve_message(&Quorum::of(Role::First, 1), call.digest, &signature, &newcomer)?;
        approval.refusal.map_or(Ok(()), Err)?;
    }
    let is_in_place = (0..=u8::MAX).zip(&hooks).all(|(index, hook)| hook.index == index);
    if proofs.next().is_some() || !is_in_place || hooks.len() > call.newHooks as usize {
        return Err(malformed(&call.cosignatures));
    }
    Ok(hooks.iter().map(|hook| hook.data.to_vec().into()).collect())
}
