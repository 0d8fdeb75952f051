//! A stranger's JSON.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use crate::words;

/// serde_json parses the string under this key as JSON again, with a fresh limit on its depth.
const RAW_VALUE_KEY: &str = "$serde_json::private::RawValue";
const TOO_DEEP: &str = "it is nested too deeply";

/// Why bytes are not usable JSON.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its variant means")]
pub enum JsonError {
    #[error("{TOO_DEEP}")]
    TooDeep,
    #[error("{0}")]
    Malformed(String),
}

/// Checks that `bytes` are one JSON value, nested at most `max_depth` deep, that any parser can take.
pub fn check_json(bytes: &[u8], max_depth: usize) -> Result<(), JsonError> {
    let mut reader = serde_json::Deserializer::from_slice(bytes);
    let walked = Levels(max_depth).deserialize(&mut reader).and_then(|()| reader.end());
    walked.map_err(|error| match words::one_line(error) {
        reason if reason.starts_with(TOO_DEEP) => JsonError::TooDeep,
        reason => JsonError::Malformed(reason),
    })
}

/// Reads a JSON object that passes [`check_json`]. The error is safe to print.
pub fn parse_object(bytes: &[u8], max_depth: usize) -> Result<Map<String, Value>, String> {
    check_json(bytes, max_depth).map_err(|error| error.to_string())?;
    serde_json::from_slice(bytes).map_err(words::one_line)
}

/// Walks a value that may have this many more levels, and keeps nothing of it.
#[derive(Clone, Copy)]
struct Levels(usize);

impl Levels {
    fn inner<E: Error>(self) -> Result<Self, E> {
        self.0.checked_sub(1).map(Self).ok_or_else(|| E::custom(TOO_DEEP))
    }
}

impl<'de> DeserializeSeed<'de> for Levels {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<(), D::Error> {
        reader.deserialize_any(self)
    }
}

macro_rules! accept {
    ($($method:ident($($scalar:ty)?)),*) => {
        $(fn $method<E>(self $(, _: $scalar)?) -> Result<(), E> { Ok(()) })*
    };
}

impl<'de> Visitor<'de> for Levels {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    accept! { visit_unit(), visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64), visit_str(&str) }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let inner = self.inner()?;
        while items.next_element_seed(inner)?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        let inner = self.inner()?;
        while let Some(key) = members.next_key::<String>()? {
            if key == RAW_VALUE_KEY {
                return Err(Error::custom("it has a reserved key"));
            }
            members.next_value_seed(inner)?;
        }
        Ok(())
    }
}
