//! The keys that keep the database private: those that seal rows, and the one that hashes their ids.

use std::sync::{Arc, Mutex};

use alloy_primitives::{B256, hex};
use ring::hmac;
use sqlx::AssertSqlSafe;

use super::{
    Keys, SealError, SetupError,
    sealing::{Keyring, Sealed, Table},
};
use crate::{database::Database, locked};

/// The row of the hashing key. That key never changes, or every enrolment and lock would be lost.
const HASHING_KEY: &str = "hashing";

pub struct Vault {
    source: Keys,
    keyring: Mutex<Arc<Keyring>>,
    hashing_key: hmac::Key,
}

impl Vault {
    /// Makes the hashing key, if the database is new.
    pub async fn open(source: Keys, database: &Database) -> Result<Self, SetupError> {
        let keyring = read_keyring(&source).await?;
        ensure_opens_all(&keyring, database).await?;

        let fresh = B256::new(crate::random().map_err(|_| SealError)?);
        let fresh = keyring.seal(Table::Keys, HASHING_KEY, &fresh)?;
        let mut transaction = database.write(HASHING_KEY.as_bytes()).await?;
        sqlx::query("INSERT INTO codes_keys VALUES ($1, $2, $3) ON CONFLICT (id) DO NOTHING")
            .bind(HASHING_KEY)
            .bind(fresh.by)
            .bind(fresh.bytes)
            .execute(&mut *transaction)
            .await?;
        let (by, bytes) = sqlx::query_as("SELECT sealed_by, sealed FROM codes_keys WHERE id = $1")
            .bind(HASHING_KEY)
            .fetch_one(&mut *transaction)
            .await?;
        transaction.commit().await?;

        let key: B256 = keyring.open(Table::Keys, HASHING_KEY, &Sealed { by, bytes })?;
        let hashing_key = hmac::Key::new(hmac::HMAC_SHA256, key.as_slice());
        Ok(Self { source, keyring: Mutex::new(Arc::new(keyring)), hashing_key })
    }

    pub fn keyring(&self) -> Arc<Keyring> {
        locked(&self.keyring).clone()
    }

    /// Takes up a changed list of sealing keys, unless that would strand a row.
    pub async fn reload(&self, database: &Database) -> Result<(), SetupError> {
        let keyring = read_keyring(&self.source).await?;
        if keyring.ids() != self.keyring().ids() {
            ensure_opens_all(&keyring, database).await?;
            tracing::info!(ids = ?keyring.ids(), "the sealing keys changed");
            *locked(&self.keyring) = Arc::new(keyring);
        }
        Ok(())
    }

    /// The keyed hash of `parts`, in hex. Hashes for different purposes have nothing in common.
    pub fn hash(&self, purpose: &str, parts: &[&[u8]]) -> String {
        hex::encode(hmac::sign(&self.hashing_key, &framed(purpose, parts)))
    }

    /// Whether `hash` is that of `parts`, in constant time.
    pub fn is_hash_of(&self, hash: &str, purpose: &str, parts: &[&[u8]]) -> bool {
        let verify = |tag: Vec<u8>| hmac::verify(&self.hashing_key, &framed(purpose, parts), &tag);
        hex::decode(hash).is_ok_and(|tag| verify(tag).is_ok())
    }
}

/// Each part follows its length, so that no two lists give the same bytes.
fn framed(purpose: &str, parts: &[&[u8]]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for part in [purpose.as_bytes()].iter().chain(parts) {
        bytes.extend((part.len() as u64).to_be_bytes());
        bytes.extend(*part);
    }
    bytes
}

async fn read_keyring(source: &Keys) -> Result<Keyring, SetupError> {
    Ok(Keyring::new(&source.read("sealing").await?)?)
}

async fn ensure_opens_all(keyring: &Keyring, database: &Database) -> Result<(), SetupError> {
    let held = keyring.ids();
    for table in Table::ALL {
        let sql = AssertSqlSafe(format!("SELECT DISTINCT sealed_by FROM {}", table.name()));
        let used: Vec<String> = sqlx::query_scalar(sql).fetch_all(database.reader()).await?;
        if !used.iter().all(|id| held.contains(id)) {
            return Err(SetupError::MissingSealingKey);
        }
    }
    Ok(())
}
