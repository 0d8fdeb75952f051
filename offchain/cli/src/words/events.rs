//! The events that change who controls an account.

use std::slice;

use alloy_primitives::{Address, B256};
use alloy_rpc_types_eth::Log;
use alloy_sol_types::{SolEvent, SolValue};
use serde::Serialize;
use stile_client::{account::events, release::two_factor_hook};
use stile_interface::{
    IAccountMetadataSetter::AuthenticationInfoSet, IAccountProviders as Providers,
    IAccountRecovery as Recovery, IAccountSessions as Sessions, IAccountSettings as Settings,
    IAccountUpgrades as Upgrades, ICrypto2FAHook as TwoFactor, Proposal,
};

use super::{policy, time};

#[derive(Serialize)]
pub struct Notice {
    pub event: &'static str,
    pub text: String,
    /// Of the factor or the session that it added.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<u32>,
    pub block: Option<u64>,
    pub transaction: Option<B256>,
}

/// Any contract can log a look-alike, so only the account and the 2FA hook are believed.
pub fn notice(account: Address, log: &Log) -> Option<Notice> {
    let (event, text) = if log.address() == account {
        of_account(log)?
    } else if log.address() == two_factor_hook() && log.topics().get(1)? == &account.into_word() {
        of_hook(log)?
    } else {
        return None;
    };
    let id = (decode(log).map(|it: Settings::FactorAdded| it.id))
        .or_else(|| decode(log).map(|it: Sessions::SessionGranted| it.id));
    Some(Notice { event, text, id, block: log.block_number, transaction: log.transaction_hash })
}

fn decode<E: SolEvent>(log: &Log) -> Option<E> {
    events(slice::from_ref(log), log.address()).pop()
}

/// Gives the name of the first event that `$log` is, and its words.
macro_rules! tell {
    ($log:ident: $($event:ty, $it:pat => $words:expr;)*) => {{
        $(if let Some($it) = decode::<$event>($log) {
            return Some((<$event>::SIGNATURE.split('(').next()?, $words.into()));
        })*
        None
    }};
}

fn of_account(log: &Log) -> Option<(&'static str, String)> {
    tell! { log:
        Recovery::RecoveryProposed, it => format!(
            "recovery {} began, and can finish at {} unless it is vetoed: {}",
            it.hash,
            time(it.readyAt),
            Proposal::abi_decode(&it.proposal).map_or("unreadable".into(), |it| policy::proposal(&it)),
        );
        Recovery::RecoveryCancelled, it => format!("recovery {} was cancelled", it.hash);
        Recovery::RecoveryFinished, it => format!("recovery {} finished", it.hash);
        Recovery::RecoveryDelaysSet, it => format!("recovery is now {}", policy::recovery(it.delays));
        Recovery::Frozen, it => format!("the account is frozen until {}", time(it.thawsAt));
        Recovery::Unfrozen, _ => "the account was unfrozen";
        Recovery::FreezeRearmed, _ => "the account can be frozen again";
        Settings::FactorAdded, it => format!(
            "{} {} was added: {}", policy::role_number(it.role), it.id, policy::factor(&it.factor),
        );
        Settings::FactorRemoved, it => format!("factor {} was removed", it.id);
        Settings::ThresholdsSet, Settings::ThresholdsSet { thresholds: it } => format!(
            "the thresholds are now: first {}, second {}, guardians {}", it.first, it.second, it.guardians,
        );
        Settings::HookInstalled, it => format!("{} was installed", policy::hook(it.hook));
        Settings::HookUninstalled, it => format!("{} was uninstalled", policy::hook(it.hook));
        Settings::HookRemovalScheduled, it => match it.removableAt {
            0 => format!("{} stays", policy::hook(it.hook)),
            at => format!("{} can be uninstalled from {}", policy::hook(it.hook), time(at)),
        };
        Sessions::SessionGranted, it => format!(
            "session {} was granted: {}", it.id, policy::session(&it.session),
        );
        Sessions::SessionRevoked, it => format!("session {} was revoked", it.id);
        Sessions::SessionsEnded, _ => "every session has ended";
        Upgrades::UpgradeScheduled, it => format!(
            "an upgrade to {} can be made from {}", it.implementation, time(it.readyAt),
        );
        Upgrades::UpgradeCancelled, _ => "the upgrade was cancelled";
        Upgrades::Upgraded, it => format!("the account now runs {}", it.implementation);
        Providers::ValidatorCached, it => format!(
            "validator {} of provider {} was cached", it.validator, it.provider,
        );
        Providers::ValidatorEvicted, it => format!(
            "validator {} of provider {} was evicted", it.validator, it.provider,
        );
        Providers::PaymasterSet, it => format!("paymaster {} now has trust {}", it.paymaster, it.trust);
        AuthenticationInfoSet, _ => "the account's authenticators were set";
    }
}

fn of_hook(log: &Log) -> Option<(&'static str, String)> {
    tell! { log:
        TwoFactor::Initialized2FA, it => format!("the 2FA key is {}", it.key);
        TwoFactor::Change2FAInitiated, it => format!(
            "the 2FA key can change to {} from {}", it.key, time(it.effectiveTime.saturating_to()),
        );
        TwoFactor::Change2FAApplied, it => format!("the 2FA key is now {}", it.key);
        TwoFactor::Change2FACancelled, _ => "the change of the 2FA key was cancelled";
    }
}
