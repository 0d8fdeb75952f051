//! The codes of authenticator apps: RFC 6238 with SHA-1, six digits and steps of 30 seconds.

use totp_rs::{Algorithm, Builder, TotpError};

/// The size of a secret, which is what RFC 4226 recommends.
pub const SECRET_BYTES: usize = 20;

fn builder(secret: &[u8; SECRET_BYTES]) -> Builder {
    let builder = Builder::new().with_algorithm(Algorithm::SHA1).with_secret(*secret);
    builder.with_digits(6).with_step_duration(30).with_skew(1)
}

/// The step whose code is `code`, if it is that of `time` or next to it.
pub fn step_of(secret: &[u8; SECRET_BYTES], code: &str, time: i64) -> Option<i64> {
    builder(secret).build().ok()?.check(code, time.try_into().ok()?)?.try_into().ok()
}

/// What an app scans.
pub(super) fn uri(secret: &[u8; SECRET_BYTES], label: &str) -> Result<String, TotpError> {
    // In the URI a colon ends the issuer.
    let named =
        builder(secret).with_issuer(Some("Stile")).with_account_name(label.replace(':', " "));
    named.build()?.to_url()
}
