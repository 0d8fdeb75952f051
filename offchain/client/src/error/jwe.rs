//! Why a JWE is refused, and the one suite that is supported.

pub const ALG: &str = "ECDH-ES";
pub const ENC: &str = "A256GCM";

/// Why a JWE or a key is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its variant means")]
pub enum JweError {
    #[error("the encrypted data is not a compact JWE")]
    Malformed,
    #[error("the JWE's `{0}` is not supported: only {ALG} with {ENC} is")]
    Unsupported(&'static str),
    #[error("the key is not a point of P-256 as a JWK")]
    BadKey,
    #[error("the encrypted data is for another key, or has been changed")]
    Undecryptable,
}
