//! Joining proofs into an account's signature. `stile_core::signature` has the formats.

use alloy_primitives::{Bytes, U256};
use alloy_sol_types::SolValue;
use stile_core::{
    approval::Message,
    signature::{self, Evidence, HookProof, PasskeyProof, Signature},
    typed_data::Domain,
    webauthn::{PasskeyKey, encode_challenge},
};

use super::{Approver, NativeCrypto, Seated};
pub use crate::proof::{Proof, Seat};
use crate::{Error, Result, proof::low_s};

impl Proof {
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

fn encoded(bytes: Option<Vec<u8>>) -> Result<Bytes> {
    bytes.map(Bytes::from).ok_or(Error::CannotJoin("a proof has no compact form"))
}
