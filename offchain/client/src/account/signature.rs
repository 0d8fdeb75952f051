//! Joining proofs into an account's signature. `stile_core::signature` has the formats.

use std::fmt;

use alloy_primitives::{Bytes, U256};
use alloy_sol_types::SolValue;
use stile_core::{
    approval::Message,
    crypto::EcdsaSignature,
    session,
    signature::{self, Evidence, HookProof, PasskeyProof, ProviderProof, Signature},
    typed_data::Domain,
    webauthn::{PasskeyKey, encode_challenge},
};

use super::{Approver, Assertion, NativeCrypto, Seated};
use crate::{Error, Result};

/// The place that a proof fills in a signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Seat {
    /// The factor or guardian with this id.
    Factor(u32),
    /// The hook at this index.
    Hook(u8),
    /// The key of the session with this id.
    Session(u32),
}

impl Seat {
    /// What its holder signs to approve `message`. Only a session key signs something else.
    pub fn message(self, domain: &Domain, message: &Message) -> Message {
        match self {
            Self::Session(id) => session::message(domain, id, message.hash),
            Self::Factor(_) | Self::Hook(_) => *message,
        }
    }
}

impl fmt::Display for Seat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Factor(id) => write!(f, "factor {id}"),
            Self::Hook(index) => write!(f, "hook {index}"),
            Self::Session(id) => write!(f, "session {id}"),
        }
    }
}

/// One approval of one message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Proof {
    /// By a passkey.
    Passkey {
        /// Its key, pins included.
        key: Bytes,
        /// What it answered.
        assertion: Assertion,
    },
    /// By an address.
    Ecdsa(alloy_primitives::Signature),
    /// By a provider's validator.
    Provider(ProviderProof),
    /// For a contract factor's validator, or for a hook, to judge.
    Opaque(Bytes),
}

impl Proof {
    /// Its `signatureData` in the ABI form. A passkey's is the six values.
    pub fn signature_data(&self) -> Bytes {
        match self {
            Self::Passkey { assertion, .. } => assertion.to_abi().abi_encode_params().into(),
            Self::Ecdsa(signature) => signature.as_bytes().into(),
            Self::Provider(proof) => proof.encode().into(),
            Self::Opaque(data) => data.clone(),
        }
    }

    fn evidence(&self, message: &Message) -> Result<Evidence<'_>> {
        Ok(match self {
            Self::Passkey { key, assertion } => Evidence::Passkey(PasskeyProof::new(
                &PasskeyKey::parse(key).ok_or(Error::CannotJoin("a passkey's key is malformed"))?,
                &assertion.borrowed(),
                &encode_challenge(message.hash.as_slice()),
                &NativeCrypto,
            )),
            Self::Ecdsa(signature) => Evidence::Ecdsa(low_s(signature)),
            Self::Provider(proof) => Evidence::Provider(*proof),
            Self::Opaque(data) => Evidence::Contract(data),
        })
    }
}

/// Has each of `approvers` approve `message`, and joins their proofs.
pub fn by(approvers: &[Seated<'_>], domain: &Domain, message: &Message) -> Result<Bytes> {
    // A session key signs alone, so the first seat speaks for all.
    let signed = approvers.first().map_or(*message, |first| first.seat.message(domain, message));
    let prove = |seated: &Seated<'_>| Ok((seated.seat, seated.prove(domain, &signed)?));
    compact(&signed, &approvers.iter().map(prove).collect::<Result<Vec<_>>>()?)
}

/// The compact form of `proofs` of `message`, given in any order. It checks no proof and no policy.
pub fn compact(message: &Message, proofs: &[(Seat, Proof)]) -> Result<Bytes> {
    let mut joined = Signature::default();
    for (seat, proof) in proofs {
        match (*seat, proof.evidence(message)?) {
            (Seat::Factor(id), evidence) => joined.proofs.push(signature::Proof { id, evidence }),
            (Seat::Hook(index), Evidence::Contract(data)) => {
                joined.hooks.push(HookProof { index, data });
            }
            (Seat::Hook(_), _) => return Err(Error::CannotJoin("a hook takes only opaque bytes")),
            (Seat::Session(id), evidence) if proofs.len() == 1 => {
                return encoded(signature::Proof { id, evidence }.encode_session());
            }
            (Seat::Session(_), _) => return Err(Error::CannotJoin("a session key signs alone")),
        }
    }
    encoded(joined.encode())
}

/// The ABI form, which serves when one owner is the whole policy.
pub fn abi_form(owner_index: u8, signature_data: &[u8]) -> Bytes {
    (U256::from(owner_index), Bytes::copy_from_slice(signature_data)).abi_encode_params().into()
}

/// The compact form has no room for a high `s`, so its twin stands in.
pub(super) fn low_s(signature: &alloy_primitives::Signature) -> EcdsaSignature {
    EcdsaSignature::from_long(&signature.normalized_s().as_bytes()).expect("it has 65 bytes")
}

fn encoded(bytes: Option<Vec<u8>>) -> Result<Bytes> {
    bytes.map(Bytes::from).ok_or(Error::CannotJoin("a proof has no compact form"))
}
