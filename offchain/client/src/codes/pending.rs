//! Challenges that wait for their answer, and the checks of what the answer brings.

use alloy_primitives::{Address, B256};
use stile_core::{
    approval::Message, crypto::EcdsaSignature, factor::ProviderKey, signature::ProviderProof,
    time::NEVER, typed_data::Domain,
};
use stile_interface::Voucher;

use super::{
    CodeError, Endpoint, ensure,
    wire::{Answer, Approval, Challenge, Enrolment},
};
use crate::{
    Error,
    account::{Approver, Credential, NativeCrypto, Proof, provider},
};

/// An enrolment or a sign-in that waits for its answer.
pub struct PendingEnrolment {
    /// What the service asks for.
    pub challenge: Challenge,
    pub(super) endpoint: Endpoint,
    /// The one that a sign-in is for.
    pub(super) name: Option<B256>,
}

/// A replacement that waits for its answers.
pub struct PendingReplacement {
    /// What the service asks for.
    pub challenge: Challenge,
    pub(super) endpoint: Endpoint,
}

/// An approval that waits for its answer.
pub struct PendingApproval {
    /// What the service asks for.
    pub challenge: Challenge,
    pub(super) endpoint: Endpoint,
    pub(super) domain: Domain,
    pub(super) hash: B256,
    pub(super) key: ProviderKey,
    pub(super) validator: Address,
}

/// A validator's voucher. As an [`Approver`], it approves the one message that it was given for.
#[derive(Clone)]
pub struct Vouched {
    domain: Domain,
    hash: B256,
    key: ProviderKey,
    proof: ProviderProof,
}

impl PendingEnrolment {
    /// Gives the code or the signature.
    pub async fn answer(&self, credentials: &str) -> Result<Enrolment, CodeError> {
        let answer = answer(&self.challenge, credentials, None);
        let enrolment: Enrolment = self.endpoint.post("answers", &answer).await?;
        let name = provider::name(&enrolment.identity, enrolment.salt);
        ensure(enrolment.name == name, "the name is not that of the identity and the salt")?;
        ensure(self.name.is_none_or(|asked| asked == name), "it gave another enrolment")?;
        Ok(enrolment)
    }
}

impl PendingReplacement {
    /// Gives a code or a signature by the `old` secret, and one by the `new`.
    pub async fn answer(&self, old: &str, new: &str) -> Result<(), CodeError> {
        let answer = answer(&self.challenge, old, Some(new));
        self.endpoint.post::<Enrolment>("answers", &answer).await.map(drop)
    }
}

impl PendingApproval {
    /// Gives the code or the signature.
    pub async fn answer(&self, credentials: &str) -> Result<Vouched, CodeError> {
        let Self { domain, hash, key, validator, .. } = *self;
        let answer = answer(&self.challenge, credentials, None);
        let Approval { expiry, signature, .. } = self.endpoint.post("answers", &answer).await?;
        let digest =
            domain.digest(&Voucher { provider: key.provider, name: key.name, hash, expiry });
        let signature = EcdsaSignature::from_long(&signature)
            .filter(|it| expiry <= NEVER && it.recover(digest, &NativeCrypto) == Some(validator))
            .ok_or(CodeError::Untrue("its voucher is not the validator's, for what was asked"))?;
        let proof = ProviderProof { signer: validator, expiry, signature };
        Ok(Vouched { domain, hash, key, proof })
    }
}

impl Approver for Vouched {
    fn credential(&self) -> Credential {
        Credential::Provider { key: self.key, validator: self.proof.signer }
    }

    fn prove(&self, domain: &Domain, message: &Message) -> crate::Result<Proof> {
        match (*domain, message.hash) == (self.domain, self.hash) {
            true => Ok(Proof::Provider(self.proof)),
            false => Err(Error::CannotJoin("the voucher is for another message")),
        }
    }
}

fn answer(challenge: &Challenge, credentials: &str, new: Option<&str>) -> Answer {
    Answer {
        request_id: challenge.request_id,
        credentials: credentials.to_owned(),
        new_credentials: new.map(str::to_owned),
    }
}
