//! A proof, its seat and the credential behind it, as plain data.

mod assertion;
mod credential;
mod seat;

use alloy_primitives::Bytes;
use alloy_sol_types::SolValue;
use stile_core::{crypto::EcdsaSignature, signature::ProviderProof};

pub use self::{
    assertion::{AbiAssertion, Assertion},
    credential::Credential,
    seat::Seat,
};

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
}

/// The compact form has no room for a high `s`, so its twin stands in.
pub(crate) fn low_s(signature: &alloy_primitives::Signature) -> EcdsaSignature {
    EcdsaSignature::from_long(&signature.normalized_s().as_bytes()).expect("it has 65 bytes")
}
