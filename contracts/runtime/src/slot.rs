use alloc::vec::Vec;

use alloy_primitives::{B256, U256, keccak256};
use stile_core::{code::IMPLEMENTATION_SLOT, packed::pack};

use crate::hostio;

/// One word of this contract's storage.
#[derive(Clone, Copy, Debug)]
pub struct Slot(pub B256);

impl Slot {
    /// The ERC-1967 slot. It is empty in a program's own storage, and set in every proxy's.
    pub const IMPLEMENTATION: Self = Self(IMPLEMENTATION_SLOT);

    /// The slot `count` places further on.
    pub const fn plus(self, count: usize) -> Self {
        let step = U256::from_limbs([count as u64, 0, 0, 0]);
        Self(B256::new(U256::from_be_bytes(self.0.0).wrapping_add(step).to_be_bytes()))
    }

    /// Where Solidity would keep `key` in a mapping at this slot.
    pub fn entry(self, key: B256) -> Self {
        Self(keccak256([key.0, self.0.0].as_flattened()))
    }

    /// Reads it.
    pub fn get(self) -> B256 {
        hostio::read(|out| hostio::storage_load_bytes32(&self.0, out))
    }

    /// Writes it.
    pub fn set(self, value: B256) {
        hostio::storage_cache_bytes32(&self.0, &value);
    }

    /// Reads `length` bytes from here on.
    pub fn get_bytes(self, length: usize) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(length.next_multiple_of(32));
        for place in 0..length.div_ceil(32) {
            bytes.extend_from_slice(self.plus(place).get().as_slice());
        }
        bytes.truncate(length);
        bytes
    }

    /// Writes `bytes` from here on. The caller keeps their length.
    pub fn set_bytes(self, bytes: &[u8]) {
        for (place, chunk) in bytes.chunks(32).enumerate() {
            self.plus(place).set(pack(&[chunk]));
        }
    }
}
