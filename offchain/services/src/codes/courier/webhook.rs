//! Text messages, by a gateway that takes `{"to", "text"}`.

use reqwest::{Client, redirect::Policy};
use serde_json::json;
use stile_client::{http_builder, is_loopback};
use url::Url;

use super::Letter;
use crate::codes::SetupError;

/// An SMS gateway.
pub struct Webhook {
    client: Client,
    url: Url,
    token: Option<String>,
}

impl Webhook {
    /// `url` must use `https`, unless it is on loopback. `token` is sent as a bearer's.
    pub fn new(url: &str, token: Option<String>) -> Result<Self, SetupError> {
        let is_private =
            |url: &Url| url.scheme() == "https" || (url.scheme() == "http" && is_loopback(url));
        let url = Url::parse(url).ok().filter(is_private);
        let url =
            url.ok_or(SetupError::Courier("the SMS URL must use https, or http on loopback"))?;
        if token.iter().any(|token| !token.bytes().all(|byte| byte.is_ascii_graphic())) {
            return Err(SetupError::Courier("the SMS token must be visible ASCII, with no space"));
        }
        let client = http_builder(&url).no_proxy().redirect(Policy::none()).build();
        let client =
            client.map_err(|_| SetupError::Courier("cannot set up TLS for the SMS URL"))?;
        Ok(Self { client, url, token })
    }

    pub(super) async fn send(&self, Letter { to, text, .. }: Letter) -> Result<(), String> {
        let mut request =
            self.client.post(self.url.clone()).json(&json!({ "to": to, "text": text }));
        if let Some(token) = &self.token {
            request = request.bearer_auth(token);
        }
        match request.send().await.map(|response| response.status()) {
            Ok(status) if status.is_success() => Ok(()),
            Ok(status) => Err(format!("the gateway answered {status}")),
            Err(error) => Err(format!("the gateway cannot be reached: {:?}", error.without_url())),
        }
    }
}
