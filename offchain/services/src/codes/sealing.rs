//! Encryption of rows. A value opens only in the row and the table that it was sealed for.

use alloy_primitives::{B256, hex, keccak256};
use ring::aead::{Aad, CHACHA20_POLY1305, LessSafeKey, NONCE_LEN, Nonce, UnboundKey};
use serde::{Serialize, de::DeserializeOwned};

use super::SealError;

/// A table with sealed rows.
#[derive(Clone, Copy)]
pub enum Table {
    Keys,
    Enrolments,
    Requests,
}

impl Table {
    pub const ALL: [Self; 3] = [Self::Keys, Self::Enrolments, Self::Requests];

    pub fn name(self) -> &'static str {
        match self {
            Self::Keys => "codes_keys",
            Self::Enrolments => "codes_enrolments",
            Self::Requests => "codes_requests",
        }
    }

    fn binding(self, id: &str) -> Aad<String> {
        Aad::from(format!("{}/{id}", self.name()))
    }
}

/// The columns `sealed_by` and `sealed`. The bytes are the nonce, the ciphertext and the tag.
pub struct Sealed {
    pub by: String,
    pub bytes: Vec<u8>,
}

/// The sealing keys by their ids. The first seals, and all open.
pub struct Keyring(Vec<(String, LessSafeKey)>);

impl Keyring {
    pub fn new(keys: &[B256]) -> Result<Self, SealError> {
        let mut ring: Vec<(String, _)> = Vec::new();
        for key in keys {
            let fingerprint = keccak256([b"stile sealing key".as_slice(), key.as_slice()].concat());
            let id = hex::encode(&fingerprint[..8]);
            let key = UnboundKey::new(&CHACHA20_POLY1305, key.as_slice()).map_err(|_| SealError)?;
            if ring.iter().all(|(other, _)| *other != id) {
                ring.push((id, LessSafeKey::new(key)));
            }
        }
        Ok(Self(ring))
    }

    pub fn ids(&self) -> Vec<String> {
        self.0.iter().map(|(id, _)| id.clone()).collect()
    }

    pub fn seal(
        &self,
        table: Table,
        id: &str,
        value: &impl Serialize,
    ) -> Result<Sealed, SealError> {
        self.encrypt(table, id, serde_json::to_vec(value).map_err(|_| SealError)?)
    }

    pub fn open<T: DeserializeOwned>(
        &self,
        table: Table,
        id: &str,
        sealed: &Sealed,
    ) -> Result<T, SealError> {
        serde_json::from_slice(&self.decrypt(table, id, sealed)?).map_err(|_| SealError)
    }

    /// The same value, under the first key.
    pub fn reseal(&self, table: Table, id: &str, sealed: &Sealed) -> Result<Sealed, SealError> {
        self.encrypt(table, id, self.decrypt(table, id, sealed)?)
    }

    fn encrypt(&self, table: Table, id: &str, mut bytes: Vec<u8>) -> Result<Sealed, SealError> {
        let (by, key) = self.0.first().ok_or(SealError)?;
        let nonce = crate::random::<NONCE_LEN>().map_err(|_| SealError)?;
        key.seal_in_place_append_tag(
            Nonce::assume_unique_for_key(nonce),
            table.binding(id),
            &mut bytes,
        )
        .map_err(|_| SealError)?;
        Ok(Sealed { by: by.clone(), bytes: [nonce.as_slice(), &bytes].concat() })
    }

    fn decrypt(&self, table: Table, id: &str, sealed: &Sealed) -> Result<Vec<u8>, SealError> {
        let (_, key) = self.0.iter().find(|(by, _)| *by == sealed.by).ok_or(SealError)?;
        let (nonce, bytes) = sealed.bytes.split_first_chunk().ok_or(SealError)?;
        let mut bytes = bytes.to_vec();
        let opened =
            key.open_in_place(Nonce::assume_unique_for_key(*nonce), table.binding(id), &mut bytes);
        opened.map(|plain| plain.to_vec()).map_err(|_| SealError)
    }
}
