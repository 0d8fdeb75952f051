//! EIP-712 under the account's domain, which keeps a signature to one account on one chain.

mod messages;

use alloc::vec::Vec;

use alloy_primitives::{Address, B256, U256, keccak256};

/// The domain's `name`.
pub const NAME: &str = "Stile";
/// The domain's `version`. It is that of the signed formats, not of the release.
pub const VERSION: &str = "1";

/// A message that is signed as typed data.
pub trait Typed {
    /// EIP-712's `hashStruct`.
    fn hash_struct(&self) -> B256;
}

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
        hash_struct(&[ty.as_bytes()], &self.fields())
    }

    /// What is signed to approve `message`.
    pub fn digest(&self, message: &impl Typed) -> B256 {
        digest(self.separator(), message.hash_struct())
    }
}

/// `hashStruct`, from the pieces of the encoded type and the encoded fields.
pub(crate) fn hash_struct(ty: &[&[u8]], fields: &[B256]) -> B256 {
    hash_words(&[&[keccak256(ty.concat())], fields].concat())
}

fn hash_words(words: &[B256]) -> B256 {
    let mut bytes = Vec::with_capacity(32 * words.len());
    words.iter().for_each(|word| bytes.extend_from_slice(word.as_slice()));
    keccak256(bytes)
}

pub(crate) fn digest(separator: B256, struct_hash: B256) -> B256 {
    keccak256([b"\x19\x01", separator.as_slice(), struct_hash.as_slice()].concat())
}
