//! JSON to and from one service, whose URL a stranger chose.

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Value, json};

use super::CodeError;
use crate::untrusted::{Ask, Method, Url, Web};

#[derive(Clone, Debug)]
pub(super) struct Endpoint {
    web: Web,
    base: Url,
}

#[derive(Deserialize)]
struct Refused {
    error: Tries,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Tries {
    tries_left: u32,
}

impl Endpoint {
    pub fn new(chain_id: u64, url: &str) -> Result<Self, CodeError> {
        let web = Web::for_chain(chain_id);
        Ok(Self { base: web.check(url)?, web })
    }

    pub async fn get<R: DeserializeOwned>(&self, route: &str) -> Result<R, CodeError> {
        self.send(Method::GET, route, None).await
    }

    pub async fn post<R: DeserializeOwned>(
        &self,
        route: &str,
        body: &impl Serialize,
    ) -> Result<R, CodeError> {
        self.send(Method::POST, route, Some(&json!(body))).await
    }

    async fn send<R: DeserializeOwned>(
        &self,
        method: Method,
        route: &str,
        body: Option<&Value>,
    ) -> Result<R, CodeError> {
        let mut url = self.base.clone();
        url.set_path(&format!("{}/v1/{route}", self.base.path().trim_end_matches('/')));
        let reply = self.web.send(Ask { body, ..Ask::new(method, url) }).await?;
        let malformed = CodeError::Malformed(reply.status);
        if (200..300).contains(&reply.status) {
            return serde_json::from_slice(&reply.body).map_err(|_| malformed);
        }
        let tries = serde_json::from_slice(&reply.body).map(|it: Refused| it.error.tries_left);
        Err(CodeError::Refused {
            refusal: reply.refusal().ok_or(malformed)?,
            tries_left: tries.ok(),
        })
    }
}
