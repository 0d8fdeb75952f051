//! Where keys come from. No secret is ever an argument, or part of a message.

use std::{
    env,
    io::{self, IsTerminal},
    path::{Path, PathBuf},
};

use alloy_primitives::B256;
use stile_client::{Chain, Signer, account::EcdsaKey};
use stile_entry_points::{DEV_ADDRESS, DEV_CHAIN_ID, DEV_KEY};

use crate::{
    failure::{Exit, Failure, Result},
    files,
    keystore::{self, Key, PASSKEY_WARNING},
    output::note,
};

pub const PRIVATE_KEY: &str = "STILE_PRIVATE_KEY";
const ACCESS_TOKEN: &str = "STILE_ACCESS_TOKEN";
const PASSWORD: &str = "STILE_PASSWORD";

/// The key that pays for transactions.
#[derive(clap::Args)]
#[command(next_help_heading = "Key")]
pub struct KeyArgs {
    /// The encrypted keystore that pays for transactions [default: the key in STILE_PRIVATE_KEY, or on a dev
    /// chain the dev key]
    #[arg(long, env = "STILE_KEYSTORE", value_name = "FILE")]
    keystore: Option<PathBuf>,

    #[command(flatten)]
    pub password: PasswordArgs,
}

#[derive(clap::Args)]
pub struct PasswordArgs {
    /// A file whose first line is the password of each keystore [default: STILE_PASSWORD, or else ask]
    #[arg(long, env = "STILE_PASSWORD_FILE", value_name = "FILE")]
    password_file: Option<PathBuf>,
}

/// A key that approves: a keystore, or `env:NAME`.
#[derive(Clone)]
pub enum KeySource {
    File(PathBuf),
    Variable(String),
}

/// It never fails, since clap would quote the value. [`PasswordArgs::open`] judges it.
impl From<String> for KeySource {
    fn from(text: String) -> Self {
        match text.strip_prefix("env:") {
            Some(name) => Self::Variable(name.to_owned()),
            None => Self::File(text.into()),
        }
    }
}

impl KeySource {
    /// The file that it names, if there is none yet. A key that was pasted by mistake names no file.
    pub fn absent_file(&self) -> Option<&Path> {
        let Self::File(path) = self else { return None };
        let is_secret = path.to_string_lossy().parse::<B256>().is_ok();
        (!is_secret && files::ensure_absent(path).is_ok()).then_some(path)
    }
}

impl KeyArgs {
    pub fn is_given(&self) -> bool {
        self.keystore.is_some() || env::var_os(PRIVATE_KEY).is_some()
    }

    pub fn signer(&self, chain: &Chain) -> Result<Signer> {
        let source = match &self.keystore {
            Some(keystore) => KeySource::File(keystore.clone()),
            None if self.is_given() => KeySource::Variable(PRIVATE_KEY.to_owned()),
            None if chain.is_dev() => return Signer::from_bytes(&DEV_KEY).map_err(bad_key),
            None => {
                let advice = format!("pass --keystore, or set {PRIVATE_KEY}");
                return Err(bad_key(format!("a key is needed: {advice}")));
            }
        };
        match self.password.open_for(chain.id(), &source)? {
            Key::Ecdsa(EcdsaKey(signer)) => Ok(signer),
            Key::TestPasskey(_) => Err(bad_key("a passkey cannot pay: pass it as --signer")),
        }
    }
}

impl PasswordArgs {
    pub fn open(&self, source: &KeySource) -> Result<Key> {
        let refuse_secret = |text: &str| match text.parse::<B256>() {
            Ok(_) => Err(bad_key("a key is never an argument: pass a keystore, or env:NAME")),
            Err(_) => Ok(()),
        };
        match source {
            KeySource::File(path) => {
                refuse_secret(&path.to_string_lossy())?;
                keystore::open(path, || self.password(path))
            }
            KeySource::Variable(name) => {
                refuse_secret(name)?;
                Ok(Key::Ecdsa(EcdsaKey(key_in_variable(name)?)))
            }
        }
    }

    /// Like [`Self::open`], minding the keys that are fit only for a dev chain.
    pub fn open_for(&self, chain_id: u64, source: &KeySource) -> Result<Key> {
        let key = self.open(source)?;
        match &key {
            _ if chain_id == DEV_CHAIN_ID => {}
            Key::Ecdsa(key) if key.address() == DEV_ADDRESS => {
                return Err(bad_key("the dev key is public knowledge: use it only on a dev chain"));
            }
            Key::Ecdsa(_) => {}
            Key::TestPasskey(_) => note(format_args!("warning: {PASSKEY_WARNING}")),
        }
        Ok(key)
    }

    /// The password for a new keystore. One that is typed is asked for twice.
    pub fn choose(&self) -> Result<String> {
        let password = match self.given()? {
            Some(password) => password,
            None => {
                let password = prompt("New password: ")?;
                if prompt("Once more: ")? != password {
                    return Err(bad_key("the two passwords differ"));
                }
                password
            }
        };
        if password.is_empty() { Err(bad_key("the password is empty")) } else { Ok(password) }
    }

    fn password(&self, keystore: &Path) -> Result<String> {
        self.given()?.map_or_else(|| prompt(&format!("Password of {}: ", keystore.display())), Ok)
    }

    fn given(&self) -> Result<Option<String>> {
        let Some(file) = &self.password_file else { return variable(PASSWORD) };
        let text = files::read_text(file).map_err(|failure| bad_key(failure.message))?;
        Ok(Some(text.lines().next().unwrap_or_default().to_owned()))
    }
}

/// What an authenticator's relays want of a dApp, if anything.
pub fn access_token() -> Result<Option<String>> {
    Ok(variable(ACCESS_TOKEN)?.filter(|token| !token.is_empty()))
}

pub fn key_in_variable(name: &str) -> Result<Signer> {
    let key = variable(name)?.ok_or_else(|| bad_key(format!("{name} is not set")))?;
    key.trim().parse().map_err(|_| bad_key(format!("{name} is not a key of 64 hex digits")))
}

fn prompt(question: &str) -> Result<String> {
    match io::stdin().is_terminal() {
        true => rpassword::prompt_password(question).map_err(bad_key),
        false => Err(bad_key(format!(
            "the keystore's password is needed: pass --password-file, or set {PASSWORD}"
        ))),
    }
}

/// The standard error would quote the value.
pub fn variable(name: &str) -> Result<Option<String>> {
    let value = env::var_os(name).map(|value| value.into_string()).transpose();
    value.map_err(|_| bad_key(format!("{name} is not valid UTF-8")))
}

fn bad_key(message: impl std::fmt::Display) -> Failure {
    Exit::Key.because(message)
}
