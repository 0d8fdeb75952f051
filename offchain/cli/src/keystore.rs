//! Keys in encrypted files, in the format that cast and geth use.

use std::{fs, io, path::Path};

use eth_keystore::{EthKeystore, KdfparamsType, KeystoreError};
use serde_json::Value;
use stile_client::{
    Signer,
    account::{EcdsaKey, SoftwarePasskey},
};
use tempfile::NamedTempFile;

use crate::{
    failure::{Exit, Failure, Result},
    files,
};

/// The member that marks a keystore as holding the seed of a software passkey.
const PASSKEY_MARK: &str = "stileTestPasskey";
pub const PASSKEY_WARNING: &str =
    "FOR TESTS ONLY: a passkey in a file, which claims to have verified a user whom it never saw";

pub enum Key {
    Ecdsa(EcdsaKey),
    TestPasskey(SoftwarePasskey),
}

impl Key {
    fn new(secret: Signer, is_passkey: bool) -> Self {
        match is_passkey {
            true => Self::TestPasskey(SoftwarePasskey::from_seed(secret.to_bytes())),
            false => Self::Ecdsa(EcdsaKey(secret)),
        }
    }
}

/// Asks for the password only once the file is known to be a keystore.
pub fn open(path: &Path, password: impl FnOnce() -> Result<String>) -> Result<Key> {
    let name = path.display();
    let bytes = fs::read(path)
        .map_err(|error| Exit::Key.because(error).trying_to(format_args!("read {name}")))?;
    let not_a_keystore = || Exit::Key.because(format!("{name} is not an encrypted keystore"));
    let json: Value = serde_json::from_slice(&bytes).map_err(|_| not_a_keystore())?;
    if !is_keystore(&bytes) {
        return Err(not_a_keystore());
    }
    let secret = match eth_keystore::decrypt_key(path, password()?) {
        Ok(secret) => Signer::from_slice(&secret).map_err(|_| not_a_keystore())?,
        Err(KeystoreError::MacMismatch) => {
            return Err(Exit::Key.because(format!("wrong password for {name}")));
        }
        Err(_) => return Err(not_a_keystore()),
    };
    Ok(Key::new(secret, json.get(PASSKEY_MARK).is_some()))
}

pub fn create(path: &Path, secret: Signer, is_passkey: bool, password: &str) -> Result<Key> {
    let mut json = encrypt(&secret, password)?;
    if is_passkey {
        json[PASSKEY_MARK] = PASSKEY_WARNING.into();
    }
    files::create(path, &json.to_string())?;
    Ok(Key::new(secret, is_passkey))
}

/// eth-keystore can only write a file in place, so it gets a private one to fill.
fn encrypt(secret: &Signer, password: &str) -> Result<Value> {
    let scratch = NamedTempFile::new().map_err(unencrypted)?;
    let (directory, name) = (scratch.path().parent(), scratch.path().file_name());
    let place = directory.zip(name.and_then(|name| name.to_str()));
    let (directory, name) = place.ok_or_else(|| unencrypted(io::ErrorKind::InvalidFilename))?;
    let mut random = rand::rngs::OsRng;
    eth_keystore::encrypt_key(directory, &mut random, secret.to_bytes(), password, Some(name))
        .map_err(unencrypted)?;
    serde_json::from_slice(&fs::read(&scratch).map_err(unencrypted)?).map_err(unencrypted)
}

fn unencrypted(error: impl std::fmt::Display) -> Failure {
    Exit::Key.because(error).trying_to("encrypt the key")
}

/// Checks the lengths too, because eth-keystore panics on a short key or IV.
fn is_keystore(json: &[u8]) -> bool {
    serde_json::from_slice(json).is_ok_and(|EthKeystore { crypto, .. }| {
        let (KdfparamsType::Pbkdf2 { dklen, .. } | KdfparamsType::Scrypt { dklen, .. }) =
            crypto.kdfparams;
        dklen >= 32 && crypto.cipherparams.iv.len() == 16
    })
}
