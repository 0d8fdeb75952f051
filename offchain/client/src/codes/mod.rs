//! Asking a provider's code service to enrol an identity, and to vouch for it.
//!
//! Each request gives something pending, which the code or the signature answers. A wrong answer
//! leaves it open for another.

mod endpoint;
mod error;
mod pending;
pub mod wire;

use std::mem;

use alloy_primitives::{Address, B256};
use serde::{Deserialize, Serialize};
use stile_core::{factor::ProviderKey, typed_data::Domain};
use stile_interface::{
    CachedValidator, Factor,
    IAuthProvider::{getDefaultValidatorCall, getMetadataCall, getValidatorCall},
};

use self::{
    endpoint::Endpoint,
    error::ensure,
    wire::{
        ApprovalRequest, AuthType, Challenge, EnrolmentRequest, Provider, ReplacementRequest,
        SignInRequest,
    },
};
pub use self::{
    error::CodeError,
    pending::{PendingApproval, PendingEnrolment, PendingReplacement, Vouched},
    wire::{Enrolment, IdType},
};
use crate::{
    Chain, Subject,
    account::{Credential, Stub},
    words,
};

/// How many of a provider's URLs are tried.
const MAX_URLS: usize = 4;
/// How many of a service's validators the provider is asked about.
const MAX_VALIDATORS: usize = 16;

/// A provider's code service, and the validators that it had when it was reached.
#[derive(Clone, Debug)]
pub struct CodeService {
    endpoint: Endpoint,
    provider: Provider,
    /// The one that it is asked to sign with.
    validator: Address,
}

