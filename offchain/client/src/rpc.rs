//! JSON-RPC over HTTP, with a deadline on every request.

use std::{fmt, time::Duration};

use alloy_json_rpc::{ErrorPayload, RpcError, RpcRecv, RpcSend};
use alloy_primitives::Bytes;
use alloy_rpc_client::RpcClient;
use alloy_transport::{TransportError, TransportErrorKind};
use reqwest::Url;

use crate::{
    Error, Result,
    http::{cause, http_builder, is_loopback},
    words::one_line,
};

/// A connection to a node or a bundler.
#[derive(Clone)]
pub struct Rpc {
    client: RpcClient,
    origin: String,
    timeout: Duration,
}

impl Rpc {
    /// Prepares a connection to `url`. Nothing is sent yet.
    pub fn new(url: &str, timeout: Duration) -> Result<Self> {
        let url = Url::parse(url).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        let url = url.ok_or(Error::InvalidUrl)?;
        let origin = url.origin().ascii_serialization();

        let mut http = http_builder(&url);
        if is_loopback(&url) {
            http = http.no_proxy();
        }
        let unusable = |error| Error::Unreachable { node: origin.clone(), reason: cause(&error) };
        let client = RpcClient::new_http_with_client(http.build().map_err(unusable)?, url);
        Ok(Self { client, origin, timeout })
    }

    /// How long a request may take.
    pub fn timeout(&self) -> Duration {
        self.timeout
    }

    /// Sends one request. A revert becomes [`Error::Reverted`], with its data.
    pub async fn request<R: RpcRecv>(
        &self,
        method: &'static str,
        params: impl RpcSend,
    ) -> Result<R> {
        match tokio::time::timeout(self.timeout, self.client.request(method, params)).await {
            Ok(answer) => answer.map_err(|error| self.explain(method, error)),
            Err(_) => {
                Err(Error::Timeout { node: self.origin.clone(), method, timeout: self.timeout })
            }
        }
    }

    fn explain(&self, method: &'static str, error: TransportError) -> Error {
        let node = self.origin.clone();
        let reason = match error {
            RpcError::ErrorResp(payload) => return refusal(method, &payload),
            RpcError::Transport(TransportErrorKind::HttpError(http)) => {
                format!("HTTP status {}", http.status)
            }
            RpcError::Transport(kind) => return Error::Unreachable { node, reason: cause(&kind) },
            RpcError::DeserError { err, .. } => one_line(err),
            other => one_line(other),
        };
        Error::BadAnswer { node, method, reason }
    }
}

impl fmt::Debug for Rpc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Rpc").field(&self.origin).finish()
    }
}

fn refusal(method: &'static str, payload: &ErrorPayload) -> Error {
    // Nodes agree on code 3 for a revert with data, but only on the wording for one without.
    let data = payload.try_data_as::<Bytes>().and_then(|data| data.ok());
    match data.filter(|_| payload.code == 3).or_else(|| payload.as_revert_data()) {
        Some(data) => Error::Reverted(data),
        None if payload.message.starts_with("execution reverted") => Error::Reverted(Bytes::new()),
        None => Error::Refused { method, code: payload.code, message: one_line(&payload.message) },
    }
}
