//! `stile authenticator listen`.

use std::io;

use serde_json::json;
use stile_client::{
    account::Account,
    remote::{self, Answer, Authenticator, Event, Inbox},
    untrusted::Web,
};

use super::Identity;
use crate::{
    args::{AccountArgs, PasswordArgs, SignerArgs},
    failure::{Exit, Result},
    keystore::Key,
    output::{Output, note},
    request::{Action, Request},
    words,
};

/// Listen on the relays that the account lists for it, show each request, and ask. It runs until Ctrl-C
#[derive(clap::Args)]
#[command(after_help = examples!("authenticator listen inbox.json --account 0x… --signer owner.json"))]
#[command(mut_arg("signers", |signers| signers.required(true).help(
    "A key that approves: a keystore, or env:NAME for one in a variable. Repeat it for each"
)))]
pub struct Listen {
    #[command(flatten)]
    identity: Identity,

    /// Approve every request, whoever sends it. Only for a dev chain
    #[arg(long, short)]
    yes: bool,

    #[command(flatten)]
    password: PasswordArgs,
    #[command(flatten)]
    signers: SignerArgs,
    #[command(flatten)]
    account: AccountArgs,
}

/// The person at the terminal, and their keys.
struct Owner<'a> {
    args: &'a Listen,
    account: &'a Account,
    keys: Vec<Key>,
    output: Output,
}

impl Listen {
    pub async fn run(self, output: Output) -> Result {
        let account = self.account.open().await?;
        let chain = account.chain();
        if self.yes && !chain.is_dev() {
            let why = "anyone who knows the address can send a request";
            return Err(Exit::Usage.because(format!("--yes is only for a dev chain: {why}")));
        }
        let authenticator = self.identity.open(&self.password, chain.id())?;
        let inboxes = published_inboxes(&account, &authenticator).await?;
        let keys = self.signers.open(&self.password, chain.id())?;
        self.signers.roll(&account).await?.full_policy().check_keys(&keys, false)?;

        let (owner, mut shown) = (Owner { args: &self, account: &account, keys, output }, 0);
        let decide = async |request: &remote::Request| {
            shown += 1;
            owner.decide(shown, request).await
        };
        authenticator.listen(&account, &inboxes, decide, |event| tell(event, output)).await
    }
}

impl Owner<'_> {
    async fn decide(&self, number: u64, asked: &remote::Request) -> Result<Answer> {
        let mut request = match self.prepare(asked).await {
            Ok(request) => request,
            Err(failure) => {
                note(format_args!("Cannot sign request {number}: {}", failure.message));
                return Ok(Answer::Declined("the authenticator cannot sign now".to_owned()));
            }
        };
        let origin = match &asked.origin {
            Some(origin) => {
                format!("says that it is from {}, which is unverified", words::quote(origin))
            }
            None => "does not say who it is from".to_owned(),
        };
        let seats = words::list("You sign as:", &request.roll.seats_of(&self.keys));
        note(format_args!("\nRequest {number} {origin}.\n{}\n{seats}", request.describe()));

        let actions = request.actions();
        let is_approved = self.args.yes || ask(number, actions.len()).await?;
        let (event, answer) = if is_approved {
            request.sign(&self.keys)?;
            ("approved", Answer::Proofs(request.proofs()?))
        } else {
            ("declined", Answer::Declined("its owner said no".to_owned()))
        };
        let hash = request.message().hash;
        let value = json!({ "event": event, "hash": hash, "actions": actions });
        self.output.result(&value, format_args!("Request {number}, {hash}, is {event}."))?;
        Ok(answer)
    }

    /// The policy is read for each request, since it may change while this listens.
    async fn prepare(&self, asked: &remote::Request) -> Result<Request> {
        let (signers, account) = (&self.args.signers, self.account);
        let roll = signers.roll(account).await?.full_policy();
        roll.check_keys(&self.keys, false)?;
        Ok(Request {
            domain: account.domain(),
            action: Action::Operation(Box::new(asked.operation.clone())),
            voucher_expiry: signers.deadline(account).await?,
            roll,
        })
    }
}

/// Requests come unbidden, so a `y` that was meant for one could fall on the next. A number cannot.
/// The count of lines gives away a request that has pushed its start off the screen.
async fn ask(number: u64, lines: usize) -> Result<bool> {
    note(format_args!(
        "To approve all {lines} lines, type `yes {number}`. Anything else declines."
    ));
    let read = || {
        let mut line = Vec::new();
        io::BufRead::read_until(&mut io::stdin().lock(), b'\n', &mut line).map(|_| line)
    };
    match tokio::task::spawn_blocking(read).await {
        Ok(Ok(line)) if !line.is_empty() => {
            Ok(line.trim_ascii().eq_ignore_ascii_case(format!("yes {number}").as_bytes()))
        }
        _ => Err(Exit::Declined.because("the input has ended, so nobody can approve")),
    }
}

async fn published_inboxes(account: &Account, authenticator: &Authenticator) -> Result<Vec<Inbox>> {
    let web = Web::for_chain(account.chain().id());
    for entry in account.authenticators().await? {
        match authenticator.inboxes_in(&web, &entry) {
            inboxes if inboxes.is_empty() => {}
            _ if authenticator.disagrees_on_access(&entry) => {
                let advice = "set STILE_ACCESS_TOKEN if and only if it was set for `publish`";
                return Err(Exit::Usage.because(format!("its entry says otherwise: {advice}")));
            }
            inboxes => return Ok(inboxes),
        }
    }
    let advice = "run `stile authenticator publish`";
    Err(Exit::Failed.because(format!("the account does not list this authenticator: {advice}")))
}

fn tell(event: Event<'_>, output: Output) {
    let (name, relay, text) = match event {
        Event::Listening { relay } => ("listening", relay, format!("Listening on {relay}.")),
        Event::Lost { relay, error } => ("lost", relay, format!("Still trying {relay}: {error}.")),
        Event::Refused { relay, error } => {
            ("refused", relay, format!("Declined a request unseen: {error}."))
        }
        Event::Undelivered { relay, error } => {
            ("undelivered", relay, format!("{relay} did not take an answer: {error}."))
        }
    };
    // If nobody reads the output any more, the next request ends the run.
    let _ = output.result(&json!({ "event": name, "relay": relay, "text": text }), &text);
}
