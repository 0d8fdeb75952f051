//! A passkey in software, with the browser around it.

use alloy_primitives::{Bytes, keccak256};
use p256::ecdsa::{Signature, SigningKey, signature::Signer as _};
use serde_json::Value;
use stile_core::{
    approval::Message,
    factor::Kind,
    typed_data::Domain,
    webauthn::{encode_challenge, flags},
};
use stile_interface::Factor;

use super::Approver;
use crate::{
    Result, Signer,
    account::crypto::sha256,
    proof::{Assertion, Credential, Proof},
    seed::derive_key,
};

/// **For tests and demonstrations.** Its key lies in memory, and it claims to have verified a user
/// whom it never saw.
#[derive(Clone, Debug)]
pub struct SoftwarePasskey {
    secret: SigningKey,
    rp_id: String,
    /// Those that its key is pinned to; none for a key without pins.
    origins: Vec<String>,
    origin_in_use: String,
    flags: u8,
    has_high_s: bool,
    extra_members: String,
}

impl SoftwarePasskey {
    /// The relying party that it starts with. No site can have this name.
    pub const RP_ID: &str = "wallet.example";
    /// The origin that it starts with.
    pub const ORIGIN: &str = "https://wallet.example";
    /// What Chrome adds to the client data now and then, for [`Self::with_extra_members`].
    pub const CHROME_MEMBER: &str = r#","other_keys_can_be_added_here":"do not compare clientDataJSON against a template. See https://goo.gl/yabPex""#;

    /// A new passkey, from the system's randomness.
    pub fn random() -> Self {
        Self::from_seed(Signer::random().to_bytes())
    }

    /// The passkey that follows from `seed`, and is only as secret as that.
    pub fn from_seed(seed: impl AsRef<[u8]>) -> Self {
        Self {
            // Tagged, so that one seed does not give the same secret on two curves.
            secret: derive_key(&[b"passkey", seed.as_ref()].concat(), SigningKey::from_slice),
            rp_id: Self::RP_ID.to_owned(),
            origins: vec![Self::ORIGIN.to_owned()],
            origin_in_use: Self::ORIGIN.to_owned(),
            flags: flags::USER_PRESENT | flags::USER_VERIFIED,
            has_high_s: false,
            extra_members: String::new(),
        }
    }

    /// Pins it to a relying party and to one to four origins, and uses it at the first.
    pub fn pinned_to(self, rp_id: &str, origins: &[&str]) -> Self {
        let origins: Vec<_> = origins.iter().map(|&origin| origin.to_owned()).collect();
        let origin_in_use = origins.first().cloned().unwrap_or(self.origin_in_use);
        Self { rp_id: rp_id.to_owned(), origins, origin_in_use, ..self }
    }

    /// Leaves the pins out of its key.
    pub fn unpinned(self) -> Self {
        Self { origins: Vec::new(), ..self }
    }

    /// Uses it at `origin`. Its key stays as it is.
    pub fn used_at(self, origin: &str) -> Self {
        Self { origin_in_use: origin.to_owned(), ..self }
    }

    /// Sets the flags of its authenticator data: see `stile_core::webauthn::flags`.
    pub fn with_flags(self, flags: u8) -> Self {
        Self { flags, ..self }
    }

    /// Makes `s` high, as it is in half of a real authenticator's signatures.
    pub fn with_high_s(self) -> Self {
        Self { has_high_s: true, ..self }
    }

    /// Ends its client data with `members`: JSON text in which a comma leads each member.
    pub fn with_extra_members(self, members: &str) -> Self {
        Self { extra_members: members.to_owned(), ..self }
    }

    /// `x ‖ y`, then its pins.
    pub fn key(&self) -> Bytes {
        let mut key = self.secret.verifying_key().to_sec1_point(false).as_bytes()[1..].to_vec();
        if !self.origins.is_empty() {
            key.extend(sha256(self.rp_id.as_bytes()));
            key.extend(self.origins.iter().flat_map(keccak256));
        }
        key.into()
    }

    /// The factor that it approves as.
    pub fn factor(&self) -> Factor {
        Kind::Passkey.factor(&self.key())
    }

    /// What it answers to `challenge`.
    pub fn assertion(&self, challenge: &[u8]) -> Assertion {
        const COUNTER: [u8; 4] = [0; 4];
        let rp_id_hash = sha256(self.rp_id.as_bytes());
        let authenticator_data = [rp_id_hash.as_slice(), &[self.flags], &COUNTER].concat();
        self.sign(authenticator_data, self.client_data(challenge).into_bytes())
    }

    /// Signs whatever it is given.
    pub fn sign(&self, authenticator_data: Vec<u8>, client_data_json: Vec<u8>) -> Assertion {
        let signed = [&authenticator_data, sha256(&client_data_json).as_slice()].concat();
        let signature: Signature = self.secret.sign(&signed);
        let (r, low_s) = signature.normalize_s().split_scalars();
        let s = if self.has_high_s { -low_s } else { low_s };
        let signature = [r, s].map(|scalar| p256::FieldBytes::from(scalar).into());
        Assertion { authenticator_data, client_data_json, signature }
    }

    fn client_data(&self, challenge: &[u8]) -> String {
        format!(
            r#"{{"type":"webauthn.get","challenge":"{}","origin":{},"crossOrigin":false{}}}"#,
            encode_challenge(challenge),
            Value::from(self.origin_in_use.as_str()),
            self.extra_members,
        )
    }
}

impl Approver for SoftwarePasskey {
    fn credential(&self) -> Credential {
        let own = self.client_data(&[0; 32]).len();
        let max_client_data = own.max(Credential::USUAL_MAX_CLIENT_DATA);
        Credential::Passkey { key: self.key(), max_client_data }
    }

    fn prove(&self, _: &Domain, message: &Message) -> Result<Proof> {
        Ok(Proof::Passkey { key: self.key(), assertion: self.assertion(message.hash.as_slice()) })
    }
}
