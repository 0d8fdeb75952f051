//! A passkey's proof in the compact form.

use alloc::{borrow::Cow, vec::Vec};

use alloy_primitives::{B256, keccak256};

use crate::{
    crypto::Crypto,
    packed::{Reader, write_sized, write_varint},
    webauthn::{Assertion, ClientData, MAX_ORIGINS, PasskeyKey},
};

const BEFORE_CHALLENGE: &[u8] = br#"{"type":"webauthn.get","challenge":""#;
const BEFORE_HOST: &[u8] = br#"","origin":"https://"#;
const AFTER_HOST: &[u8] = br#"","crossOrigin":false"#;

const VERBATIM: u8 = 0x01;
const UNPINNED: u8 = 0x02;

/// An assertion with its key: calldata is cheaper than storage, and the account checks the key
/// against a fingerprint. What the assertion or the chain already knows is left out.
///
/// | Bytes | Field |
/// |---|---|
/// | 1 | shape: bit 0 verbatim; bit 1 unpinned; bits 2–3 and 4–5, how many of the key's origins come before and after the one in use |
/// | 64, 64 | `x ‖ y`, `r ‖ s` |
/// | 32 each | the hashes of those other origins |
/// | | usual: `flags ‖ counter (4) ‖ length ‖ host ‖ where the rpId starts in it ‖ length ‖ further members` |
/// | | verbatim: `length ‖ authenticatorData ‖ length ‖ clientDataJSON` |
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PasskeyProof<'a> {
    point: &'a [[u8; 32]; 2],
    signature: &'a [[u8; 32]; 2],
    /// The key's origins before and after the one in use; `None` if it is not pinned.
    other_origins: Option<[&'a [[u8; 32]]; 2]>,
    signed: Signed<'a>,
}

/// The two byte strings that the authenticator signed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Signed<'a> {
    /// As browsers write them for an `https` page on the default port.
    Usual {
        flags_and_counter: &'a [u8; 5],
        host: &'a [u8],
        rp_id: &'a [u8],
        further: &'a [u8],
    },
    Verbatim {
        authenticator_data: &'a [u8],
        client_data_json: &'a [u8],
    },
}

impl<'a> PasskeyProof<'a> {
    /// The shortest proof for an assertion over the encoded `challenge`. One from an origin that the
    /// key does not list is packed all the same, for the account to refuse.
    pub fn new(
        key: &PasskeyKey<'a>,
        assertion: &Assertion<'a>,
        challenge: &str,
        crypto: &impl Crypto,
    ) -> Self {
        let origin = origin_hash(&ClientData::parse(assertion.client_data_json));
        let other_origins = key.pins.map(|pins| {
            let place = pins.origins.iter().position(|listed| *listed == origin).unwrap_or(0);
            [pins.origins.get(..place), pins.origins.get(place + 1..)]
                .map(Option::unwrap_or_default)
        });
        let &Assertion { authenticator_data, client_data_json, signature } = assertion;
        let signed = Signed::usual(assertion, challenge, crypto)
            .unwrap_or(Signed::Verbatim { authenticator_data, client_data_json });
        Self { point: key.point, signature, other_origins, signed }
    }

