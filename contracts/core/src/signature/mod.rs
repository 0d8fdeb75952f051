//! An account's signature. No hash covers it, so neither form can be padded: no trailing bytes, no
//! gaps, no long numbers, and one order of proofs. A bundler can still put a lone owner's proof in
//! the other form, which costs at most the reading of one key.
//!
//! The compact form is a row of proofs by rising id, then hook signatures by rising index. Numbers
//! (`id`, `index`, `length`) are LEB128.
//!
//! | Tag | Then |
//! |---|---|
//! | 1 passkey | `id`, and see [`PasskeyProof`] |
//! | 2 ECDSA | `id ‖ r ‖ s` with the parity in the top bit of `s` |
//! | 3 provider | `id ‖ signer (20) ‖ expiry (5) ‖ r ‖ s` likewise |
//! | 4 contract | `id ‖ length ‖ bytes` |
//! | 5 hook | `index ‖ length ‖ bytes` |
//! | 6 session | only at the start; one passkey or ECDSA proof follows, whose id is the session's |
//!
//! The ABI form starts with a zero byte: see [`abi_form`].

pub mod abi_form;
mod passkey;

use alloc::{vec, vec::Vec};

use alloy_primitives::{Address, U256};
pub use passkey::PasskeyProof;
use stile_interface::ProofErrors::MalformedSignature;

use crate::{
    Result, Revert,
    crypto::EcdsaSignature,
    factor::Kind,
    packed::{Reader, time_bytes, time_from_bytes, write_sized, write_varint},
};

const HOOK_TAG: u8 = 5;
const SESSION_TAG: u8 = 6;

/// A parsed signature.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signature<'a> {
    /// By rising id.
    pub proofs: Vec<Proof<'a>>,
    /// By rising index.
    pub hooks: Vec<HookProof<'a>>,
}

/// One factor's approval.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof<'a> {
    /// The factor.
    pub id: u32,
    /// What it offers.
    pub evidence: Evidence<'a>,
}

/// The body of a proof.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Evidence<'a> {
    /// A passkey's assertion, with its key.
    Passkey(PasskeyProof<'a>),
    /// A signature by the factor's address.
    Ecdsa(EcdsaSignature),
    /// A validator's word.
    Provider(ProviderProof),
    /// Bytes for the validator contract.
    Contract(&'a [u8]),
    /// The ABI form's `signatureData`, whose meaning depends on the factor's kind.
    Untyped(&'a [u8]),
}

/// A validator's signature over a `Voucher`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProviderProof {
    /// Named, not recovered, so that a stub takes the same path through the cache.
    pub signer: Address,
    /// The last second in which it counts. Never 0.
    pub expiry: u64,
    /// The signer's.
    pub signature: EcdsaSignature,
}

/// Bytes for one hook.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HookProof<'a> {
    /// The hook's place among those installed.
    pub index: u8,
    /// Its `hookSignature`.
    pub data: &'a [u8],
}

/// The error for bytes that are not in the format.
pub fn malformed(bytes: &[u8]) -> Revert {
    MalformedSignature { length: U256::from(bytes.len()) }.into()
}

/// Whether a signature claims to be a session key's.
pub fn is_session(signature: &[u8]) -> bool {
    signature.first() == Some(&SESSION_TAG)
}

