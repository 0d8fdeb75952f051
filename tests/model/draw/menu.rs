//! What is worth trying next, and when.

use crate::{
    rules::{GRACE, Model},
    steps::*,
};

/// What a step is meant to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aim {
    Pay,
    ChangeFactors,
    ChangeThreshold,
    InstallHook,
    ScheduleRemoval,
    CancelRemoval,
    UninstallHook,
    InitiateKey,
    ApplyKey,
    CancelKey,
    DeInit,
    SetDelays,
    Rearm,
    Grant,
    Revoke,
    RevokeAll,
    ScheduleUpgrade,
    CancelUpgrade,
    Upgrade,
    TrustPaymaster,
    Spend,
    Bundle,
    Relay,
    AskErc1271,
    CallAsStranger,
    SetValidator,
    AddValidator,
    RevokeValidator,
    Propose(Role),
    Veto,
    Finish(Role),
    Freeze,
    Unfreeze,
    Repeat,
    Wait,
}

/// Every aim with its weight. What can succeed now is likelier, and nothing is ruled out.
pub fn menu(model: &Model) -> Vec<(Aim, usize)> {
    let (policy, hooks) = (&model.policy, &model.policy.hooks);
    let when = |is_apt: bool, weight| if is_apt { weight } else { 1 };
    let providers = Vec::from_iter(policy.factors.values().filter_map(|it| it.1.key.provider()));
    let usable = |provider| model.validators.iter().filter(move |it| it.0 == provider);
    let lacks_validator = providers.iter().any(|&it| usable(it).next().is_none());
    let lacks_cached = (providers.iter()).any(|&it| {
        usable(it).next().is_some() && usable(it).all(|it| model.cache.get(it) != Some(&false))
    });
    let is_removing = hooks.iter().any(|hook| hook.removable_at.is_some());
    let is_rekeying = hooks.iter().any(|hook| hook.next_key.is_some());
    let has_session = model.sessions.values().any(|it| it.terms.key.is_open(model.now));
    let proposer = model.pending.as_ref().map(|(proposal, _)| proposal.role);
    let mut menu = vec![
        (Aim::Pay, 12),
        (Aim::ChangeFactors, 14),
        (Aim::ChangeThreshold, 5),
        (Aim::InstallHook, if hooks.is_empty() { 10 } else { 3 }),
        (Aim::ScheduleRemoval, when(!hooks.is_empty(), 10)),
        (Aim::CancelRemoval, when(is_removing, 4)),
        (Aim::UninstallHook, when(is_removing, 4)),
        (Aim::InitiateKey, when(!hooks.is_empty(), 7)),
        (Aim::ApplyKey, when(is_rekeying, 4)),
        (Aim::CancelKey, when(is_rekeying, 4)),
        (Aim::DeInit, 2),
        (Aim::SetDelays, 4),
        (Aim::Rearm, when(model.is_freeze_used, 8)),
        (Aim::Grant, if has_session { 3 } else { 12 }),
        (Aim::Revoke, when(has_session, 4)),
        (Aim::RevokeAll, 2),
        (Aim::ScheduleUpgrade, 7),
        (Aim::CancelUpgrade, 2),
        (Aim::Upgrade, 4),
        (Aim::TrustPaymaster, 2),
        (Aim::Spend, when(has_session, 36)),
        (Aim::Bundle, 12),
        (Aim::Relay, 4),
        (Aim::AskErc1271, 8),
        (Aim::CallAsStranger, 2),
        (Aim::SetValidator, if lacks_cached { 40 } else { 5 }),
        (Aim::AddValidator, if lacks_validator { 20 } else { 4 }),
        (Aim::RevokeValidator, when(!providers.is_empty(), 6)),
        (Aim::Veto, when(proposer.is_some(), 14)),
        (Aim::Freeze, if model.is_freeze_used { 2 } else { 6 }),
        (Aim::Unfreeze, when(model.is_frozen(), 80)),
        (Aim::Repeat, 4),
        (Aim::Wait, if proposer.is_some() || model.is_frozen() { 60 } else { 18 }),
    ];
    for role in ROLES {
        menu.extend([
            (Aim::Propose(role), if proposer == Some(Role::Guardian) { 16 } else { 7 }),
            (Aim::Finish(role), when(proposer == Some(role), 6)),
        ]);
    }
    menu
}

/// Something that the clock turns on or off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lock {
    Recovery,
    HookRemoval,
    HookKey,
    Upgrade,
    Freeze,
    Session,
    Limit,
    Factor,
}

/// The first second in which `aim` is allowed, or else the first in which it no longer is.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub lock: Lock,
    pub opens: bool,
    pub at: u64,
    pub aim: Aim,
}

pub fn edges(model: &Model) -> Vec<Edge> {
    let mut edges = Vec::new();
    let mut add = |lock, aim, opens_at: Option<u64>, closes_at: Option<u64>| {
        edges.extend(opens_at.map(|at| Edge { lock, opens: true, at, aim }));
        edges.extend(closes_at.map(|at| Edge { lock, opens: false, at, aim }));
    };
    let lapse = |ready_at: Option<u64>| ready_at.map(|it| it + GRACE);
    let end = |factor: &Factor| factor.until.map(|until| until + 1);

    if let Some((proposal, ready_at)) = &model.pending {
        add(Lock::Recovery, Aim::Finish(proposal.role), Some(*ready_at), lapse(Some(*ready_at)));
    }
    for hook in &model.policy.hooks {
        let effective_at = hook.next_key.map(|(_, at)| at);
        add(Lock::HookRemoval, Aim::UninstallHook, hook.removable_at, lapse(hook.removable_at));
        add(Lock::HookKey, Aim::ApplyKey, effective_at, None);
        add(Lock::HookKey, Aim::CancelKey, None, effective_at);
    }
    let ready_at = model.upgrade.filter(|_| !model.policy.hooks.is_empty()).map(|(_, at)| at);
    add(Lock::Upgrade, Aim::Upgrade, ready_at, lapse(ready_at));
    add(Lock::Freeze, Aim::Pay, Some(model.thaws_at), None);
    for session in model.sessions.values().filter(|it| end(&it.terms.key) >= Some(model.now)) {
        add(Lock::Session, Aim::Spend, Some(session.terms.key.after), end(&session.terms.key));
        for limit in session.terms.limits.iter().flatten() {
            add(Lock::Limit, Aim::Spend, Some(session.granted_at + limit.period), None);
        }
    }
    for (_, factor) in model.policy.factors.values().filter(|it| it.0 != Role::Guardian) {
        add(Lock::Factor, Aim::Pay, Some(factor.after), end(factor));
    }
    edges
}
