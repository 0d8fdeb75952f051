//! HTTP to URLs that a stranger chose: relays, schemas and providers' services.

mod address;
mod json;

use std::{
    sync::{Arc, OnceLock},
    time::Duration,
};

pub use reqwest::Method;
use reqwest::{Client, redirect::Policy};
use serde::Deserialize;
use serde_json::Value;
use stile_entry_points::DEV_CHAIN_ID;
use url::Host;
pub use url::Url;

pub use self::{
    address::{is_global, resolve_global},
    json::{JsonError, check_json, parse_object},
};
use crate::{
    http::{cause, http_builder},
    words,
};

const MAX_URL: usize = 2048;

/// Why a URL was refused, or gave no reply. None quotes the URL, which may hold a secret.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its variant and its fields mean")]
pub enum WebError {
    #[error("it is not a URL of at most {MAX_URL} bytes")]
    Malformed,
    #[error("it does not use https")]
    NotHttps,
    #[error("it holds a user name or a password")]
    Credentials,
    #[error("its host is not on the public internet")]
    NotGlobal,
    #[error("it cannot be reached: {0}")]
    Unreachable(String),
    #[error("it did not finish its reply within {0:?}")]
    Timeout(Duration),
    #[error("its reply has over {0} bytes")]
    TooLarge(usize),
    #[error("it redirects, and redirects are not followed")]
    Redirect,
}

/// Reaches only public `https` servers, unless it is for a dev chain. Clones share connections.
#[derive(Clone, Debug)]
pub struct Web {
    is_dev: bool,
    /// For `http` and for `https`, which alone needs the machine's root certificates.
    clients: Arc<[OnceLock<Result<Client, WebError>>; 2]>,
}

/// One request, and the bounds of its reply.
#[derive(Clone)]
pub struct Ask<'a> {
    /// Its method.
    pub method: Method,
    /// Where it goes.
    pub url: Url,
    /// A token for the `Authorization` header.
    pub bearer: Option<&'a str>,
    /// What it carries.
    pub body: Option<&'a Value>,
    /// For everything, from looking the name up to the reply's last byte.
    pub timeout: Duration,
    /// The most bytes that the reply's body may have.
    pub limit: usize,
}

/// What a server said.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply {
    /// Its HTTP status.
    pub status: u16,
    /// Its body.
    pub body: Vec<u8>,
}

/// A refusal by one of Stile's services.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ServiceRefusal {
    /// For programs, such as `unknown_mailbox`.
    pub code: String,
    /// For people.
    pub message: String,
    /// Seconds to wait before trying again.
    pub retry_after: Option<u64>,
}

impl Ask<'_> {
    /// One with no body, whose reply may take 10 seconds and 256 KiB.
    pub fn new(method: Method, url: Url) -> Self {
        let (timeout, limit) = (Duration::from_secs(10), 256 * 1024);
        Self { method, url, bearer: None, body: None, timeout, limit }
    }
}

impl Reply {
    /// The refusal in its body, if there is one, made safe to print.
    pub fn refusal(&self) -> Option<ServiceRefusal> {
        #[derive(Deserialize)]
        struct Body {
            error: ServiceRefusal,
        }
        let Body { error } = serde_json::from_slice(&self.body).ok()?;
        let (code, message) = (words::one_line(error.code), words::one_line(error.message));
        Some(ServiceRefusal { code, message, retry_after: error.retry_after })
    }
}

impl Web {
    /// For the URLs that were found on this chain. A dev chain's may use `http` and any address.
    pub fn for_chain(chain_id: u64) -> Self {
        Self { is_dev: chain_id == DEV_CHAIN_ID, clients: Arc::default() }
    }

    /// Reads a URL, and refuses all that can be refused without looking its name up.
    pub fn check(&self, text: &str) -> Result<Url, WebError> {
        let url = Url::parse(text).ok().filter(|_| text.len() <= MAX_URL);
        let url = url.ok_or(WebError::Malformed)?;
        if url.scheme() != "https" && !(self.is_dev && url.scheme() == "http") {
            return Err(WebError::NotHttps);
        }
        if !url.username().is_empty() || url.password().is_some() {
            return Err(WebError::Credentials);
        }
        let is_public = match url.host().ok_or(WebError::Malformed)? {
            Host::Ipv4(address) => is_global(address.into()),
            Host::Ipv6(address) => is_global(address.into()),
            Host::Domain(name) => is_public_name(name),
        };
        if is_public || self.is_dev { Ok(url) } else { Err(WebError::NotGlobal) }
    }

    /// Checks the URL and sends the request, through no proxy. Any status but a redirect is a reply.
    pub async fn send(&self, ask: Ask<'_>) -> Result<Reply, WebError> {
        let url = self.check(ask.url.as_str())?;
        let mut request = self.client(&url)?.request(ask.method, url);
        if let Some(token) = ask.bearer {
            request = request.bearer_auth(token);
        }
        if let Some(body) = ask.body {
            request = request.json(body);
        }
        let exchange = async {
            let mut response = request.send().await.map_err(unreachable)?;
            if response.status().is_redirection() {
                return Err(WebError::Redirect);
            }
            let mut body = Vec::new();
            while let Some(chunk) = response.chunk().await.map_err(unreachable)? {
                if body.len() + chunk.len() > ask.limit {
                    return Err(WebError::TooLarge(ask.limit));
                }
                body.extend(chunk);
            }
            Ok(Reply { status: response.status().as_u16(), body })
        };
        let outcome = tokio::time::timeout(ask.timeout, exchange).await;
        outcome.unwrap_or(Err(WebError::Timeout(ask.timeout)))
    }

    fn client(&self, url: &Url) -> Result<Client, WebError> {
        let build = || {
            let builder = http_builder(url).no_proxy().redirect(Policy::none());
            let builder =
                if self.is_dev { builder } else { builder.dns_resolver(address::GlobalOnly) };
            builder.build().map_err(unreachable)
        };
        self.clients[usize::from(url.scheme() == "https")].get_or_init(build).clone()
    }
}

/// A single label, or a name that is reserved for local use, is never public.
fn is_public_name(name: &str) -> bool {
    let last_label = name.trim_end_matches('.').rsplit_once('.').map(|(_, label)| label);
    last_label.is_some_and(|label| !["localhost", "local", "internal"].contains(&label))
}

fn unreachable(error: reqwest::Error) -> WebError {
    WebError::Unreachable(cause(&error.without_url()))
}
