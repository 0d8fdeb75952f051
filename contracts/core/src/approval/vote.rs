//! Checking one proof, by its kind.

use alloy_primitives::Address;
use stile_interface::ProofErrors::{InvalidFlags, InvalidOrigin, InvalidSignature};

use super::{Message, Roster, Verifier, not_found};
use crate::{
    Result,
    crypto::{Crypto, EcdsaSignature},
    ensure,
    factor::{Kind, ProviderKey, Record, fingerprint, split_contract},
    signature::{
        Evidence, PasskeyProof, Proof, ProviderProof, abi_form::IndexedAssertion, malformed,
    },
    time::Window,
    webauthn::{self, Assertion, ClientData, PasskeyKey},
};

/// What a proof shows: that the holder of some key approves. Whether that is the key of factor `id`
/// is for [`Vote::check_against`] to say.
#[derive(Clone, Copy, Debug)]
pub struct Vote {
    pub id: u32,
    pub kind: Kind,
    pub fingerprint: Address,
    /// False only for a passkey that did not verify its user.
    pub is_user_verified: bool,
    pub window: Window,
    /// The provider that vouched.
    provider: Option<Address>,
    /// The address that signed, as a factor or as a validator.
    signer: Option<Address>,
    /// The start of a passkey's `x`, to tell a wrong origin from a wrong key.
    point_hint: [u8; 8],
}

/// A vote, if the proof got as far as naming a key, and whether the proof is right for that key.
type Cast = (Option<Vote>, Result);

impl Vote {
    fn new(id: u32, kind: Kind, fingerprint: Address) -> Self {
        Self {
            id,
            kind,
            fingerprint,
            is_user_verified: true,
            window: Window::ALWAYS,
            provider: None,
            signer: None,
            point_hint: [0; 8],
        }
    }

    /// Checks a proof. Fails only if it is malformed.
    pub fn cast(
        proof: &Proof<'_>,
        message: &Message,
        roster: &dyn Roster,
        verifier: &impl Verifier,
    ) -> Result<Cast> {
        Ok(match &proof.evidence {
            Evidence::Passkey(passkey) => Self::by_passkey(proof.id, passkey, message, verifier),
            Evidence::Ecdsa(signature) => Self::by_address(proof.id, signature, message, verifier),
            _ => match roster.record(proof.id) {
                Some(record) => Self::by_stored_key(proof, &record, message, roster, verifier)?,
                None => (None, Err(not_found(proof.id))),
            },
        })
    }

    fn by_passkey(
        id: u32,
        proof: &PasskeyProof<'_>,
        message: &Message,
        crypto: &impl Crypto,
    ) -> Cast {
        let challenge = webauthn::encode_challenge(message.hash.as_slice());
        let [authenticator_data, client_data_json] = &proof.expand(&challenge, crypto);
        let assertion =
            Assertion { authenticator_data, client_data_json, signature: proof.signature() };
        let client_data = ClientData::parse(client_data_json);
        let key = proof.claimed_key(authenticator_data, &client_data);
        let verdict = PasskeyKey::parse(&key).map_or_else(
            || require_signed(false),
            |key| webauthn::verify(&key, &challenge, &assertion, &client_data, false, crypto),
        );
        let vote = Self {
            is_user_verified: assertion.is_user_verified(),
            point_hint: key.first_chunk().copied().unwrap_or_default(),
            ..Self::new(id, Kind::Passkey, fingerprint(Kind::Passkey, &key))
        };
        (Some(vote), verdict)
    }

    fn by_address(
        id: u32,
        signature: &EcdsaSignature,
        message: &Message,
        crypto: &impl Crypto,
    ) -> Cast {
        let signer = signature.recover(message.ecdsa_digest(), crypto);
        let vote = Self { signer, ..Self::new(id, Kind::Ecdsa, signer.unwrap_or_default()) };
        (Some(vote), require_signed(signer.is_some()))
    }

    /// For the proofs that do not carry their key.
    fn by_stored_key(
        proof: &Proof<'_>,
        record: &Record,
        message: &Message,
        roster: &dyn Roster,
        verifier: &impl Verifier,
    ) -> Result<Cast> {
        let key = &roster.key(proof.id, record);
        let mut vote = Self::new(proof.id, record.kind, record.fingerprint);
        let verdict = match (record.kind, &proof.evidence) {
            (Kind::Passkey, Evidence::Untyped(data)) => {
                let indexed = IndexedAssertion::parse(data)?;
                vote.is_user_verified = indexed.assertion.is_user_verified();
                PasskeyKey::parse(key).map_or_else(
                    || require_signed(false),
                    |key| indexed.verify(&key, message.hash.as_slice(), false, verifier),
                )
            }
            (Kind::Ecdsa, Evidence::Untyped(data)) => {
                let signature = EcdsaSignature::from_long(data).ok_or_else(|| malformed(data))?;
                return Ok(Self::by_address(proof.id, &signature, message, verifier));
            }
            (Kind::Provider, evidence) => match (ProviderKey::parse(key), evidence.voucher()?) {
                (Some(key), Some(voucher)) => {
                    vote.provider = Some(key.provider);
                    vote.signer = Some(voucher.signer);
                    vote.window.until = voucher.expiry;
                    verifier.check_voucher(&key, message.hash, &voucher)
                }
                _ => require_signed(false),
            },
            (Kind::Contract, Evidence::Contract(data) | Evidence::Untyped(data)) => {
                require_signed(split_contract(key).is_some_and(|(validator, key)| {
                    verifier.ask_validator(validator, key, message.hash, data)
                }))
            }
            _ => require_signed(false),
        };
        Ok((Some(vote), verdict))
    }

    /// Fails unless this is a vote by the factor that `record` describes, on its terms.
    pub fn check_against(&self, record: &Record, roster: &dyn Roster) -> Result {
        require_signed(self.kind == record.kind)?;
        if self.fingerprint != record.fingerprint {
            // The right passkey under other pins was used somewhere else.
            let is_misplaced = self.kind == Kind::Passkey
                && roster.key(self.id, record).starts_with(&self.point_hint);
            return Err(if is_misplaced {
                InvalidOrigin {}.into()
            } else {
                InvalidSignature {}.into()
            });
        }
        ensure!(self.is_user_verified || record.waives_user_verification, InvalidFlags {});
        Ok(())
    }

    /// A provider or an address that stands behind both votes.
    pub fn shared_party(&self, other: &Self) -> Option<Address> {
        let shared = |mine: Option<Address>, theirs| mine.filter(|_| mine == theirs);
        shared(self.provider, other.provider).or(shared(self.signer, other.signer))
    }
}

impl Evidence<'_> {
    /// This as the proof of a provider factor, or `None` if it is another kind's.
    pub fn voucher(&self) -> Result<Option<ProviderProof>> {
        match *self {
            Self::Provider(proof) => Ok(Some(proof)),
            Self::Untyped(data) => {
                ProviderProof::parse(data).map(Some).ok_or_else(|| malformed(data))
            }
            _ => Ok(None),
        }
    }
}

fn require_signed(is_signed: bool) -> Result {
    ensure!(is_signed, InvalidSignature {});
    Ok(())
}
