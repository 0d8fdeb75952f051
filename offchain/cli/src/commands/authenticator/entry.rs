//! `stile authenticator publish`, `remove` and `entry`: its place in an account's metadata.

use serde_json::json;
use stile_client::{
    account::Account,
    network::Network,
    remote::{Authenticator, Inbox},
    untrusted::Web,
};
use stile_interface::{AuthenticationInfo, IAccountMetadataSetter::setAuthenticationInfoCall};

use super::Identity;
use crate::{
    args::{PasswordArgs, parse_chain},
    commands::account::Operating,
    failure::{Exit, Result},
    output::Output,
};

#[derive(clap::Args)]
struct Relays {
    /// A relay's URL. Repeat it for each: apps try them in this order, and at most 8
    #[arg(long = "relay", value_name = "URL", required = true)]
    relays: Vec<String>,
}

impl Relays {
    fn inboxes(&self, authenticator: &Authenticator, chain_id: u64) -> Result<Vec<Inbox>> {
        let web = Web::for_chain(chain_id);
        let inbox = |(number, relay): (usize, &String)| {
            let refused =
                |error| Exit::Usage.because(error).trying_to(format!("use relay {number}"));
            authenticator.inbox(&web, relay).map_err(refused)
        };
        (1..).zip(&self.relays).map(inbox).collect()
    }
}

/// Add it to the account's authenticators, or update it there. KEY is made if no such file exists
#[derive(clap::Args)]
#[command(after_help = examples!(
    "authenticator publish inbox.json --relay https://one.example --relay https://two.example -s owner.json"
))]
pub struct Publish {
    #[command(flatten)]
    identity: Identity,
    #[command(flatten)]
    relays: Relays,
    #[command(flatten)]
    operating: Operating,
}

impl Publish {
    pub async fn run(self, output: Output) -> Result {
        let account = self.operating.open().await?;
        let chain_id = account.chain().id();
        let authenticator = self.identity.open_or_create(self.operating.password(), chain_id)?;
        let entry = authenticator.entry(&self.relays.inboxes(&authenticator, chain_id)?);
        let (mut info, place) = others(&account, &authenticator).await?;
        info.insert(place.unwrap_or(info.len()), entry);
        self.operating.set(&account, &setAuthenticationInfoCall { info }, output).await
    }
}

/// Take it off the account's authenticators
#[derive(clap::Args)]
#[command(after_help = examples!("authenticator remove inbox.json --signer owner.json"))]
pub struct Remove {
    #[command(flatten)]
    identity: Identity,
    #[command(flatten)]
    operating: Operating,
}

impl Remove {
    pub async fn run(self, output: Output) -> Result {
        let account = self.operating.open().await?;
        let authenticator = self.identity.open(self.operating.password(), account.chain().id())?;
        match others(&account, &authenticator).await? {
            (info, Some(_)) => {
                self.operating.set(&account, &setAuthenticationInfoCall { info }, output).await
            }
            (_, None) => Err(Exit::Failed.because("the account does not list this authenticator")),
        }
    }
}

/// Print its entry, for the list that `account metadata` takes. KEY is made if no such file exists. Needs no node
#[derive(clap::Args)]
#[command(after_help = examples!("authenticator entry inbox.json --relay https://relay.example"))]
pub struct Entry {
    #[command(flatten)]
    identity: Identity,
    #[command(flatten)]
    relays: Relays,

    /// The account's chain. On dev, a relay may use http and a private address
    #[arg(long, env = "STILE_CHAIN", value_name = "NAME", value_parser = parse_chain)]
    #[arg(default_value = Network::ALL[0].name)]
    chain: u64,

    #[command(flatten)]
    password: PasswordArgs,
}

impl Entry {
    pub fn run(self, output: Output) -> Result {
        let authenticator = self.identity.open_or_create(&self.password, self.chain)?;
        let entry = authenticator.entry(&self.relays.inboxes(&authenticator, self.chain)?);
        let entry = json!({ "relayURI": entry.relayURI, "schema": authenticator.schema() });
        output.result(&entry, format_args!("{entry:#}"))
    }
}

/// The account's other authenticators, and the place that this one had among them.
async fn others(
    account: &Account,
    authenticator: &Authenticator,
) -> Result<(Vec<AuthenticationInfo>, Option<usize>)> {
    let web = Web::for_chain(account.chain().id());
    let is_own = |entry: &AuthenticationInfo| !authenticator.inboxes_in(&web, entry).is_empty();
    let mut info = account.authenticators().await?;
    let place = info.iter().position(is_own);
    info.retain(|entry| !is_own(entry));
    Ok((info, place))
}
