//! The schema of an authenticator's requests, and the encryption that it asks for.

mod rule;
mod source;
mod web3;

use serde_json::{Map, Value};

use self::rule::{Place, Rule};
pub use self::{source::decode_data_uri, web3::Web3Url};
use super::{
    ENCRYPTED_DATA, MAX_DEPTH, RemoteError,
    jwe::{DecryptionKey, EncryptionKey, JweError},
};
use crate::{
    error::{MAX_SCHEMA_BYTES, MAX_SCHEMA_LEVELS, SchemaError},
    untrusted::parse_object,
    words,
};

const E2EE: &str = "$e2ee";
const E2EE_KEY: &str = "$e2eeKey";

/// A schema in the subset of JSON Schema that has no references, patterns or alternatives.
#[derive(Clone, Debug)]
pub struct Schema {
    root: Rule,
    key: Option<EncryptionKey>,
}

impl Schema {
    /// Reads a stranger's schema.
    pub fn parse(bytes: &[u8]) -> Result<Self, SchemaError> {
        if bytes.len() > MAX_SCHEMA_BYTES {
            return Err(SchemaError::Unreadable(format!("it has {} bytes", bytes.len())));
        }
        if bytes.contains(&0) || str::from_utf8(bytes).is_err() {
            return Err(SchemaError::Unreadable("it is not UTF-8".to_owned()));
        }
        // An editor may have put a byte-order mark in a hosted file.
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let mut json = parse_object(bytes, MAX_SCHEMA_LEVELS).map_err(SchemaError::Unreadable)?;
        let jwk = json.remove(E2EE_KEY);
        let mut root = Rule::read(&json, Place::Root)?;
        root.required.retain(|name| name != ENCRYPTED_DATA);

        let needs_key = jwk.is_some() || root.properties.values().any(|rule| rule.is_encrypted);
        let key = jwk.and_then(|jwk| EncryptionKey::from_jwk(&jwk).ok());
        let schema = Self { root, key };
        if needs_key && key.is_none() {
            Err(SchemaError::Malformed(E2EE_KEY.into()))
        } else if schema.encrypts(ENCRYPTED_DATA) {
            Err(SchemaError::Unsupported(E2EE.into()))
        } else {
            Ok(schema)
        }
    }

    /// The key that it publishes.
    pub fn key(&self) -> Option<EncryptionKey> {
        self.key
    }

    /// Whether it names this member of a request.
    pub fn has(&self, name: &str) -> bool {
        self.root.properties.contains_key(name)
    }

    /// Checks a whole request, as it is before encryption.
    pub fn check(&self, request: &Map<String, Value>) -> Result<(), SchemaError> {
        self.root.check(&Value::Object(request.clone())).map_err(|(path, keyword)| {
            SchemaError::Unmet { path: words::one_line(format_args!("request{path}")), keyword }
        })
    }

    /// Checks `request`, and moves its `$e2ee` members into `encryptedData`.
    pub fn seal(&self, request: Map<String, Value>) -> Result<Value, SchemaError> {
        self.check(&request)?;
        let (secret, mut clear): (Map<_, _>, Map<_, _>) =
            request.into_iter().partition(|(name, _)| self.encrypts(name));
        if let Some(key) = self.key.filter(|_| !secret.is_empty()) {
            let jwe = key.encrypt(Value::Object(secret).to_string().as_bytes());
            clear.insert(ENCRYPTED_DATA.into(), jwe.into());
        }
        Ok(clear.into())
    }

    /// Undoes [`Self::seal`], but leaves the check to the caller, who may need the reply key first.
    pub(super) fn open(
        &self,
        mut request: Map<String, Value>,
        key: &DecryptionKey,
    ) -> Result<Map<String, Value>, RemoteError> {
        if let Some(name) = request.keys().find(|name| self.encrypts(name)) {
            return Err(RemoteError::InTheClear(words::quote(name)));
        }
        let Some(jwe) = request.remove(ENCRYPTED_DATA) else { return Ok(request) };
        let plaintext = key.decrypt(jwe.as_str().ok_or(JweError::Malformed)?)?;
        for (name, value) in parse_object(&plaintext, MAX_DEPTH).map_err(RemoteError::BadRequest)? {
            if request.contains_key(&name) {
                return Err(RemoteError::GivenTwice(words::quote(&words::one_line(name))));
            }
            request.insert(name, value);
        }
        Ok(request)
    }

    fn encrypts(&self, name: &str) -> bool {
        self.root.properties.get(name).is_some_and(|rule| rule.is_encrypted)
    }
}
