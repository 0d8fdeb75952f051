//! Where a schema is: in the account's metadata, or behind a URI.

use base64ct::{Base64Unpadded, Encoding};
use percent_encoding::percent_decode_str;

use super::{Schema, Web3Url};
use crate::{
    Chain,
    error::MAX_SCHEMA_BYTES,
    remote::{RemoteError, mailbox::expect},
    untrusted::{Ask, Method, Web},
};

impl Schema {
    /// Reads the `schema` of an entry on `chain`: JSON, or an `https:`, `data:` or `web3:` URI.
    pub async fn fetch(chain: &Chain, web: &Web, source: &str) -> Result<Self, RemoteError> {
        let source = source.trim();
        let scheme = source.split_once(':').unwrap_or_default().0.to_ascii_lowercase();
        let bytes = match scheme.as_str() {
            _ if source.starts_with('{') => Ok(source.as_bytes().to_vec()),
            "data" => decode_data_uri(source).ok_or("the data: URI is malformed".to_owned()),
            "web3" => async { Web3Url::parse(source, chain.id())?.read(chain).await }.await,
            _ => download(web, source).await.map_err(|error| error.to_string()),
        };
        Ok(Self::parse(&bytes.map_err(RemoteError::NoSchema)?)?)
    }
}

/// The content of a `data:` URI (RFC 2397), whatever media type it claims.
pub fn decode_data_uri(uri: &str) -> Option<Vec<u8>> {
    let (head, content) = uri.split_once(',')?;
    let content = percent_decode_str(content);
    match head.to_ascii_lowercase().ends_with(";base64") {
        true => Base64Unpadded::decode_vec(content.decode_utf8().ok()?.trim_end_matches('=')).ok(),
        false => Some(content.collect()),
    }
}

async fn download(web: &Web, url: &str) -> Result<Vec<u8>, RemoteError> {
    let ask = Ask { limit: MAX_SCHEMA_BYTES, ..Ask::new(Method::GET, web.check(url)?) };
    expect(200, web.send(ask).await?)
}
