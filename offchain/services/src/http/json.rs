//! JSON from strangers.

use std::{cell::Cell, fmt};

use axum::{
    body::Bytes,
    extract::{FromRequest, Request},
    http::StatusCode,
    response::{IntoResponse, Response},
};
use serde::{
    Deserializer, Serialize,
    de::{DeserializeOwned, DeserializeSeed, Error, MapAccess, SeqAccess, Visitor},
};

use super::Refusal;

/// How many arrays and objects may enclose a value.
pub const MAX_JSON_DEPTH: usize = 32;

/// serde_json parses the string under this key as more JSON, beyond the reach of any limit on depth.
const RAW_VALUE_KEY: &str = "$serde_json::private::RawValue";

/// An explanation may quote the body, which may be long.
const MAX_EXPLANATION_CHARS: usize = 200;

/// The body of a request, by [`parse_json`], or of a response.
pub struct Json<T>(pub T);

impl<T: DeserializeOwned, S: Send + Sync> FromRequest<S> for Json<T> {
    type Rejection = Refusal;

    async fn from_request(request: Request, state: &S) -> Result<Self, Refusal> {
        let body = Bytes::from_request(request, state).await.map_err(Refusal::internal)?;
        parse_json(&body).map(Self)
    }
}

impl<T: Serialize> IntoResponse for Json<T> {
    fn into_response(self) -> Response {
        axum::Json(self.0).into_response()
    }
}

/// Parses a body, or refuses it as `json_too_deep`, `invalid_json` or, if it is no `T`, `invalid_request`.
///
/// The parts that `T` ignores or keeps raw are checked too, so what the relay passes on is fit for any parser.
pub fn parse_json<T: DeserializeOwned>(body: &[u8]) -> Result<T, Refusal> {
    let explain = |fault: &str, error: serde_json::Error| {
        format!("The body is {fault}: {:.MAX_EXPLANATION_CHARS$}.", error.to_string())
    };
    let too_deep = Cell::new(false);
    let mut json = serde_json::Deserializer::from_slice(body);
    let walk = Walk { room: MAX_JSON_DEPTH, too_deep: &too_deep };
    if let Err(error) = walk.deserialize(&mut json).and_then(|()| json.end()) {
        let message = explain("not usable JSON", error);
        return Err(match too_deep.get() {
            true => Refusal::new(StatusCode::BAD_REQUEST, "json_too_deep", message),
            false => Refusal::new(StatusCode::BAD_REQUEST, "invalid_json", message),
        });
    }
    serde_json::from_slice(body)
        .map_err(|error| Refusal::invalid(explain("not what this route takes", error)))
}

/// Reads a value in full, and keeps nothing.
#[derive(Clone, Copy)]
struct Walk<'a> {
    room: usize,
    too_deep: &'a Cell<bool>,
}

impl Walk<'_> {
    fn inside<E: Error>(self) -> Result<Self, E> {
        let Some(room) = self.room.checked_sub(1) else {
            self.too_deep.set(true);
            return Err(E::custom(format_args!("it nests more than {MAX_JSON_DEPTH} deep")));
        };
        Ok(Self { room, ..self })
    }
}

impl<'de> DeserializeSeed<'de> for Walk<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! accept {
    ($($visit:ident($($value:ty)?)),+) => {$(
        fn $visit<E>(self $(, _: $value)?) -> Result<(), E> {
            Ok(())
        }
    )+};
}

impl<'de> Visitor<'de> for Walk<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("JSON")
    }

    accept!(
        visit_unit(),
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_f64(f64),
        visit_str(&str)
    );

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let inside = self.inside()?;
        while items.next_element_seed(inside)?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        let inside = self.inside()?;
        while let Some(key) = fields.next_key::<String>()? {
            if key == RAW_VALUE_KEY {
                return Err(Error::custom(format_args!("the key {key} is reserved")));
            }
            fields.next_value_seed(inside)?;
        }
        Ok(())
    }
}
