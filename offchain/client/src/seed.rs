//! Words and keys that follow from a seed.

use std::iter;

use alloy_primitives::{B256, keccak256};

/// An endless row of words that follows from `seed`.
pub fn hash_chain(seed: &[u8]) -> impl Iterator<Item = B256> + use<> {
    iter::successors(Some(keccak256(seed)), |word| Some(keccak256(word)))
}

/// The first key that `seed` gives: a few words are not below a curve's order.
pub fn derive_key<K, E>(seed: &[u8], parse: impl Fn(&[u8]) -> Result<K, E>) -> K {
    hash_chain(seed).find_map(|word| parse(word.as_slice()).ok()).expect("the row is endless")
}
