//! The ABI form: `abi.encode(uint8 ownerIndex, bytes signatureData)`. Only the bytes that
//! `abi.encode` itself gives are taken.

use super::{Evidence, Proof, malformed};
use crate::{
    Result,
    calldata::Tuple,
    crypto::Crypto,
    webauthn::{self, Assertion, ClientData, PasskeyKey},
};

/// Walks the dynamic fields of a tuple, which must follow its head and each other with no gap.
struct Tail<'a> {
    tuple: Tuple<'a>,
    end: usize,
}

impl<'a> Tail<'a> {
    fn new(tuple: Tuple<'a>, fields: usize) -> Self {
        Self { tuple, end: 32 * fields }
    }

    fn bytes(&mut self, index: usize) -> Option<&'a [u8]> {
        (self.tuple.size(index)? == self.end).then_some(())?;
        let bytes = self.tuple.bytes(index)?;
        let used = self.end + 32 + bytes.len();
        self.end = used.next_multiple_of(32);
        self.tuple.0.get(used..self.end)?.iter().all(|&byte| byte == 0).then_some(bytes)
    }

    fn finish<T>(self, value: T) -> Option<T> {
        (self.end == self.tuple.0.len()).then_some(value)
    }
}

pub(super) fn read_owner(bytes: &[u8]) -> Option<Proof<'_>> {
    let id = u8::try_from(Tuple(bytes).size(0)?).ok()?;
    let mut tail = Tail::new(Tuple(bytes), 2);
    let evidence = Evidence::Untyped(tail.bytes(1)?);
    tail.finish(Proof { id: id.into(), evidence })
}

/// A passkey's `signatureData`: `(bytes authenticatorData, bytes clientDataJSON, uint256
/// challengeIndex, uint256 typeIndex, uint256 r, uint256 s)`, as six values or as one struct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IndexedAssertion<'a> {
    /// The assertion.
    pub assertion: Assertion<'a>,
    /// `None` for a number too large to be an offset.
    challenge_index: Option<usize>,
    type_index: Option<usize>,
}

impl<'a> IndexedAssertion<'a> {
    /// Fails with `MalformedSignature`.
    pub fn parse(data: &'a [u8]) -> Result<Self> {
        Self::read(Tuple(data)).ok_or_else(|| malformed(data))
    }

    fn read(outer: Tuple<'a>) -> Option<Self> {
        // A struct starts with its own offset, which is less than that of the first of six values.
        let fields = if outer.size(0)? == 32 { outer.tuple(0)? } else { outer };
        let mut tail = Tail::new(fields, 6);
        let assertion = Assertion {
            authenticator_data: tail.bytes(0)?,
            client_data_json: tail.bytes(1)?,
            signature: fields.0.as_chunks().0.get(4..)?.first_chunk()?,
        };
        tail.finish(Self { assertion, challenge_index: fields.size(2), type_index: fields.size(3) })
    }

    /// As [`webauthn::verify`]. The indexes must point at the members that the parser found.
    pub fn verify(
        &self,
        key: &PasskeyKey<'_>,
        challenge: &[u8],
        require_user_verification: bool,
        crypto: &impl Crypto,
    ) -> Result {
        let mut client_data = ClientData::parse(self.assertion.client_data_json);
        let found = (client_data.challenge.offset, client_data.kind.offset);
        if found != (self.challenge_index, self.type_index) {
            client_data.challenge.text = None;
        }
        let challenge = webauthn::encode_challenge(challenge);
        webauthn::verify(
            key,
            &challenge,
            &self.assertion,
            &client_data,
            require_user_verification,
            crypto,
        )
    }
}
