//! `stile authenticator`.

mod entry;
mod listen;

use stile_client::remote::{Authenticator, jwe::DecryptionKey};

use crate::{
    args::{KeySource, PasswordArgs, key::access_token},
    failure::{Exit, Result},
    keystore::{self, Key},
    output::{Output, note},
};

/// Approve an account's operations for apps that know only its address (ERC-6662)
///
/// With STILE_ACCESS_TOKEN set, its relays take requests only from apps that have been given that token.
#[derive(clap::Args)]
#[command(after_help = examples!(
    "authenticator publish inbox.json --relay https://relay.example --account 0x… --signer owner.json",
    "authenticator listen inbox.json --account 0x… --signer owner.json"
))]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    Publish(entry::Publish),
    Remove(entry::Remove),
    Entry(entry::Entry),
    Listen(listen::Listen),
}

impl Args {
    pub async fn run(self, output: Output) -> Result {
        match self.action {
            Action::Publish(args) => args.run(output).await,
            Action::Remove(args) => args.run(output).await,
            Action::Entry(args) => args.run(output),
            Action::Listen(args) => args.run(output).await,
        }
    }
}

#[derive(clap::Args)]
struct Identity {
    /// The key that decrypts its requests and reads its mailboxes: a keystore, or env:NAME
    #[arg(value_name = "KEY")]
    inbox_key: KeySource,
}

impl Identity {
    fn open(&self, password: &PasswordArgs, chain_id: u64) -> Result<Authenticator> {
        Self::of(password.open_for(chain_id, &self.inbox_key)?)
    }

    fn open_or_create(&self, password: &PasswordArgs, chain_id: u64) -> Result<Authenticator> {
        match self.inbox_key.absent_file() {
            Some(path) => {
                let secret = stile_client::Signer::random();
                let key = keystore::create(path, secret, false, &password.choose()?)?;
                note(format_args!("Made a new key in {}.", path.display()));
                Self::of(key)
            }
            None => self.open(password, chain_id),
        }
    }

    fn of(key: Key) -> Result<Authenticator> {
        let Key::Ecdsa(key) = key else {
            return Err(Exit::Key.because("a passkey cannot decrypt: pass it as --signer"));
        };
        Ok(Authenticator::new(DecryptionKey::from_seed(key.0.to_bytes()), access_token()?))
    }
}
