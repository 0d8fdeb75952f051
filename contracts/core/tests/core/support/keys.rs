//! Factors of each kind, by number, and passkeys' assertions.

use alloy_primitives::{B256, Bytes, U256, keccak256};
use alloy_sol_types::SolValue;
use p256::{ProjectivePoint, elliptic_curve::point::AffineCoordinates};
use stile_core::{
    factor::{Kind, ProviderKey},
    signature::PasskeyProof,
    webauthn::{Assertion, PasskeyKey, encode_challenge},
};
use stile_interface::Factor;

use super::{Host, address, fake_sha256, p256_r};

/// What most tests approve.
pub const HASH: B256 = B256::repeat_byte(0xfb);
pub const RP_ID: &str = "a.example";
pub const ORIGIN: &str = "https://a.example";

pub fn owner(number: u8) -> Factor {
    Kind::Ecdsa.factor(&address(number)[..])
}

/// Validator 0 is none.
pub fn identity(provider: u8, default_validator: u8, name: u8) -> ProviderKey {
    ProviderKey {
        provider: address(provider),
        default_validator: address(default_validator),
        name: B256::repeat_byte(name),
    }
}

pub fn contract(validator: u8, key: &[u8]) -> Factor {
    Kind::Contract.factor(&[&address(validator)[..], key].concat())
}

/// The public key of a small secret, which may be negative.
pub fn point(secret: i8) -> [[u8; 32]; 2] {
    let sum: ProjectivePoint = (0..secret.abs()).map(|_| ProjectivePoint::GENERATOR).sum();
    let point = if secret < 0 { -sum } else { sum }.to_affine();
    [point.x().into(), point.y().into()]
}

/// Pinned to [`RP_ID`] and `origins`, if there are any.
pub fn passkey(secret: i8, origins: &[&str]) -> Factor {
    let mut words = point(secret).to_vec();
    words.extend(origins.first().map(|_| fake_sha256(RP_ID).0));
    words.extend(origins.iter().map(|origin| keccak256(origin).0));
    Kind::Passkey.factor(words.as_flattened())
}

/// What a passkey is about to sign.
#[derive(Clone, Debug)]
pub struct Ceremony {
    pub authenticator_data: Vec<u8>,
    pub json: String,
}

impl Default for Ceremony {
    /// For [`HASH`] at [`ORIGIN`], by a verified user.
    fn default() -> Self {
        let challenge = encode_challenge(&HASH[..]);
        Self {
            authenticator_data: [&fake_sha256(RP_ID)[..], &[0x05, 0, 0, 0, 2]].concat(),
            json: format!(
                r#"{{"type":"webauthn.get","challenge":"{challenge}","origin":"{ORIGIN}","crossOrigin":false}}"#
            ),
        }
    }
}

impl Ceremony {
    pub fn with_flags(mut self, flags: u8) -> Self {
        self.authenticator_data[32] = flags;
        self
    }

    pub fn for_party(mut self, rp_id: &str) -> Self {
        self.authenticator_data[..32].copy_from_slice(&fake_sha256(rp_id)[..]);
        self
    }

    /// With `old` replaced in the client data.
    pub fn with(self, old: &str, new: &str) -> Self {
        assert!(self.json.contains(old));
        Self { json: self.json.replace(old, new), ..self }
    }

    pub fn sign(self, secret: i8) -> Signed {
        self.sign_with_s(secret, U256::from(7))
    }

    pub fn sign_with_s(self, secret: i8, s: U256) -> Signed {
        let hash = fake_sha256([&self.authenticator_data, &fake_sha256(&self.json)[..]].concat());
        let s = s.to_be_bytes();
        Signed { ceremony: self, signature: [p256_r(hash, s, point(secret)), s] }
    }
}

/// An assertion that owns its bytes.
#[derive(Clone, Debug)]
pub struct Signed {
    pub ceremony: Ceremony,
    pub signature: [[u8; 32]; 2],
}

impl Signed {
    pub fn assertion(&self) -> Assertion<'_> {
        Assertion {
            authenticator_data: &self.ceremony.authenticator_data,
            client_data_json: self.ceremony.json.as_bytes(),
            signature: &self.signature,
        }
    }

    /// In the compact form, as a proof of [`HASH`].
    pub fn proof<'a>(&'a self, factor: &'a Factor) -> PasskeyProof<'a> {
        let key = PasskeyKey::parse(&factor.key).unwrap();
        PasskeyProof::new(&key, &self.assertion(), &encode_challenge(&HASH[..]), &Host::default())
    }

    /// The ABI form's `signatureData`, as six values.
    pub fn signature_data(&self) -> Vec<u8> {
        let Ceremony { authenticator_data, json } = self.ceremony.clone();
        let [challenge, kind] =
            ["\"challenge\"", "\"type\""].map(|key| U256::from(json.find(key).unwrap()));
        let [r, s] = self.signature.map(B256::from);
        (Bytes::from(authenticator_data), json, challenge, kind, r, s).abi_encode_params()
    }
}
