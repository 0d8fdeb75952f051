//! Compact JWE (RFC 7516) with one suite: ECDH-ES on P-256, and A256GCM.

use std::iter;

use alloy_primitives::{B256, keccak256};
use base64ct::{Base64UrlUnpadded, Encoding};
use p256::{PublicKey, SecretKey, elliptic_curve::sec1::ToSec1Point};
use ring::{
    aead::{AES_256_GCM, Aad, LessSafeKey, NONCE_LEN, Nonce, UnboundKey},
    hmac,
    rand::{self, SystemRandom},
};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::MAX_DEPTH;
pub use crate::error::JweError;
use crate::{
    error::{ALG, ENC},
    untrusted::parse_object,
};

const TAG_LEN: usize = 16;

/// The public key that a JWE is encrypted to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EncryptionKey(PublicKey);

/// The secret key that opens a JWE.
#[derive(Clone)]
pub struct DecryptionKey(SecretKey);

impl EncryptionKey {
    /// Reads a JWK. A point off the curve would leak the other side's secret, and is refused.
    pub fn from_jwk(jwk: &Value) -> Result<Self, JweError> {
        let coordinate = |name| decode(jwk[name].as_str()?).ok().filter(|it| it.len() == 32);
        let read = || {
            (jwk["kty"] == "EC" && jwk["crv"] == "P-256").then_some(())?;
            const UNCOMPRESSED: u8 = 4;
            let point = [vec![UNCOMPRESSED], coordinate("x")?, coordinate("y")?].concat();
            PublicKey::from_sec1_bytes(&point).ok()
        };
        read().map(Self).ok_or(JweError::BadKey)
    }

    /// What [`Self::from_jwk`] reads.
    pub fn to_jwk(&self) -> Value {
        let point = self.0.to_sec1_point(false);
        let (x, y) = point.as_bytes()[1..].split_at(32);
        json!({ "kty": "EC", "crv": "P-256", "x": encode(x), "y": encode(y) })
    }

    /// A JWE of `plaintext`, under a key that is used for nothing else.
    pub fn encrypt(&self, plaintext: &[u8]) -> String {
        let ephemeral = DecryptionKey::random();
        let header = json!({ "alg": ALG, "enc": ENC, "epk": ephemeral.public().to_jwk() });
        let (header, iv) = (encode(header.to_string().as_bytes()), random::<NONCE_LEN>());
        let mut text = plaintext.to_vec();
        let tag = cipher(ephemeral.agree(self, ENC, &[], &[]))
            .seal_in_place_separate_tag(
                Nonce::assume_unique_for_key(iv),
                Aad::from(&header),
                &mut text,
            )
            .expect("AES-GCM takes up to 64 GiB");
        format!("{header}..{}.{}.{}", encode(&iv), encode(&text), encode(tag.as_ref()))
    }
}

impl DecryptionKey {
    /// A new key.
    pub fn random() -> Self {
        Self::from_seed(random().into())
    }

    /// The key that follows from a secret. It tells nothing of the secret, which may have other uses.
    pub fn from_seed(seed: B256) -> Self {
        let first = keccak256([b"stile decryption key", seed.as_slice()].concat());
        let mut words = iter::successors(Some(first), |word| Some(keccak256(word)));
        words.find_map(Self::from_scalar).expect("the row is endless")
    }

    /// `None` for zero, and from the curve's order on.
    pub fn from_scalar(scalar: B256) -> Option<Self> {
        SecretKey::from_slice(scalar.as_slice()).ok().map(Self)
    }

    /// Its public half.
    pub fn public(&self) -> EncryptionKey {
        EncryptionKey(self.0.public_key())
    }

    /// The plaintext of a stranger's JWE.
    pub fn decrypt(&self, jwe: &str) -> Result<Vec<u8>, JweError> {
        let [protected, wrapped_key, iv, text, tag] = Vec::from_iter(jwe.splitn(6, '.'))[..] else {
            return Err(JweError::Malformed);
        };
        let header =
            parse_object(&decode(protected)?, MAX_DEPTH).map_err(|_| JweError::Malformed)?;
        for (name, wanted) in
            [("alg", Some(ALG)), ("enc", Some(ENC)), ("crit", None), ("zip", None)]
        {
            if header.get(name) != wanted.map(Value::from).as_ref() {
                return Err(JweError::Unsupported(name));
            }
        }
        let party = |name| match header.get(name) {
            Some(value) => decode(value.as_str().ok_or(JweError::Malformed)?),
            None => Ok(Vec::new()),
        };
        let iv = Nonce::try_assume_unique_for_key(&decode(iv)?).map_err(|_| JweError::Malformed)?;
        let tag = decode(tag)?;
        if !wrapped_key.is_empty() || tag.len() != TAG_LEN {
            return Err(JweError::Malformed);
        }
        let peer = EncryptionKey::from_jwk(header.get("epk").ok_or(JweError::BadKey)?)?;
        let key = cipher(self.agree(&peer, ENC, &party("apu")?, &party("apv")?));
        let mut sealed = [decode(text)?, tag].concat();
        let opened = key.open_in_place(iv, Aad::from(protected), &mut sealed);
        opened.map(|plaintext| plaintext.to_vec()).map_err(|_| JweError::Undecryptable)
    }

    /// The `N` bytes of key for `algorithm` that it shares with `peer` (RFC 7518, 4.6.2). One block of
    /// the Concat KDF gives up to 32.
    pub fn agree<const N: usize>(
        &self,
        peer: &EncryptionKey,
        algorithm: &str,
        apu: &[u8],
        apv: &[u8],
    ) -> [u8; N] {
        const { assert!(N <= 32) };
        let number = |value: usize| (value as u32).to_be_bytes();
        let mut block = Sha256::new_with_prefix(number(1));
        block.update(self.0.diffie_hellman(&peer.0).raw_secret_bytes());
        for field in [algorithm.as_bytes(), apu, apv] {
            block.update(number(field.len()));
            block.update(field);
        }
        let block = block.chain_update(number(8 * N)).finalize();
        std::array::from_fn(|index| block[index])
    }

    /// HMAC-SHA256 of `text` under its scalar.
    pub(super) fn tag(&self, text: &str) -> hmac::Tag {
        hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, &self.0.to_bytes()), text.as_bytes())
    }
}

fn cipher(key: [u8; 32]) -> LessSafeKey {
    LessSafeKey::new(UnboundKey::new(&AES_256_GCM, &key).expect("the key has 32 bytes"))
}

fn random<const N: usize>() -> [u8; N] {
    rand::generate(&SystemRandom::new()).expect("the system gives random bytes").expose()
}

fn encode(bytes: &[u8]) -> String {
    Base64UrlUnpadded::encode_string(bytes)
}

fn decode(text: &str) -> Result<Vec<u8>, JweError> {
    Base64UrlUnpadded::decode_vec(text).map_err(|_| JweError::Malformed)
}
