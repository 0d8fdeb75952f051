//! Seeded randomness, and the ways in which tests damage their input.

use alloy_primitives::{Address, B256, U256, keccak256};

/// Gives the same row of values for the same seed.
pub struct Dice(B256);

impl Dice {
    /// Dice that follow from `seed`.
    pub fn new(seed: impl AsRef<[u8]>) -> Self {
        Self(keccak256(seed))
    }

    /// Any word.
    pub fn word(&mut self) -> B256 {
        self.0 = keccak256(self.0);
        self.0
    }

    /// Any address.
    pub fn address(&mut self) -> Address {
        Address::from_word(self.word())
    }

    /// Any number.
    pub fn number(&mut self) -> u64 {
        U256::from_be_bytes(self.word().0).wrapping_to()
    }

    /// A number from 0 up to, but not including, `limit`.
    pub fn below(&mut self, limit: usize) -> usize {
        self.number() as usize % limit
    }

    /// One of `items`.
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// So many bytes.
    pub fn bytes(&mut self, length: usize) -> Vec<u8> {
        (0..length.div_ceil(32)).flat_map(|_| self.word().0).take(length).collect()
    }

    /// Fewer than 70 bytes, so that they end anywhere in a word.
    pub fn some_bytes(&mut self) -> Vec<u8> {
        let length = self.below(70);
        self.bytes(length)
    }

    /// Up to three items.
    pub fn some<T>(&mut self, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.below(4)).map(|_| item(self)).collect()
    }

    /// `bytes` with one bit flipped.
    pub fn flip(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut flipped = bytes.to_vec();
        flipped[self.below(bytes.len())] ^= 1 << self.below(8);
        flipped
    }

    /// `encoded` with one word replaced by a number that is awkward as an offset or a length.
    pub fn garble(&mut self, encoded: &[u8]) -> Vec<u8> {
        let value = match self.below(4) {
            0 => U256::from(32 * self.below(encoded.len() / 32 + 2)),
            1 => U256::from(self.below(encoded.len() + 2)),
            2 => (U256::ONE << self.pick(&[8, 16, 20, 24, 31, 32, 64, 255])) - U256::ONE,
            _ => self.word().into(),
        };
        with_word(encoded, self.below(encoded.len() / 32), value)
    }
}

/// `encoded` with `value` as its word at `index`.
pub fn with_word(encoded: &[u8], index: usize, value: U256) -> Vec<u8> {
    let mut changed = encoded.to_vec();
    changed[32 * index..][..32].copy_from_slice(&value.to_be_bytes::<32>());
    changed
}