impl CodeService {
    /// The first service in the metadata of `provider` that answers, and serves that provider.
    pub async fn discover(chain: &Chain, provider: Address) -> Result<Self, CodeError> {
        #[derive(Default, Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Metadata {
            rpc_urls: Vec<String>,
        }
        let metadata = chain.call(provider, &getMetadataCall {}).await?;
        let Metadata { rpc_urls } = serde_json::from_str(&metadata).unwrap_or_default();
        let mut failure = CodeError::NoService(provider);
        for url in rpc_urls.iter().take(MAX_URLS) {
            match Self::at(chain, provider, url).await {
                Ok(service) => return Ok(service),
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    /// The service of `provider` at `url`, which must be public and `https` unless on a dev chain.
    pub async fn at(chain: &Chain, provider: Address, url: &str) -> Result<Self, CodeError> {
        let endpoint = Endpoint::new(chain.id(), url)?;
        let mut told: Provider = endpoint.get("provider").await?;
        let is_the_one = (told.chain_id, told.provider) == (chain.id(), provider);
        ensure(is_the_one, "it serves another provider or another chain")?;
        // An account trusts its copy of the default validator for good.
        let default = chain.call(provider, &getDefaultValidatorCall {}).await?;
        ensure(told.default_validator == default, "its default validator is not the provider's")?;
        // It also trusts the validator that seeds its cache, until that is evicted.
        for from in mem::take(&mut told.validators).into_iter().take(MAX_VALIDATORS) {
            if !from.is_zero() && chain.call(provider, &getValidatorCall { from }).await? == from {
                told.validators.push(from);
            }
        }
        let validator = *told.validators.first().ok_or(CodeError::NoValidator)?;
        Ok(Self { endpoint, provider: told, validator })
    }

    /// What it said of itself, less the validators that the provider does not confirm.
    pub fn provider(&self) -> &Provider {
        &self.provider
    }

    /// Has it sign with another of its validators, such as one that an account has cached.
    pub fn signing_with(self, validator: Address) -> Self {
        Self { validator, ..self }
    }

    /// The factor that `enrolment` approves as.
    pub fn factor(&self, enrolment: &Enrolment) -> Factor {
        self.key(enrolment).factor()
    }

    /// What a new account's cache is seeded with, so that its first operation can be vouched for.
    pub fn cached_validator(&self) -> CachedValidator {
        CachedValidator { provider: self.provider.provider, validator: self.validator }
    }

    /// Stands in for the voucher, while the validator is cached and an operation is built.
    pub fn stub(&self, enrolment: &Enrolment) -> Stub {
        Stub(Credential::Provider { key: self.key(enrolment), validator: self.validator })
    }

    /// Starts a new enrolment. `key` is the address that will sign, for [`IdType::Key`].
    pub async fn enrol(
        &self,
        id_type: IdType,
        identity: &str,
        key: Option<Address>,
    ) -> Result<PendingEnrolment, CodeError> {
        let request = EnrolmentRequest { id_type, identity: identity.to_owned(), key };
        let challenge = self.start("enrolments", &request).await?;
        Ok(PendingEnrolment { challenge, endpoint: self.endpoint.clone(), name: None })
    }

    /// Starts to get back the enrolment whose `name` is in an account's factor.
    pub async fn sign_in(
        &self,
        id_type: IdType,
        identity: &str,
        name: B256,
    ) -> Result<PendingEnrolment, CodeError> {
        let request = SignInRequest { id_type, identity: identity.to_owned(), name };
        let challenge = self.start("sign-ins", &request).await?;
        Ok(PendingEnrolment { challenge, endpoint: self.endpoint.clone(), name: Some(name) })
    }

    /// Starts the approval of `subject` for `account`.
    pub async fn approve(
        &self,
        enrolment: &Enrolment,
        account: Address,
        subject: &Subject,
    ) -> Result<PendingApproval, CodeError> {
        let domain = Domain { chain_id: self.provider.chain_id, account };
        let request = ApprovalRequest {
            id_type: enrolment.id_type,
            identity: enrolment.identity.clone(),
            salt: enrolment.salt,
            chain_id: domain.chain_id,
            account,
            subject: subject.to_json(),
            validator: Some(self.validator),
        };
        let challenge = self.start("approvals", &request).await?;
        let hash = subject.message(&domain).hash;
        ensure(challenge.hash == Some(hash), "it would sign another hash")?;
        let (endpoint, key, validator) =
            (self.endpoint.clone(), self.key(enrolment), self.validator);
        Ok(PendingApproval { challenge, endpoint, domain, hash, key, validator })
    }

    /// Starts to replace a TOTP secret, or a key by `key`. The factor stays the same.
    pub async fn replace(
        &self,
        enrolment: &Enrolment,
        key: Option<Address>,
    ) -> Result<PendingReplacement, CodeError> {
        let Enrolment { id_type, identity, salt, .. } = enrolment.clone();
        let request = ReplacementRequest { id_type, identity, salt, key };
        let challenge = self.start("replacements", &request).await?;
        Ok(PendingReplacement { challenge, endpoint: self.endpoint.clone() })
    }

    async fn start(&self, route: &str, request: &impl Serialize) -> Result<Challenge, CodeError> {
        let challenge: Challenge = self.endpoint.post(route, request).await?;
        let expected = (challenge.auth_type == AuthType::Signature)
            .then(|| wire::heading(self.provider.provider, self.provider.chain_id));
        let heading = challenge.message.as_deref().and_then(|message| message.lines().next());
        ensure(heading == expected.as_deref(), "the message to sign does not name its provider")?;
        let message = challenge.message.iter().flat_map(|message| message.split('\n'));
        let uri = challenge.otpauth_uri.as_deref();
        let is_totp = uri.is_none_or(|uri| uri.starts_with("otpauth://totp/"));
        ensure(is_totp, "its secret is not for an authenticator app")?;
        let lines = challenge.description.iter().map(String::as_str).chain(message).chain(uri);
        ensure(lines.flat_map(str::chars).all(words::is_visible), "its words are not plain text")?;
        Ok(challenge)
    }

    fn key(&self, enrolment: &Enrolment) -> ProviderKey {
        let Provider { provider, default_validator, .. } = self.provider;
        ProviderKey { provider, default_validator, name: enrolment.name }
    }
}
