//! `stile key`.

use std::path::{Path, PathBuf};

use serde_json::json;
use stile_client::Signer;

use crate::{
    args::{
        KeySource, PasswordArgs,
        key::{PRIVATE_KEY, key_in_variable},
    },
    failure::Result,
    files,
    keystore::{self, Key, PASSKEY_WARNING},
    output::{Output, note},
    request::Holder,
};

/// Make and read encrypted keystores, which cast can open too
#[derive(clap::Args)]
#[command(after_help = examples!("key new owner.json", "key show owner.json"))]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Make a key, and print the factor that it is
    #[command(after_help = examples!("key new owner.json", "key new phone.json --test-passkey"))]
    New {
        /// The keystore to create
        file: PathBuf,

        /// FOR TESTS ONLY: make a software passkey, which has none of a real one's protection
        #[arg(long)]
        test_passkey: bool,

        #[command(flatten)]
        password: PasswordArgs,
    },
    /// Encrypt the key in STILE_PRIVATE_KEY
    #[command(after_help = examples!("key import owner.json"))]
    Import {
        /// The keystore to create
        file: PathBuf,

        #[command(flatten)]
        password: PasswordArgs,
    },
    /// Print the factor that a key is: its address, or a passkey's public key
    #[command(after_help = examples!("key show owner.json", "key show env:OWNER_KEY"))]
    Show {
        /// A keystore, or env:NAME
        key: KeySource,

        #[command(flatten)]
        password: PasswordArgs,
    },
}

impl Args {
    pub fn run(self, output: Output) -> Result {
        let key = match self.action {
            Action::New { file, test_passkey, password } => {
                create(&file, Signer::random(), test_passkey, &password)?
            }
            Action::Import { file, password } => {
                create(&file, key_in_variable(PRIVATE_KEY)?, false, &password)?
            }
            Action::Show { key, password } => password.open(&key)?,
        };
        let (factor, is_for_tests) = (Holder::name_of(&key), matches!(key, Key::TestPasskey(_)));
        if is_for_tests {
            note(format_args!("warning: {PASSKEY_WARNING}"));
        }
        output.result(&json!({ "factor": factor, "forTestsOnly": is_for_tests }), &factor)
    }
}

fn create(file: &Path, secret: Signer, is_passkey: bool, password: &PasswordArgs) -> Result<Key> {
    files::ensure_absent(file)?;
    keystore::create(file, secret, is_passkey, &password.choose()?)
}
