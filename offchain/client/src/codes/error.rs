//! How asking a code service fails.

use alloy_primitives::Address;

use crate::untrusted::{ServiceRefusal, WebError};

/// Why a code service gave no enrolment or no voucher.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its variant and its fields mean")]
pub enum CodeError {
    #[error(transparent)]
    Chain(#[from] crate::Error),
    #[error("the metadata of provider {0} names no service in rpcUrls")]
    NoService(Address),
    #[error("cannot use the code service: {0}")]
    Web(#[from] WebError),
    #[error("the code service refused: {}", .refusal.message)]
    Refused { refusal: ServiceRefusal, tries_left: Option<u32> },
    #[error("the code service answered with HTTP status {0}, and not as a code service would")]
    Malformed(u16),
    #[error("the code service cannot be trusted: {0}")]
    Untrue(&'static str),
    #[error("the code service holds no key that its provider accepts")]
    NoValidator,
}

impl CodeError {
    /// The service's code for its refusal, such as `wrong_credentials` or `locked`.
    pub fn code(&self) -> Option<&str> {
        match self {
            Self::Refused { refusal, .. } => Some(&refusal.code),
            _ => None,
        }
    }
}

pub(super) fn ensure(holds: bool, otherwise: &'static str) -> Result<(), CodeError> {
    if holds { Ok(()) } else { Err(CodeError::Untrue(otherwise)) }
}
