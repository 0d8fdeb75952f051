//! Factors, changes and sessions in words.

use alloy_primitives::{Address, U256, hex};
use stile_core::{
    factor::{Kind, ProviderKey, Role, split_contract},
    policy::additions,
    session::ETH,
};
use stile_interface::{Change, Factor, Limit, Permission, Proposal, RecoveryDelays, Session};

use super::{duration, time};
use crate::{amount::Ether, release::two_factor_hook};

/// Such as `second factor`.
pub fn role(role: Role) -> &'static str {
    role.pick(["first factor", "second factor", "guardian"])
}

/// The role that has this number on chain.
pub fn role_number(number: u8) -> &'static str {
    Role::new(number).map_or("unknown role", role)
}

/// As flags and policy files take it.
pub fn factor(factor: &Factor) -> String {
    let key = &factor.key;
    let written = Kind::new(factor.kind).and_then(|kind| match kind {
        Kind::Passkey => Some(format!("passkey:{key}")),
        Kind::Ecdsa => Address::try_from(&key[..]).ok().map(|address| address.to_string()),
        Kind::Provider => ProviderKey::parse(key).map(|key| provider(&key)),
        Kind::Contract => split_contract(key)
            .map(|(validator, key)| format!("contract:{validator}:{}", hex::encode_prefixed(key))),
    });
    let mut text = written.unwrap_or_else(|| format!("malformed key {key}"));
    for (word, bound) in [("from", factor.validAfter), ("until", factor.validUntil)] {
        if bound != 0 {
            text += &format!(" {word}={}", time(bound));
        }
    }
    text + if factor.waiveUserVerification { " u2f" } else { "" }
}

/// With its default validator, since that one can vouch for ever.
pub fn provider(key: &ProviderKey) -> String {
    let text = format!("provider:{}:{}", key.provider, key.name);
    match key.default_validator {
        Address::ZERO => text,
        validator => format!("{text} (default validator {validator})"),
    }
}

/// By its address, unless it is the 2FA hook.
pub fn hook(hook: Address) -> String {
    if hook == two_factor_hook() { "the 2FA hook".to_owned() } else { format!("hook {hook}") }
}

/// Each of its edits.
pub fn change(change: &Change) -> String {
    let mut edits = Vec::new();
    edits.extend(change.remove.iter().map(|it| format!("remove factor {} ({})", it.id, it.key)));
    edits.extend(additions(change).map(|(to, it)| format!("add {} {}", role(to), factor(it))));
    let asked = [change.thresholds.first, change.thresholds.second, change.thresholds.guardians];
    for (of, threshold) in Role::ALL.into_iter().zip(asked).filter(|&(_, asked)| asked != 0) {
        edits.push(format!("require {}", super::count(threshold.into(), role(of))));
    }
    edits.extend(change.removeHooks.iter().map(|&it| format!("uninstall {}", hook(it))));
    edits.extend(
        change.addHooks.iter().map(|it| format!("install {} with {}", hook(it.hook), it.initData)),
    );
    if edits.is_empty() { "change nothing".to_owned() } else { edits.join(", ") }
}

/// Who proposes a recovery, and what it changes.
pub fn proposal(proposal: &Proposal) -> String {
    format!("a recovery by the {}s, to {}", role_number(proposal.role), change(&proposal.change))
}

/// Each way of recovery that is on, with its delay.
pub fn recovery(delays: RecoveryDelays) -> String {
    let ways = Role::ALL.into_iter().zip(stile_core::recovery::delays_by_role(delays));
    let ways = Vec::from_iter(
        ways.filter(|&(_, delay)| delay != 0)
            .map(|(by, delay)| format!("by the {}s after {}", role(by), duration(delay))),
    );
    if ways.is_empty() { "off".to_owned() } else { ways.join(", ") }
}

/// Its key, and all that the key may do.
pub fn session(session: &Session) -> String {
    let permission = |it: &Permission| match it.selector.is_zero() {
        true => format!("pay {}", it.target),
        false => format!("call {} on {}", it.selector, it.target),
    };
    let limit = |it: &Limit| match it.period {
        0 => format!("spend {} in all", amount(it.token, it.amount)),
        period => format!("spend {} every {}", amount(it.token, it.amount), duration(period)),
    };
    let terms = session.permissions.iter().map(permission).chain(session.limits.iter().map(limit));
    let fees = format!("use {} for fees", Ether(U256::from(session.feeBudget)));
    format!("{} may {}", factor(&session.key), Vec::from_iter(terms.chain([fees])).join(", "))
}

/// ETH as ETH, and a token in its base units.
pub fn amount(token: Address, amount: u128) -> String {
    match token {
        ETH => Ether(U256::from(amount)).to_string(),
        _ => format!("{amount} base units of token {token}"),
    }
}
