//! What an authenticator answers.

use alloy_primitives::Bytes;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use stile_core::{approval::Message, signature::Signature};

use super::{
    ENCRYPTED_DATA, MAX_DEPTH, RemoteError,
    jwe::{DecryptionKey, EncryptionKey},
};
use crate::{
    Error, Result,
    account::{Proof, Seat, signature},
    untrusted::parse_object,
    words,
};

/// Every factor and every hook that an account can have.
const MAX_PROOFS: usize = 36;

/// What an authenticator answers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Answer {
    /// It approves, in each seat that it holds.
    Proofs(Vec<SeatedProof>),
    /// It does not, for this reason.
    Declined(String),
}

/// One factor's or hook's entry in the compact form of a signature. It is well formed, and may be wrong.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Written", into = "Written")]
pub struct SeatedProof {
    seat: Seat,
    entry: Bytes,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "seat", rename_all = "camelCase")]
enum Written {
    Factor { id: u32, proof: Bytes },
    Hook { id: u8, proof: Bytes },
}

impl Answer {
    /// Reads a stranger's answer. If the request had a reply key, it must be encrypted to that.
    pub fn parse(body: &[u8], reply_key: Option<&DecryptionKey>) -> Result<Self, RemoteError> {
        let read = |bytes: &[u8]| parse_object(bytes, MAX_DEPTH).map_err(RemoteError::BadAnswer);
        let mut json = read(body)?;
        if let Some(key) = reply_key {
            let jwe = json.get(ENCRYPTED_DATA).and_then(Value::as_str);
            json = read(&key.decrypt(jwe.ok_or(RemoteError::PlainAnswer)?)?)?;
        }
        match Self::deserialize(json) {
            Ok(Self::Proofs(proofs)) if !(1..=MAX_PROOFS).contains(&proofs.len()) => {
                Err(RemoteError::BadAnswer(format!("it must have from 1 to {MAX_PROOFS} proofs")))
            }
            Ok(Self::Declined(reason)) => Ok(Self::Declined(words::one_line(reason))),
            answer => answer.map_err(|error| RemoteError::BadAnswer(words::one_line(error))),
        }
    }

    /// What [`Self::parse`] reads.
    pub fn to_json(&self, reply_key: Option<&EncryptionKey>) -> Value {
        let plain = json!(self);
        match reply_key {
            Some(key) => json!({ ENCRYPTED_DATA: key.encrypt(plain.to_string().as_bytes()) }),
            None => plain,
        }
    }
}

impl SeatedProof {
    /// `proof` of `message`, by the factor or the hook in `seat`.
    pub fn new(message: &Message, seat: Seat, proof: Proof) -> Result<Self> {
        match seat {
            Seat::Session(_) => Err(Error::CannotJoin("a session key signs alone")),
            _ => Ok(Self { seat, entry: signature::compact(message, &[(seat, proof)])? }),
        }
    }

    /// The place that it fills.
    pub fn seat(&self) -> Seat {
        self.seat
    }

    pub(super) fn entry(&self) -> &[u8] {
        &self.entry
    }
}

impl TryFrom<Written> for SeatedProof {
    type Error = String;

    /// Entries are joined end to end, so each must be exactly one, and in the seat that it claims.
    fn try_from(written: Written) -> Result<Self, String> {
        let (seat, entry) = match written {
            Written::Factor { id, proof } => (Seat::Factor(id), proof),
            Written::Hook { id, proof } => (Seat::Hook(id), proof),
        };
        let is_sound = Signature::parse(&entry).is_ok_and(|parsed| {
            let factors = parsed.proofs.iter().map(|it| Seat::Factor(it.id));
            let hooks = parsed.hooks.iter().map(|it| Seat::Hook(it.index));
            factors.chain(hooks).eq([seat]) && parsed.encode().is_some()
        });
        match is_sound {
            true => Ok(Self { seat, entry }),
            false => Err(format!("the proof is not one compact entry for {seat}")),
        }
    }
}

impl From<SeatedProof> for Written {
    fn from(SeatedProof { seat, entry: proof }: SeatedProof) -> Self {
        match seat {
            Seat::Hook(id) => Self::Hook { id, proof },
            Seat::Factor(id) | Seat::Session(id) => Self::Factor { id, proof },
        }
    }
}
