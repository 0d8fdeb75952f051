//! What every HTTP client here shares.

use std::{error, iter, net::IpAddr};

use reqwest::{ClientBuilder, Url};

use crate::words::one_line;

/// The start of an HTTP client for URLs with the scheme of `url`.
pub fn http_builder(url: &Url) -> ClientBuilder {
    // This fails only when the process has chosen a provider already, which serves as well.
    #[allow(deprecated, reason = "ring has no post-quantum key exchange, but builds far faster")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    match url.scheme() {
        // Plain HTTP then works on a machine that has no root certificates.
        "http" => ClientBuilder::new().tls_certs_only([]),
        _ => ClientBuilder::new(),
    }
}

/// The innermost cause. It is the most telling, and unlike the outer ones it does not quote the URL.
pub(crate) fn cause(error: &(dyn error::Error + 'static)) -> String {
    let innermost = iter::successors(Some(error), |error| error.source()).last().unwrap_or(error);
    one_line(innermost)
}

/// Whether `url` names this machine.
pub fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost" || host.parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
}
