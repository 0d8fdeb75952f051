//! `stile account show`.

use alloy_primitives::Address;
use serde_json::{Value, json};
use stile_client::{
    account::{GrantedSession, Policy, Role},
    amount::Ether,
    network::ChainName,
    release::two_factor_hook,
};
use stile_interface::{AuthenticationInfo, IAccountMetadata::getAuthenticationInfoCall};

use super::status;
use crate::{
    args::AccountArgs,
    failure::Result,
    output::Output,
    request::Part,
    words::{self, policy},
};

/// Say who must approve, and what is pending
#[derive(clap::Args)]
#[command(after_help = examples!("account show --account 0x…", "account show --policy treasury.toml --json"))]
pub struct Show {
    #[command(flatten)]
    account: AccountArgs,
}

impl Show {
    pub async fn run(self, output: Output) -> Result {
        let account = self.account.open().await?;
        let (is_deployed, balance, deposit, current, hook_key, recovery, sessions, authenticators) =
            tokio::try_join!(
                account.is_deployed(),
                account.balance(),
                account.deposit(),
                account.policy(),
                account.hook_key(),
                account.recovery_status(),
                account.sessions(),
                account.read(&getAuthenticationInfoCall {}),
            )?;
        let pending = status::pending(&account).await?;

        let (address, chain) = (account.address(), ChainName(account.chain().id()));
        let state = if is_deployed { "" } else { ", not deployed yet" };
        let freeze = if recovery.canFreeze { "armed" } else { "used, until it is re-armed" };
        let mut parts = vec![
            format!("Account {address} on {chain}{state}"),
            format!(
                "It has {}, and {} at the EntryPoint for fees.",
                Ether(balance),
                Ether(deposit)
            ),
            words::list(&format!("{}.", rule(&current)), &seats(&current, hook_key)),
            format!("Recovery: {}.", policy::recovery(recovery.delays)),
            format!("The freeze is {freeze}."),
        ];
        let lists = [
            ("Sessions, which act alone:", sessions.iter().map(session).collect()),
            ("Authenticators:", authenticators.iter().map(authenticator).collect()),
            ("Pending:", pending.clone()),
        ];
        parts.extend(lists.iter().filter(|it| !it.1.is_empty()).map(|it| words::list(it.0, &it.1)));
        parts.extend(pending.is_empty().then(|| "Nothing is pending.".to_owned()));

        let (thresholds, delays) = (current.thresholds, recovery.delays);
        let info =
            |it: &AuthenticationInfo| json!({ "relayURI": it.relayURI, "schema": it.schema });
        let value = json!({
            "account": address,
            "chainId": chain.0,
            "deployed": is_deployed,
            "entryPoint": account.entry_point().address(),
            "balanceWei": balance.to_string(),
            "depositWei": deposit.to_string(),
            "rule": rule(&current),
            "factors": factors(&current),
            "thresholds": { "first": thresholds.first, "second": thresholds.second, "guardians": thresholds.guardians },
            "hooks": current.hooks,
            "twoFactorKey": hook_key,
            "recoverySeconds": { "first": delays.byFirst, "second": delays.bySecond, "guardians": delays.byGuardians },
            "canFreeze": recovery.canFreeze,
            "sessions": Vec::from_iter(sessions.iter().map(|it| json!({ "id": it.id, "terms": session(it) }))),
            "authenticators": Vec::from_iter(authenticators.iter().map(info)),
            "pending": pending,
        });
        output.result(&value, parts.join("\n"))
    }
}

fn rule(current: &Policy) -> String {
    let Policy { members, thresholds, hooks, .. } = current;
    let quorum = |role: Role| {
        let needed = role.pick([thresholds.first, thresholds.second, thresholds.guardians]);
        match members.iter().filter(|member| member.record.role == role).count() {
            0 => None,
            1 => Some(format!("the {}", policy::role(role))),
            all => Some(format!("{needed} of the {all} {}s", policy::role(role))),
        }
    };
    let needed = [Role::First, Role::Second].into_iter().filter_map(quorum);
    let needed = Vec::from_iter(needed.chain(hooks.iter().copied().map(policy::hook)));
    let guardians =
        quorum(Role::Guardian).map(|it| format!("; a recovery by guardians takes {it}"));
    format!("To act, it needs {}{}", needed.join(" and "), guardians.unwrap_or_default())
}

fn seats(current: &Policy, hook_key: Option<Address>) -> Vec<String> {
    let members = current.members.iter().map(|member| {
        let seat = format!("{} {}", policy::role(member.record.role), member.id);
        format!("{seat:<17} {}", policy::factor(&member.factor()))
    });
    let hook_key = hook_key.filter(|_| current.hooks.contains(&two_factor_hook()));
    members.chain(hook_key.map(|key| format!("{:<17} {key}", "2FA key"))).collect()
}

fn factors(current: &Policy) -> Vec<Value> {
    let factors = current.members.iter().map(|it| {
        json!({ "id": it.id, "role": Part::of(it.record.role), "factor": policy::factor(&it.factor()) })
    });
    factors.collect()
}

fn session(GrantedSession { id, session, available }: &GrantedSession) -> String {
    let left = session.limits.iter().zip(available);
    let left = left.map(|(limit, &left)| format!("; {} left", policy::amount(limit.token, left)));
    format!("session {id}: {}{}", policy::session(session), String::from_iter(left))
}

/// Quoted, since these strings come from the chain and could steer a terminal.
fn authenticator(info: &AuthenticationInfo) -> String {
    format!("relays {:?}, schema {:?}", info.relayURI, info.schema)
}
