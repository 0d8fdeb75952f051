//! What is under way in an account, and will change who controls it unless somebody acts.

use stile_client::{Error, account::Account, release::two_factor_hook};
use stile_core::time::has_lapsed;
use stile_interface::{
    IAccountUpgrades::getScheduledUpgradeCall, IAccountViews::getHooksCall,
    ICrypto2FAHook::user2FACall,
};

use crate::{
    failure::Result,
    words::{policy, time},
};

/// One line for each.
pub async fn pending(account: &Account) -> Result<Vec<String>> {
    if !account.is_deployed().await? {
        return Ok(Vec::new());
    }
    let (chain, address) = (account.chain(), account.address());
    let record = user2FACall { account: address };
    let (now, status, hooks, upgrade, two_factor) = tokio::try_join!(
        chain.timestamp(),
        account.recovery_status(),
        chain.call(address, &getHooksCall {}),
        chain.call(address, &getScheduledUpgradeCall {}),
        chain.call(two_factor_hook(), &record),
    )?;
    let is_live = |ready_at: u64| ready_at != 0 && !has_lapsed(ready_at, now);

    let mut lines = Vec::new();
    if !status.proposal.is_zero() {
        let what = match account.pending_recovery().await {
            Ok(Some(pending)) => policy::proposal(&pending.proposal),
            // A node that keeps or searches no old logs must not hide that there is one.
            Ok(None) | Err(Error::ProposalNotFound(_) | Error::Refused { .. }) => format!(
                "a recovery by the {}s, whose change this node cannot tell",
                policy::role_number(status.proposedBy)
            ),
            Err(error) => return Err(error.into()),
        };
        lines.push(format!("{what}; it can finish from {}", time(status.readyAt)));
    }
    if status.thawsAt > now {
        lines.push(format!("a freeze, until {}", time(status.thawsAt)));
    }
    for hook in hooks.iter().filter(|hook| is_live(hook.removableAt)) {
        let (name, from) = (policy::hook(hook.hook), time(hook.removableAt));
        lines.push(format!("the removal of {name}, from {from}"));
    }
    if !two_factor.pending2FAAddr.is_zero() {
        let from = time(two_factor.effectiveTime.saturating_to());
        lines.push(format!("a new 2FA key, {}, from {from}", two_factor.pending2FAAddr));
    }
    if is_live(upgrade.readyAt) {
        let (release, from) = (upgrade.newImplementation, time(upgrade.readyAt));
        lines.push(format!("an upgrade to {release}, from {from}"));
    }
    Ok(lines)
}