    /// `r` and `s`.
    pub(crate) fn signature(&self) -> &'a [[u8; 32]; 2] {
        self.signature
    }

    /// The authenticator data and the client data, had they been made for `challenge`.
    pub(crate) fn expand(&self, challenge: &str, crypto: &impl Crypto) -> [Cow<'a, [u8]>; 2] {
        match self.signed {
            Signed::Usual { flags_and_counter, host, rp_id, further } => {
                // Without its hash the data is wrong, and so is the signature over it.
                let rp_id_hash = crypto.sha256(rp_id).unwrap_or_default();
                let challenge = challenge.as_bytes();
                let json =
                    [BEFORE_CHALLENGE, challenge, BEFORE_HOST, host, AFTER_HOST, further, b"}"];
                [[rp_id_hash.as_slice(), flags_and_counter].concat().into(), json.concat().into()]
            }
            Signed::Verbatim { authenticator_data, client_data_json } => {
                [authenticator_data.into(), client_data_json.into()]
            }
        }
    }

    /// The key under which this assertion would be at home. It is the factor's key only if the
    /// relying party and the origin are the pinned ones.
    pub(crate) fn claimed_key(&self, authenticator_data: &[u8], data: &ClientData<'_>) -> Vec<u8> {
        let point = self.point.as_flattened();
        let Some([before, after]) = self.other_origins else { return point.to_vec() };
        let rp_id_hash = authenticator_data.first_chunk().unwrap_or(&[0; 32]);
        [
            point,
            rp_id_hash,
            before.as_flattened(),
            origin_hash(data).as_slice(),
            after.as_flattened(),
        ]
        .concat()
    }

    pub(super) fn read(reader: &mut Reader<'a>) -> Option<Self> {
        let shape = reader.byte()?;
        let (before, after) = (usize::from(shape >> 2 & 3), usize::from(shape >> 4));
        let is_pinned = shape & UNPINNED == 0;
        (before + after < if is_pinned { MAX_ORIGINS } else { 1 }).then_some(())?;

        let (point, rest) =
            reader.take(32 * (4 + before + after))?.as_chunks().0.split_first_chunk()?;
        let (signature, origins) = rest.split_first_chunk()?;
        let other_origins = is_pinned.then_some(origins.split_at_checked(before)?.into());
        let signed = if shape & VERBATIM == 0 {
            let (flags_and_counter, host) = (reader.array()?, reader.sized()?);
            let rp_id = host.get(reader.varint()? as usize..)?;
            Signed::Usual { flags_and_counter, host, rp_id, further: reader.sized()? }
        } else {
            Signed::Verbatim {
                authenticator_data: reader.sized()?,
                client_data_json: reader.sized()?,
            }
        };
        Some(Self { point, signature, other_origins, signed })
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let [before, after] = self.other_origins.unwrap_or_default();
        let layout = if matches!(self.signed, Signed::Verbatim { .. }) { VERBATIM } else { 0 };
        let pinning = if self.other_origins.is_none() { UNPINNED } else { 0 };
        out.push(layout | pinning | (before.len() << 2 | after.len() << 4) as u8);
        out.extend([self.point, self.signature, before, after].concat().as_flattened());
        match self.signed {
            Signed::Usual { flags_and_counter, host, rp_id, further } => {
                out.extend(flags_and_counter);
                write_sized(out, host);
                write_varint(out, host.len() - rp_id.len());
                write_sized(out, further);
            }
            Signed::Verbatim { authenticator_data, client_data_json } => {
                write_sized(out, authenticator_data);
                write_sized(out, client_data_json);
            }
        }
    }
}

impl<'a> Signed<'a> {
    fn usual(assertion: &Assertion<'a>, challenge: &str, crypto: &impl Crypto) -> Option<Self> {
        let (rp_id_hash, flags_and_counter) =
            assertion.authenticator_data.split_first_chunk::<32>()?;
        let prefix = [BEFORE_CHALLENGE, challenge.as_bytes(), BEFORE_HOST].concat();
        let rest = assertion.client_data_json.strip_prefix(prefix.as_slice())?;
        let (host, rest) = rest.split_at_checked(rest.iter().position(|&byte| byte == b'"')?)?;
        let further = rest.strip_prefix(AFTER_HOST)?.strip_suffix(b"}")?;
        let rp_id = (0..host.len())
            .filter_map(|start| host.get(start..))
            .find(|rp_id| crypto.sha256(rp_id).is_some_and(|hash| hash == *rp_id_hash))?;
        Some(Self::Usual {
            flags_and_counter: flags_and_counter.try_into().ok()?,
            host,
            rp_id,
            further,
        })
    }
}

fn origin_hash(client_data: &ClientData<'_>) -> B256 {
    keccak256(client_data.origin.text.as_deref().unwrap_or_default())
}
