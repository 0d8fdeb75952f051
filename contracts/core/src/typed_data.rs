//! The account's EIP-712 domain, which keeps a signature to one account on one chain.

use alloy_primitives::{Address, B256, U256, keccak256};
use alloy_sol_types::SolStruct;

/// The domain's `name`.
pub const NAME: &str = "Stile";
/// The domain's `version`. It is that of the signed formats, not of the release.
pub const VERSION: &str = "1";

/// One account on one chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Domain {
    /// The chain.
    pub chain_id: u64,
    /// The account.
    pub account: Address,
}

impl Domain {
    /// `name`, `version`, `chainId` and `verifyingContract`, encoded for hashing.
    pub(crate) fn fields(&self) -> [B256; 4] {
        [
            keccak256(NAME),
            keccak256(VERSION),
            U256::from(self.chain_id).into(),
            self.account.into_word(),
        ]
    }

    /// The domain separator.
    pub fn separator(&self) -> B256 {
        let ty =
            "EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)";
        hash_struct(ty.as_bytes(), &self.fields())
    }

    /// What is signed to approve `message`.
    pub fn digest(&self, message: &impl SolStruct) -> B256 {
        digest(self.separator(), message.eip712_hash_struct())
    }
}

/// `hashStruct`, for a type that is only known as text.
pub(crate) fn hash_struct(ty: &[u8], fields: &[B256]) -> B256 {
    let mut bytes = keccak256(ty).to_vec();
    fields.iter().for_each(|field| bytes.extend_from_slice(field.as_slice()));
    keccak256(bytes)
}

pub(crate) fn digest(separator: B256, struct_hash: B256) -> B256 {
    keccak256([b"\x19\x01", separator.as_slice(), struct_hash.as_slice()].concat())
}
