//! The primitives that a host supplies, and secp256k1 signatures in the forms that Stile takes.

use alloy_primitives::{Address, B256, U256, keccak256, uint};

/// Precompiles on chain, libraries elsewhere.
pub trait Crypto {
    /// `None` if the hash could not be computed.
    fn sha256(&self, data: &[u8]) -> Option<B256>;

    /// Whether `hash ‖ r ‖ s ‖ x ‖ y` is a valid P-256 signature.
    fn p256_verify(&self, input: &[[u8; 32]; 5]) -> bool;

    /// The secp256k1 signer of `hash ‖ v ‖ r ‖ s`, if there is one.
    fn ecrecover(&self, input: &[[u8; 32]; 4]) -> Option<Address>;
}

const SECP256K1_HALF_ORDER: U256 =
    uint!(0x7fffffffffffffffffffffffffffffff5d576e7357a4501ddfe92f46681b20a0_U256);

/// A secp256k1 signature, not yet checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EcdsaSignature {
    r: [u8; 32],
    s: [u8; 32],
    v: u8,
}

impl EcdsaSignature {
    /// Reads the 65 bytes `r ‖ s ‖ v`.
    pub fn from_long(bytes: &[u8]) -> Option<Self> {
        match bytes.as_chunks::<32>() {
            (&[r, s], &[v]) => Some(Self { r, s, v }),
            _ => None,
        }
    }

    /// Reads the 64 bytes of ERC-2098, where the top bit of `s` is the parity.
    pub fn from_short(bytes: &[u8]) -> Option<Self> {
        let (&[r, mut s], []) = bytes.as_chunks::<32>() else { return None };
        let [top, ..] = &mut s;
        let v = 27 + (*top >> 7);
        *top &= 0x7f;
        Some(Self { r, s, v })
    }

    /// The 64 bytes of ERC-2098. Only a low-s signature survives this.
    pub fn to_short(self) -> [[u8; 32]; 2] {
        let mut s = self.s;
        let [top, ..] = &mut s;
        *top |= u8::from(self.v == 28) << 7;
        [self.r, s]
    }

    /// Who signed `digest`. A high `s` matches nobody, but costs the same as a low one.
    pub fn recover(&self, digest: B256, crypto: &impl Crypto) -> Option<Address> {
        let signer = crypto.ecrecover(&[digest.0, B256::with_last_byte(self.v).0, self.r, self.s]);
        let is_low = U256::from_be_bytes(self.s) <= SECP256K1_HALF_ORDER;
        signer.filter(|signer| is_low && !signer.is_zero())
    }
}

/// What `personal_sign` signs when it is given a 32-byte hash.
pub fn eip191(hash: B256) -> B256 {
    let mut message = [0; 60];
    let (prefix, body) = message.split_at_mut(28);
    prefix.copy_from_slice(b"\x19Ethereum Signed Message:\n32");
    body.copy_from_slice(hash.as_slice());
    keccak256(message)
}