impl<'a> Signature<'a> {
    /// Reads either form. It holds at least one proof or hook signature.
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        let signature = match bytes.first() {
            None => None,
            Some(0) => abi_form::read_owner(bytes).map(Self::from),
            Some(_) => Self::read_compact(Reader(bytes)),
        };
        signature.ok_or_else(|| malformed(bytes))
    }

    fn read_compact(mut reader: Reader<'a>) -> Option<Self> {
        let mut signature = Self::default();
        while reader.peek().is_some_and(|tag| tag != HOOK_TAG) {
            let proof = Proof::read(&mut reader)?;
            signature.proofs.last().is_none_or(|last| last.id < proof.id).then_some(())?;
            signature.proofs.push(proof);
        }
        while let Some(tag) = reader.byte() {
            let hook =
                HookProof { index: reader.varint()?.try_into().ok()?, data: reader.sized()? };
            let is_in_order = signature.hooks.last().is_none_or(|last| last.index < hook.index);
            (tag == HOOK_TAG && is_in_order).then_some(())?;
            signature.hooks.push(hook);
        }
        Some(signature)
    }

    /// The compact form, put in order. `None` if a proof is untyped: only the ABI form has those.
    pub fn encode(mut self) -> Option<Vec<u8>> {
        self.proofs.sort_by_key(|proof| proof.id);
        self.hooks.sort_by_key(|hook| hook.index);
        let mut out = Vec::new();
        for proof in &self.proofs {
            proof.write(&mut out)?;
        }
        for hook in &self.hooks {
            out.push(HOOK_TAG);
            write_varint(&mut out, hook.index.into());
            write_sized(&mut out, hook.data);
        }
        Some(out)
    }
}

impl<'a> From<Proof<'a>> for Signature<'a> {
    fn from(proof: Proof<'a>) -> Self {
        Self { proofs: vec![proof], hooks: Vec::new() }
    }
}

impl<'a> Proof<'a> {
    /// Reads a session key's signature.
    pub fn parse_session(bytes: &'a [u8]) -> Result<Self> {
        let read = || {
            let mut reader = Reader(bytes.strip_prefix(&[SESSION_TAG])?);
            let proof = Self::read(&mut reader)?;
            matches!(proof.evidence, Evidence::Passkey(_) | Evidence::Ecdsa(_)).then_some(())?;
            reader.finish(proof)
        };
        read().ok_or_else(|| malformed(bytes))
    }

    /// This proof as a session key's signature.
    pub fn encode_session(&self) -> Option<Vec<u8>> {
        let mut out = vec![SESSION_TAG];
        self.write(&mut out).map(|()| out)
    }

    fn read(reader: &mut Reader<'a>) -> Option<Self> {
        let (kind, id) = (Kind::new(reader.byte()?)?, reader.varint()?);
        let evidence = match kind {
            Kind::Passkey => Evidence::Passkey(PasskeyProof::read(reader)?),
            Kind::Ecdsa => Evidence::Ecdsa(EcdsaSignature::from_short(reader.take(64)?)?),
            Kind::Provider => Evidence::Provider(ProviderProof::parse(reader.take(89)?)?),
            Kind::Contract => Evidence::Contract(reader.sized()?),
        };
        Some(Self { id, evidence })
    }

    fn write(&self, out: &mut Vec<u8>) -> Option<()> {
        let mut body = Vec::new();
        let kind = match &self.evidence {
            Evidence::Passkey(proof) => {
                proof.write(&mut body);
                Kind::Passkey
            }
            Evidence::Ecdsa(signature) => {
                body.extend(signature.to_short().as_flattened());
                Kind::Ecdsa
            }
            Evidence::Provider(proof) => {
                body = proof.encode();
                Kind::Provider
            }
            Evidence::Contract(data) => {
                write_sized(&mut body, data);
                Kind::Contract
            }
            Evidence::Untyped(_) => return None,
        };
        out.push(kind as u8);
        write_varint(out, self.id as usize);
        out.extend(body);
        Some(())
    }
}

impl ProviderProof {
    /// Reads `signer ‖ expiry ‖ r ‖ s`, which is also a provider's `signatureData` in the ABI form.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let mut reader = Reader(bytes);
        let (signer, expiry) = (reader.array()?.into(), time_from_bytes(*reader.array()?));
        let signature = EcdsaSignature::from_short(reader.0)?;
        (expiry != 0).then_some(Self { signer, expiry, signature })
    }

    /// What [`Self::parse`] reads.
    pub fn encode(&self) -> Vec<u8> {
        let signature = self.signature.to_short();
        [self.signer.as_slice(), &time_bytes(self.expiry), signature.as_flattened()].concat()
    }
}
