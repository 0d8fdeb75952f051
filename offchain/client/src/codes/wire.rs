//! The bodies that a code service takes and gives.

use std::fmt;

use alloy_primitives::{Address, B128, B256, Bytes};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// The kind of an identity, which settles how it is proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum IdType {
    /// An email address, by a code that is sent to it.
    Email,
    /// A phone number, by a code that is sent to it.
    Phone,
    /// A label, by the codes of an authenticator app.
    Totp,
    /// A label, by a key's signature.
    Key,
}

impl IdType {
    /// Every kind.
    pub const ALL: [Self; 4] = [Self::Email, Self::Phone, Self::Totp, Self::Key];

    /// Whether its codes are sent to it. Otherwise it has a secret of its own.
    pub fn is_sent_to(self) -> bool {
        matches!(self, Self::Email | Self::Phone)
    }
}

impl fmt::Display for IdType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// What answers a challenge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum AuthType {
    /// Six digits.
    Otp,
    /// The EIP-191 signature of [`Challenge::message`], in hex.
    Signature,
}

/// The reply of `GET /v1/provider`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Provider {
    /// The chain that the service signs for.
    pub chain_id: u64,
    /// The provider's contract.
    pub provider: Address,
    /// Its default validator, or zero.
    pub default_validator: Address,
    /// The service's keys that the provider accepts now, preferred first.
    pub validators: Vec<Address>,
    /// The kinds that it is set up for.
    pub id_types: Vec<IdType>,
}

/// The body of `POST /v1/enrolments`.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct EnrolmentRequest {
    /// The identity's kind.
    pub id_type: IdType,
    /// The identity, in any spelling.
    pub identity: String,
    /// The key's address, for [`IdType::Key`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub key: Option<Address>,
}

/// The body of `POST /v1/sign-ins`.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SignInRequest {
    /// The identity's kind.
    pub id_type: IdType,
    /// The identity, in any spelling.
    pub identity: String,
    /// The name in the account's factor.
    pub name: B256,
}

/// The body of `POST /v1/approvals`.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ApprovalRequest {
    /// The identity's kind.
    pub id_type: IdType,
    /// The identity, in any spelling.
    pub identity: String,
    /// The enrolment's salt.
    pub salt: B256,
    /// The account's chain.
    pub chain_id: u64,
    /// The account.
    pub account: Address,
    /// A [`Subject`](crate::Subject).
    pub subject: Value,
    /// Who is to sign, if not the preferred validator.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub validator: Option<Address>,
}

/// The body of `POST /v1/replacements`.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ReplacementRequest {
    /// [`IdType::Totp`] or [`IdType::Key`].
    pub id_type: IdType,
    /// The identity, in any spelling.
    pub identity: String,
    /// The enrolment's salt.
    pub salt: B256,
    /// The new key's address, for [`IdType::Key`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub key: Option<Address>,
}

/// The reply to each of the four requests, whether or not the identity is enrolled.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Challenge {
    /// What the answer quotes.
    pub request_id: B128,
    /// What answers it.
    pub auth_type: AuthType,
    /// The first second in which it cannot be answered.
    pub expires_at: u64,
    /// What the answer approves, line by line.
    pub description: Vec<String>,
    /// A new TOTP secret, for an authenticator app.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub otpauth_uri: Option<String>,
    /// What a key signs. It begins with [`heading`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// The subject's hash, for an approval.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hash: Option<B256>,
}

/// The body of `POST /v1/answers`.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Answer {
    /// The challenge's.
    pub request_id: B128,
    /// The code or the signature. In a replacement, the old secret's.
    pub credentials: String,
    /// In a replacement, the new secret's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub new_credentials: Option<String>,
}

/// An identity that a service vouches for. Keep it private: its salt is what asks for codes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Enrolment {
    /// The identity's kind.
    pub id_type: IdType,
    /// The identity, as the service spells it.
    pub identity: String,
    /// What hides it.
    pub salt: B256,
    /// `keccak256(salt ‖ identity)`, which goes in the factor.
    pub name: B256,
}

/// The reply to the right answer to an approval: a signed voucher.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Approval {
    /// Who signed.
    pub validator: Address,
    /// The last second in which it counts.
    pub expiry: u64,
    /// `r ‖ s ‖ v`.
    pub signature: Bytes,
    /// The subject's hash.
    pub hash: B256,
}

/// The first line of what a key signs, so that one service cannot pass on another's challenge.
pub fn heading(provider: Address, chain_id: u64) -> String {
    format!("Stile provider {provider} on chain {chain_id}")
}
