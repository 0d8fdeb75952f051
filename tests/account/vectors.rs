//! Public test data. It is other people's, so it lies outside the repository.

use std::{
    fs,
    io::{self, ErrorKind, Write},
    thread,
};

use alloy_primitives::{B256, Bytes, U256, keccak256};
use serde::{Deserialize, de::DeserializeOwned};
use stile_client::account::{AbiAssertion, Assertion, NativeCrypto};
use stile_core::crypto::Crypto;

const DIRECTORY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/vectors");

/// A valid assertion from a browser, a phone or a security key.
#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Recorded {
    pub id: String,
    traits: Vec<String>,
    x: B256,
    y: B256,
    authenticator_data: Bytes,
    #[serde(rename = "clientDataJSON")]
    client_data_json: Bytes,
    r: B256,
    s: B256,
    pub challenge: Bytes,
    pub origin: String,
    pub rp_id: Option<String>,
    pub user_verified: bool,
    type_index: Option<usize>,
    challenge_index: Option<usize>,
}

impl Recorded {
    /// All 39, or `None` where the data is missing.
    pub fn all() -> Option<Vec<Self>> {
        load("webauthn-assertions.json", 39)
    }

    /// Its key without pins.
    pub fn point(&self) -> Bytes {
        [self.x.0, self.y.0].concat().into()
    }

    pub fn key_at(&self, rp_id: &str, origins: &[&str]) -> Bytes {
        let pins = origins.iter().map(keccak256);
        let words = [self.x, self.y, sha256(rp_id)].into_iter().chain(pins);
        words.flat_map(|word| word.0).collect()
    }

    /// Its key with its own pins, if it has a relying party.
    pub fn pinned_key(&self) -> Option<Bytes> {
        Some(self.key_at(self.rp_id.as_ref()?, &[&self.origin]))
    }

    pub fn is_cross_origin(&self) -> bool {
        self.traits.iter().any(|name| name == "crossOrigin-true")
    }

    pub fn assertion(&self) -> Assertion {
        Assertion {
            authenticator_data: self.authenticator_data.to_vec(),
            client_data_json: self.client_data_json.to_vec(),
            signature: [self.r.0, self.s.0],
        }
    }

    /// With the recorded indexes, or else those of a plain search: never the parser's own.
    pub fn abi(&self) -> AbiAssertion {
        let json = str::from_utf8(&self.client_data_json).unwrap();
        let index = |given: Option<usize>, key| U256::from(given.or(json.find(key)).unwrap());
        AbiAssertion {
            authenticatorData: self.authenticator_data.clone(),
            clientDataJSON: self.client_data_json.clone(),
            challengeIndex: index(self.challenge_index, r#""challenge""#),
            typeIndex: index(self.type_index, r#""type""#),
            r: self.r.into(),
            s: self.s.into(),
        }
    }
}

/// One of NIST's P-256 signatures.
#[derive(Deserialize)]
pub struct Nist {
    pub id: String,
    hash: B256,
    r: B256,
    s: B256,
    x: B256,
    y: B256,
    pub valid: bool,
}

impl Nist {
    /// All 15, or `None` where the data is missing.
    pub fn all() -> Option<Vec<Self>> {
        load("p256-sigver.json", 15)
    }

    /// As the precompile takes it.
    pub fn input(&self) -> Vec<u8> {
        [self.hash, self.r, self.s, self.x, self.y].map(|word| word.0).concat()
    }
}

pub fn sha256(data: impl AsRef<[u8]>) -> B256 {
    NativeCrypto.sha256(data.as_ref()).unwrap()
}

fn load<T: DeserializeOwned>(file: &str, count: usize) -> Option<Vec<T>> {
    let json = match fs::read(format!("{DIRECTORY}/{file}")) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            // The harness captures `eprintln!`, but not this.
            let test = thread::current().name().unwrap_or("a test").to_owned();
            let line = format!("skipped, since {file} is missing: {test}\n");
            io::stderr().write_all(line.as_bytes()).unwrap();
            return None;
        }
        read => read.unwrap(),
    };
    let entries: Vec<T> = serde_json::from_slice(&json).unwrap();
    assert_eq!(entries.len(), count);
    Some(entries)
}
