//! Why a schema is refused, and the limits that it must keep.

pub const MAX_SCHEMA_BYTES: usize = 16 * 1024;
pub const MAX_SCHEMA_LEVELS: usize = 16;

/// Why a schema is refused, or refuses a request.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its variant and its fields mean")]
pub enum SchemaError {
    #[error(
        "the schema is not a JSON object within {MAX_SCHEMA_BYTES} bytes and \
         {MAX_SCHEMA_LEVELS} levels: {0}"
    )]
    Unreadable(String),
    #[error("the schema has `{0}` where it is not supported")]
    Unsupported(String),
    #[error("the schema's `{0}` is missing or malformed")]
    Malformed(String),
    #[error("`{path}` does not meet the schema's `{keyword}`")]
    Unmet { path: String, keyword: &'static str },
}
