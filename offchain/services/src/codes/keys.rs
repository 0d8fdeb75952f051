//! Lists of secret keys, which may change while the service runs.

use std::path::PathBuf;

use alloy_primitives::B256;

use super::SetupError;

const MAX_KEYS: usize = 8;

/// Keys of 64 hex digits, between commas or white space, the preferred one first.
#[derive(Clone)]
pub enum Keys {
    /// The list itself.
    Text(String),
    /// A file that holds it, and is read again and again.
    File(PathBuf),
}

impl Keys {
    /// `kind` is for errors, which quote neither a key nor the path: it might be a key by mistake.
    pub(super) async fn read(&self, kind: &'static str) -> Result<Vec<B256>, SetupError> {
        let text = match self {
            Self::Text(text) => text.clone(),
            Self::File(path) => (tokio::fs::read_to_string(path).await)
                .map_err(|cause| SetupError::UnreadableKeys { kind, cause })?,
        };
        let words = text.split(|c: char| c.is_whitespace() || c == ',' || c == '\u{feff}');
        let parse = |(index, word): (usize, &str)| {
            let key = word.parse::<B256>().ok().filter(|key| !key.is_zero());
            key.ok_or(SetupError::MalformedKey { kind, place: index + 1 })
        };
        let keys: Vec<_> = words
            .filter(|word| !word.is_empty())
            .enumerate()
            .map(parse)
            .collect::<Result<_, _>>()?;
        match keys.len() {
            1..=MAX_KEYS => Ok(keys),
            count => Err(SetupError::KeyCount { kind, count, most: MAX_KEYS }),
        }
    }
}
