//! ERC-7739: an app's hash is nested under the account's domain before it is signed, so that one
//! key's signature does not hold for every account that has that key.

use alloc::vec::Vec;

use alloy_primitives::B256;

use crate::typed_data::{Domain, digest, hash_struct};

/// With an empty signature, this hash asks whether an account follows ERC-7739.
pub const SUPPORT_PROBE: B256 =
    alloy_primitives::b256!("7739773977397739773977397739773977397739773977397739773977397739");

/// What the factors sign for `hash`, and the part of `signature` that is theirs.
pub fn unwrap<'a>(domain: &Domain, hash: B256, signature: &'a [u8]) -> (B256, &'a [u8]) {
    TypedData::split(signature)
        .filter(|(_, typed)| typed.app_hash() == hash)
        .and_then(|(inner, typed)| Some((typed.digest(domain)?, inner)))
        .unwrap_or_else(|| (personal_digest(domain, hash), signature))
}

/// What the factors sign for a hash that is not typed data: usually an EIP-191 message's.
pub fn personal_digest(domain: &Domain, hash: B256) -> B256 {
    digest(domain.separator(), hash_struct(&[b"PersonalSign(bytes prefixed)"], &[hash]))
}

/// An app's typed data. It follows the signature as
/// `separator ‖ contents ‖ description ‖ the description's length (2)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TypedData<'a> {
    /// The app's domain separator.
    pub separator: B256,
    /// The message's `hashStruct`.
    pub contents: B256,
    /// Its encoded types in alphabetical order, then its own type's name unless that comes first.
    pub description: &'a [u8],
}

impl<'a> TypedData<'a> {
    fn split(signature: &'a [u8]) -> Option<(&'a [u8], Self)> {
        let (rest, &length) = signature.split_last_chunk()?;
        let start = rest.len().checked_sub(u16::from_be_bytes(length).into())?;
        let (rest, description) = rest.split_at_checked(start)?;
        let (rest, contents) = rest.split_last_chunk()?;
        let (inner, separator) = rest.split_last_chunk()?;
        Some((inner, Self { separator: separator.into(), contents: contents.into(), description }))
    }

    /// `signature` with this appended; `None` if the description is too long.
    pub fn wrap(&self, signature: &[u8]) -> Option<Vec<u8>> {
        let length = u16::try_from(self.description.len()).ok()?.to_be_bytes();
        let (separator, contents) = (self.separator.as_slice(), self.contents.as_slice());
        Some([signature, separator, contents, self.description, &length].concat())
    }

    /// The hash that the app passes to `isValidSignature`.
    pub fn app_hash(&self) -> B256 {
        digest(self.separator, self.contents)
    }

    /// What the factors sign; `None` if the type's name could break out of its place.
    pub fn digest(&self, domain: &Domain) -> Option<B256> {
        let (name, types) = self.name_and_types()?;
        let is_sound = !name.first()?.is_ascii_lowercase()
            && !name.iter().any(|byte| b", ()\0".contains(byte));
        let fields: &[u8] =
            b" contents,string name,string version,uint256 chainId,address verifyingContract,bytes32 salt)";
        let ty = [b"TypedDataSign(", name, fields, types];
        let [name, version, chain_id, account] = domain.fields();
        let values = [self.contents, name, version, chain_id, account, B256::ZERO];
        is_sound.then(|| digest(self.separator, hash_struct(&ty, &values)))
    }

    fn name_and_types(&self) -> Option<(&'a [u8], &'a [u8])> {
        let end = self.description.iter().rposition(|&byte| byte == b')')? + 1;
        match self.description.split_at_checked(end)? {
            (types, []) => {
                Some((types.get(..types.iter().position(|&byte| byte == b'(')?)?, types))
            }
            (types, name) => Some((name, types)),
        }
    }
}
