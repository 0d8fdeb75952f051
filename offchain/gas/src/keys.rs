//! Seeded keys and addresses. None has a zero byte, which would make calldata cheaper by chance.

use alloy_primitives::{Address, B256, keccak256};
use stile_client::account::{EcdsaKey, SoftwarePasskey};

/// An endless supply that follows from one seed.
pub struct Keys(B256);

impl Keys {
    pub fn new(seed: &str) -> Self {
        Self(keccak256(seed))
    }

    pub fn word(&mut self) -> B256 {
        self.draw(|seed| seed, |word| has_no_zero(word))
    }

    pub fn address(&mut self) -> Address {
        Address::from_word(self.word())
    }

    /// Pinned to [`SoftwarePasskey::RP_ID`] and [`SoftwarePasskey::ORIGIN`].
    pub fn passkey(&mut self) -> SoftwarePasskey {
        self.draw(SoftwarePasskey::from_seed, |passkey| has_no_zero(point(passkey).concat()))
    }

    pub fn ecdsa(&mut self) -> EcdsaKey {
        self.draw(EcdsaKey::from_seed, |key| has_no_zero(key.address()))
    }

    fn draw<T>(&mut self, make: impl Fn(B256) -> T, is_fit: impl Fn(&T) -> bool) -> T {
        loop {
            self.0 = keccak256(self.0);
            let drawn = make(self.0);
            if is_fit(&drawn) {
                return drawn;
            }
        }
    }
}

/// The `x` and `y` of its public key.
pub fn point(passkey: &SoftwarePasskey) -> [B256; 2] {
    let key = passkey.key();
    [B256::from_slice(&key[..32]), B256::from_slice(&key[32..64])]
}

pub fn has_no_zero(bytes: impl AsRef<[u8]>) -> bool {
    !bytes.as_ref().contains(&0)
}
