//! What a passkey answers.

use alloy_primitives::U256;
use stile_core::webauthn::{self, ClientData, Member, encode_challenge, flags};

use crate::seed::hash_chain;

alloy_sol_types::sol! {
    /// A passkey's `signatureData`: `abi_encode_params` gives the six values, and `abi_encode` the
    /// struct. Each index is the offset of a member's opening quote.
    #[allow(missing_docs, reason = "the fields are WebAuthn's")]
    #[derive(Debug, PartialEq, Eq)]
    struct AbiAssertion {
        bytes authenticatorData;
        bytes clientDataJSON;
        uint256 challengeIndex;
        uint256 typeIndex;
        uint256 r;
        uint256 s;
    }
}

/// A WebAuthn assertion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assertion {
    /// `rpIdHash (32) ‖ flags (1) ‖ counter (4)`, then any extensions.
    pub authenticator_data: Vec<u8>,
    /// As signed, byte for byte.
    pub client_data_json: Vec<u8>,
    /// `r` and `s`.
    pub signature: [[u8; 32]; 2],
}

impl Assertion {
    /// Its ABI form. A member that the client data lacks gets index 0.
    pub fn to_abi(&self) -> AbiAssertion {
        let client_data = ClientData::parse(&self.client_data_json);
        let index = |member: &Member<'_>| U256::from(member.offset.unwrap_or_default());
        let [r, s] = self.signature.map(U256::from_be_bytes);
        AbiAssertion {
            authenticatorData: self.authenticator_data.clone().into(),
            clientDataJSON: self.client_data_json.clone().into(),
            challengeIndex: index(&client_data.challenge),
            typeIndex: index(&client_data.kind),
            r,
            s,
        }
    }

    /// The form that `stile_core::webauthn` checks.
    pub(crate) fn borrowed(&self) -> webauthn::Assertion<'_> {
        webauthn::Assertion {
            authenticator_data: &self.authenticator_data,
            client_data_json: &self.client_data_json,
            signature: &self.signature,
        }
    }

    /// One that costs more than any with up to `max_client_data` bytes of client data. It takes the
    /// verbatim layout, has escapes to undo and a high `s`, and its filler does not compress.
    pub(super) fn stub(max_client_data: usize) -> Self {
        /// Parsing these costs more than the one hash that the usual layout adds.
        const SPARE_BYTES: usize = 96;
        const END: &[u8] = br#"","crossOrigin":false}"#;

        let mut filler = hash_chain(b"stub").map(|word| encode_challenge(word.as_slice()));
        let challenge = filler.next().unwrap_or_default();
        let mut json =
            format!(r#"{{"type":"webauthn.get","challenge":"{challenge}","origin":"https:\/\/"#)
                .into_bytes();
        let missing = (max_client_data + SPARE_BYTES).saturating_sub(json.len() + END.len());
        json.extend(filler.flat_map(String::into_bytes).take(missing));
        json.extend(END);

        let mut noise = hash_chain(b"stub signature").map(|word| word.0.map(|byte| byte.max(1)));
        let mut scalar = || {
            let mut word = noise.next().unwrap_or_default();
            word[0] = 0xaa;
            word
        };
        let flags = flags::USER_PRESENT | flags::USER_VERIFIED;
        Self {
            authenticator_data: [&scalar()[..], &[flags], &scalar()[..4]].concat(),
            client_data_json: json,
            signature: [scalar(), scalar()],
        }
    }
}
