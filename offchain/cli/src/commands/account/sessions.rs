//! `stile account session`.

use alloy_json_abi::Function;
use alloy_primitives::{Address, Selector};
use alloy_sol_types::SolCall;
use stile_client::Chain;
use stile_client::account::call::IERC20;
use stile_core::session::ETH;
use stile_interface::{
    IAccountSessions::{grantSessionCall, revokeAllSessionsCall, revokeSessionCall},
    Limit, Permission, Session,
};

use super::operating::Operating;
use crate::{
    args::{address, factor::WrittenFactor, token, value},
    failure::{Exit, Result},
    output::Output,
};

/// Grant and revoke keys that act alone, within limits. `show` lists them, and `send --session ID` uses one
#[derive(clap::Args)]
#[command(after_help = examples!("account session revoke 0 --signer owner.json"))]
pub struct Sessions {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Grant a session
    #[command(after_help = examples!(
        "account session grant 0x… --for 7days --allow 0x… --limit 0.05eth/1day --fee-budget 0.005eth -s owner.json"
    ))]
    Grant(Grant),
    /// End one session, or all
    #[command(after_help = examples!("account session revoke 0 -s owner.json", "account session revoke --all -s owner.json"))]
    Revoke {
        /// The session's id
        #[arg(required_unless_present = "all", conflicts_with = "all")]
        id: Option<u32>,
        /// End every session
        #[arg(long)]
        all: bool,
        #[command(flatten)]
        operating: Operating,
    },
}

#[derive(clap::Args)]
struct Grant {
    /// The session's key: an address, or passkey:0xKEY
    #[arg(value_parser = WrittenFactor::parse)]
    factor: WrittenFactor,

    /// How long it lasts from now, unless the key says until=TIME
    #[arg(long = "for", value_name = "DURATION", value_parser = value::duration)]
    lifetime: Option<u32>,

    /// An address that it may pay, or ADDRESS:FUNCTION that it may call. Repeat it for each
    #[arg(long, value_name = "TARGET", value_parser = permission)]
    allow: Vec<Permission>,

    /// The ETH that it may spend, in all or in each period, such as 0.05eth/1day [default: none]
    #[arg(long, value_name = "AMOUNT[/PERIOD]", value_parser = eth_limit)]
    limit: Option<Limit>,

    /// A token that it may transfer to anyone, and how much of it, such as 0x…:12.5/1day
    #[arg(long, value_name = "TOKEN:AMOUNT[/PERIOD]", value_parser = TokenLimit::parse)]
    token_limit: Vec<TokenLimit>,

    /// What it may spend on fees, in all
    #[arg(long, value_name = "AMOUNT", value_parser = value::small_amount)]
    fee_budget: u128,

    #[command(flatten)]
    operating: Operating,
}

#[derive(Clone)]
struct TokenLimit {
    token: Address,
    amount: String,
    period: u32,
}

impl Sessions {
    pub async fn run(self, output: Output) -> Result {
        match self.action {
            Action::Grant(grant) => {
                let account = grant.operating.open().await?;
                let session = grant.session(account.chain()).await?;
                grant.operating.set(&account, &grantSessionCall { session }, output).await
            }
            Action::Revoke { id: Some(id), operating, .. } => {
                operating.set(&operating.open().await?, &revokeSessionCall { id }, output).await
            }
            Action::Revoke { id: None, operating, .. } => {
                operating.set(&operating.open().await?, &revokeAllSessionsCall {}, output).await
            }
        }
    }
}

impl Grant {
    async fn session(&self, chain: &Chain) -> Result<Session> {
        let mut key = self.factor.resolve(chain).await?;
        match (self.lifetime, key.validUntil) {
            (Some(lifetime), 0) => key.validUntil = chain.timestamp().await? + u64::from(lifetime),
            (None, 1..) => {}
            _ => return Err(Exit::Usage.because("a session needs one end: --for, or until=TIME")),
        }
        let (mut permissions, mut limits) =
            (self.allow.clone(), Vec::from_iter(self.limit.clone()));
        for &TokenLimit { token, ref amount, period } in &self.token_limit {
            let amount = (token::amount(chain, token, amount).await?.try_into())
                .map_err(|_| Exit::Usage.because(format!("a limit of {amount} is too large")))?;
            limits.push(Limit { token, amount, period });
            let transfer =
                Permission { target: token, selector: IERC20::transferCall::SELECTOR.into() };
            if !permissions.contains(&transfer) {
                permissions.push(transfer);
            }
        }
        Ok(Session { key, permissions, limits, feeBudget: self.fee_budget })
    }
}

impl TokenLimit {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let (token, rest) =
            text.split_once(':').ok_or("write the token, a colon, and the amount")?;
        let (amount, period) = per_period(rest)?;
        Ok(Self { token: address::parse_nonzero(token)?, amount: amount.to_owned(), period })
    }
}

fn eth_limit(text: &str) -> Result<Limit, String> {
    let (amount, period) = per_period(text)?;
    Ok(Limit { token: ETH, amount: value::small_amount(amount)?, period })
}

fn per_period(text: &str) -> Result<(&str, u32), &'static str> {
    let Some((amount, period)) = text.split_once('/') else { return Ok((text, 0)) };
    Ok((amount.trim(), value::duration(period)?))
}

fn permission(text: &str) -> Result<Permission, &'static str> {
    let (target, selector) = match text.split_once(':') {
        None => (text, Some(Selector::ZERO)),
        Some((target, selector)) if selector.starts_with("0x") => (target, selector.parse().ok()),
        Some((target, function)) => {
            (target, Function::parse(function).ok().map(|it| it.selector()))
        }
    };
    let selector =
        selector.ok_or("a function is written like 'deposit(uint256)', or as 4 bytes")?;
    Ok(Permission { target: address::parse_nonzero(target)?, selector })
}
