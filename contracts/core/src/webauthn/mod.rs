//! Verifying a passkey's assertion. Steps are those of WebAuthn Level 3, section 7.2.
//!
//! Not checked, and why:
//! - The signature counter: synced passkeys leave it at zero, and a nonce already stops replays.
//! - Extension outputs: the account asks for none. They are signed, and ignored.
//! - Credential id and user handle: the key itself names the credential.
//! - Attestation: it belongs to registration, which a client sees and the chain does not.

mod client_data;
mod json;

use alloc::string::String;

use alloy_primitives::{B256, U256, keccak256, uint};
use base64ct::{Base64UrlUnpadded, Encoding};
pub use client_data::{ClientData, Member};
use stile_interface::ProofErrors::{
    InvalidChallenge, InvalidFlags, InvalidOrigin, InvalidSignature,
};

use crate::{Result, crypto::Crypto, ensure};

/// The most origins that a key can be pinned to.
pub const MAX_ORIGINS: usize = 4;

const P256_ORDER: U256 =
    uint!(0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551_U256);

/// Bits of the authenticator data's flags.
pub mod flags {
    /// Somebody touched the authenticator.
    pub const USER_PRESENT: u8 = 0x01;
    /// It checked a PIN or a biometric.
    pub const USER_VERIFIED: u8 = 0x04;
    /// The credential can be synced.
    pub const BACKUP_ELIGIBLE: u8 = 0x08;
    /// It is synced.
    pub const BACKED_UP: u8 = 0x10;
}

/// `x ‖ y`, or `x ‖ y ‖ sha256(rpId) ‖ keccak256(origin)…` with one to four origins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PasskeyKey<'a> {
    /// `x` and `y`.
    pub point: &'a [[u8; 32]; 2],
    /// Where it may be used; `None` for anywhere.
    pub pins: Option<Pins<'a>>,
}

/// Where a passkey may be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pins<'a> {
    /// SHA-256 of the relying party's id.
    pub rp_id_hash: &'a [u8; 32],
    /// keccak256 of each origin.
    pub origins: &'a [[u8; 32]],
}

impl<'a> PasskeyKey<'a> {
    /// `None` if the length fits neither form.
    pub fn parse(key: &'a [u8]) -> Option<Self> {
        let (words, []) = key.as_chunks() else { return None };
        let (point, pins) = words.split_first_chunk()?;
        let pins = match pins {
            [] => None,
            [rp_id_hash, origins @ ..] if (1..=MAX_ORIGINS).contains(&origins.len()) => {
                Some(Pins { rp_id_hash, origins })
            }
            _ => return None,
        };
        Some(Self { point, pins })
    }
}

/// What an authenticator and its client return.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Assertion<'a> {
    /// `rpIdHash (32) ‖ flags (1) ‖ counter (4)`, then any extensions.
    pub authenticator_data: &'a [u8],
    /// As signed, byte for byte.
    pub client_data_json: &'a [u8],
    /// `r` and `s`.
    pub signature: &'a [[u8; 32]; 2],
}

impl Assertion<'_> {
    /// No flag is set in data that is too short to be an authenticator's.
    fn flags(&self) -> u8 {
        match self.authenticator_data.first_chunk::<37>() {
            Some(&[.., flags, _, _, _, _]) => flags,
            None => 0,
        }
    }

    /// Whether the authenticator checked a PIN or a biometric.
    pub fn is_user_verified(&self) -> bool {
        self.flags() & flags::USER_VERIFIED != 0
    }
}

/// A challenge as client data spells it.
pub fn encode_challenge(challenge: &[u8]) -> String {
    Base64UrlUnpadded::encode_string(challenge)
}

/// Checks an assertion, whose client data the caller has parsed, against an encoded challenge. It
/// does the costly work before it refuses anything, so that a stub costs what a real one does.
pub fn verify(
    key: &PasskeyKey<'_>,
    challenge: &str,
    assertion: &Assertion<'_>,
    client_data: &ClientData<'_>,
    require_user_verification: bool,
    crypto: &impl Crypto,
) -> Result {
    let is_signed = is_signed_by(key, assertion, crypto);
    let is_at_home = key.pins.is_none_or(|pins| is_at_home(&pins, assertion, client_data));

    // Steps 10 and 11.
    ensure!(
        client_data.kind.is(b"webauthn.get") && client_data.challenge.is(challenge.as_bytes()),
        InvalidChallenge {}
    );
    ensure!(is_at_home, InvalidOrigin {});
    ensure!(are_flags_valid(assertion.flags(), require_user_verification), InvalidFlags {});
    ensure!(is_signed, InvalidSignature {});
    Ok(())
}

/// Steps 12 to 15.
fn is_at_home(pins: &Pins<'_>, assertion: &Assertion<'_>, client_data: &ClientData<'_>) -> bool {
    let is_listed = |origin| pins.origins.contains(&keccak256(origin).0);
    client_data.origin.text.as_deref().is_some_and(is_listed)
        && !client_data.is_cross_origin
        && assertion.authenticator_data.first_chunk() == Some(pins.rp_id_hash)
}

/// Steps 16 to 18.
fn are_flags_valid(flags: u8, require_user_verification: bool) -> bool {
    let has = |flag| flags & flag != 0;
    has(flags::USER_PRESENT)
        && (has(flags::USER_VERIFIED) || !require_user_verification)
        && (has(flags::BACKUP_ELIGIBLE) || !has(flags::BACKED_UP))
}

/// Steps 20 and 21.
fn is_signed_by(key: &PasskeyKey<'_>, assertion: &Assertion<'_>, crypto: &impl Crypto) -> bool {
    let (&[x, y], &[r, s]) = (key.point, assertion.signature);
    crypto
        .sha256(assertion.client_data_json)
        .and_then(|hash| crypto.sha256(&[assertion.authenticator_data, hash.as_slice()].concat()))
        .is_some_and(|hash| crypto.p256_verify(&[hash.0, r, normalize(s), x, y]))
}

/// Authenticators return either of the two values of `s` that verify. One that is out of range
/// stays as it is, for the verifier to refuse.
fn normalize(s: [u8; 32]) -> [u8; 32] {
    let value = U256::from_be_bytes(s);
    match P256_ORDER.checked_sub(value) {
        Some(negated) if negated < value => B256::from(negated).0,
        _ => s,
    }
}
