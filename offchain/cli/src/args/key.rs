//! Where the key that pays comes from. No secret is ever an argument, or part of a message.

use std::{
    env, fs,
    io::{self, IsTerminal},
    path::{Path, PathBuf},
};

use eth_keystore::{EthKeystore, KdfparamsType, KeystoreError};
use stile_client::{Chain, Signer};
use stile_entry_points::{DEV_ADDRESS, DEV_KEY};

use crate::failure::{Exit, Failure, Result};

const PRIVATE_KEY: &str = "STILE_PRIVATE_KEY";
const PASSWORD: &str = "STILE_PASSWORD";

#[derive(clap::Args)]
#[command(next_help_heading = "Key")]
pub struct KeyArgs {
    /// An encrypted keystore, as `cast wallet` makes [default: the key in STILE_PRIVATE_KEY, or on a dev chain
    /// the dev key]
    #[arg(long, env = "STILE_KEYSTORE", value_name = "FILE")]
    keystore: Option<PathBuf>,

    /// A file whose first line is the keystore's password [default: STILE_PASSWORD, or else ask]
    #[arg(long, env = "STILE_PASSWORD_FILE", value_name = "FILE")]
    password_file: Option<PathBuf>,
}

impl KeyArgs {
    pub fn is_given(&self) -> bool {
        self.keystore.is_some() || env::var_os(PRIVATE_KEY).is_some()
    }

    pub fn signer(&self, chain: &Chain) -> Result<Signer> {
        let signer = match (&self.keystore, variable(PRIVATE_KEY)?) {
            (Some(keystore), _) => self.open(keystore)?,
            (None, Some(key)) => (key.trim().parse())
                .map_err(|_| bad_key(format!("{PRIVATE_KEY} is not a key of 64 hex digits")))?,
            (None, None) if chain.is_dev() => Signer::from_bytes(&DEV_KEY).map_err(bad_key)?,
            (None, None) => {
                return Err(bad_key(format!(
                    "a key is needed: pass --keystore, or set {PRIVATE_KEY}"
                )));
            }
        };
        if signer.address() == DEV_ADDRESS && !chain.is_dev() {
            return Err(bad_key("the dev key is public knowledge: use it only on a dev chain"));
        }
        Ok(signer)
    }

    fn open(&self, keystore: &Path) -> Result<Signer> {
        let name = keystore.display();
        let json = fs::read(keystore).map_err(|error| unreadable(keystore, &error))?;
        let not_a_keystore = || bad_key(format!("{name} is not an encrypted keystore"));
        if !is_keystore(&json) {
            return Err(not_a_keystore());
        }
        match eth_keystore::decrypt_key(keystore, self.password()?) {
            Ok(key) => Signer::from_slice(&key).map_err(|_| not_a_keystore()),
            Err(KeystoreError::MacMismatch) => Err(bad_key(format!("wrong password for {name}"))),
            Err(_) => Err(not_a_keystore()),
        }
    }

    fn password(&self) -> Result<String> {
        if let Some(file) = &self.password_file {
            let text = fs::read_to_string(file).map_err(|error| unreadable(file, &error))?;
            let text = text.strip_prefix('\u{feff}').unwrap_or(&text);
            return Ok(text.lines().next().unwrap_or_default().to_owned());
        }
        match variable(PASSWORD)? {
            Some(password) => Ok(password),
            None if io::stdin().is_terminal() => {
                rpassword::prompt_password("Keystore password: ").map_err(bad_key)
            }
            None => Err(bad_key(format!(
                "the keystore's password is needed: pass --password-file, or set {PASSWORD}"
            ))),
        }
    }
}

/// Checks the lengths too, because eth-keystore panics on a short key or IV.
fn is_keystore(json: &[u8]) -> bool {
    serde_json::from_slice(json).is_ok_and(|EthKeystore { crypto, .. }| {
        let (KdfparamsType::Pbkdf2 { dklen, .. } | KdfparamsType::Scrypt { dklen, .. }) =
            crypto.kdfparams;
        dklen >= 32 && crypto.cipherparams.iv.len() == 16
    })
}

/// The standard error would quote the value.
fn variable(name: &str) -> Result<Option<String>> {
    let value = env::var_os(name).map(|value| value.into_string()).transpose();
    value.map_err(|_| bad_key(format!("{name} is not valid UTF-8")))
}

fn unreadable(file: &Path, error: &io::Error) -> Failure {
    bad_key(error).trying_to(format_args!("read {}", file.display()))
}

fn bad_key(message: impl std::fmt::Display) -> Failure {
    Exit::Key.because(message)
}
