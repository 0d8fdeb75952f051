//! Who may recover what, and who may stop them.

use stile_interface::{
    Change,
    IAccountRecovery::{OutsideRecoverableRole, RecoveryIsOff},
    PolicyErrors::InvalidDelay,
    RecoveryDelays,
};

use crate::{
    Result,
    approval::{Quorum, Roster},
    ensure,
    factor::Role,
    header::Header,
    policy::additions,
    signature::Signature,
    time::DAY,
};

/// The shortest delay of a recovery: as long as the lock on a hook, which recovery may remove.
pub const MIN_DELAY: u64 = DAY;
/// The longest, so that a slip of units cannot turn recovery off unnoticed.
pub const MAX_DELAY: u64 = 365 * DAY;
/// How long a freeze lasts. It is fixed, or a thief would use up the freeze on one second.
pub const FREEZE_DURATION: u64 = 7 * DAY;

/// The delays by role.
pub fn delays_by_role(delays: RecoveryDelays) -> [u32; 3] {
    [delays.byFirst, delays.bySecond, delays.byGuardians]
}

/// Each delay must be 0, for off, or within the bounds.
pub fn check_delays(delays: RecoveryDelays) -> Result {
    for delay in delays_by_role(delays) {
        ensure!(
            delay == 0 || (MIN_DELAY..=MAX_DELAY).contains(&delay.into()),
            InvalidDelay { delay }
        );
    }
    Ok(())
}

/// The role with this number in a proposal.
pub fn proposing_role(role: u8) -> Result<Role> {
    Ok(Role::new(role).ok_or(RecoveryIsOff { role })?)
}

/// Who must sign a proposal by `role`; `None` if the account has nobody in that role. Hooks count
/// with the second factors.
pub fn proposers(role: Role, header: &Header, guardian_threshold: u8) -> Option<Quorum> {
    let quorum = match role {
        Role::First => Quorum::of(role, header.first_threshold),
        Role::Second => {
            Quorum { hooks: 0..header.hook_count, ..Quorum::of(role, header.second_threshold) }
        }
        Role::Guardian => Quorum::of(role, guardian_threshold),
    };
    (quorum != Quorum::default()).then_some(quorum)
}

/// Whether a proposal by `proposer` may change `role`. No recovery changes the guardians.
fn may_change(proposer: Role, role: Role) -> bool {
    role != proposer && role != Role::Guardian
}

/// Fails if `change` touches anything that `proposer` may not.
pub fn check_scope(proposer: Role, change: &Change, roster: &dyn Roster) -> Result {
    let thresholds =
        [change.thresholds.first, change.thresholds.second, change.thresholds.guardians];
    let touches_hooks = !change.removeHooks.is_empty() || !change.addHooks.is_empty();
    // An id that no factor has is refused when the change is applied.
    let mut touched = (change.remove.iter().filter_map(|removal| roster.record(removal.id)))
        .map(|record| record.role)
        .chain(additions(change).map(|(role, _)| role))
        .chain(Role::ALL.into_iter().filter(|role| role.pick(thresholds) != 0))
        .chain(touches_hooks.then_some(Role::Second));
    ensure!(
        touched.all(|role| may_change(proposer, role)),
        OutsideRecoverableRole { role: proposer as u8 }
    );
    Ok(())
}

/// Whom a veto's signature is checked against: one factor or hook of the role being changed, if that
/// is what it offers, and otherwise the full policy. Only the full policy can veto guardians.
pub fn vetoers(
    proposer: Role,
    signature: &Signature<'_>,
    header: &Header,
    roster: &dyn Roster,
) -> Quorum {
    let alone = match (proposer, signature.proofs.as_slice(), signature.hooks.as_slice()) {
        (Role::First, [], [hook]) if hook.index < header.hook_count => {
            Some(Quorum { hooks: hook.index..hook.index + 1, ..Quorum::default() })
        }
        (Role::First | Role::Second, [proof], []) => (roster.record(proof.id))
            .filter(|record| may_change(proposer, record.role))
            .map(|record| Quorum::of(record.role, 1)),
        _ => None,
    };
    alone.unwrap_or_else(|| header.quorum())
}

/// Whom a freeze's signature is checked against: any one factor or guardian.
pub fn freezers(signature: &Signature<'_>, roster: &dyn Roster) -> Quorum {
    let record = signature.proofs.first().and_then(|proof| roster.record(proof.id));
    Quorum::of(record.map_or(Role::First, |record| record.role), 1)
}
