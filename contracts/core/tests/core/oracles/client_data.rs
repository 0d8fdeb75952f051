//! The client-data parser against serde_json.

use std::fmt;

use serde::{
    Deserializer,
    de::{IgnoredAny, MapAccess, Visitor},
};
use serde_json::Value;
use stile_core::webauthn::{ClientData, Member};

const NAMES: [&str; 3] = ["type", "challenge", "origin"];

/// With no more opening brackets than this, no value is too deep for Stile.
const SHALLOW: usize = 16;

/// The text of each of [`NAMES`] that is present, and whether the request is cross-origin.
type Reading = ([Option<Option<String>>; 3], bool);

/// Panics unless Stile and serde_json read the same from `json`, or both refuse it.
pub fn check(json: &[u8]) {
    let read = by_stile(json);
    // WebAuthn decodes UTF-8 leniently.
    let text = String::from_utf8_lossy(json);
    let may_be_too_deep = read == Reading::default() && text.matches(['[', '{']).count() > SHALLOW;
    if let Some(expected) = by_serde(&text).filter(|_| !may_be_too_deep) {
        assert_eq!(read, expected, "{text:?}");
    }
}

fn by_stile(json: &[u8]) -> Reading {
    let data = ClientData::parse(json);
    let read = |(name, member): (&str, &Member<'_>)| {
        let from_key = &json[member.offset?..];
        let mut keys = serde_json::Deserializer::from_slice(from_key).into_iter::<String>();
        assert_eq!((from_key[0], &*keys.next().unwrap().unwrap()), (b'"', name), "wrong offset");
        Some(member.text.as_deref().map(|text| unpair(&String::from_utf8_lossy(text))))
    };
    let members = [("type", &data.kind), ("challenge", &data.challenge), ("origin", &data.origin)];
    (members.map(read), data.is_cross_origin)
}

/// `None` for JSON that serde_json cannot hold: a huge number, or half of a surrogate pair.
fn by_serde(json: &str) -> Option<Reading> {
    if !json.trim_start().starts_with('{') || serde_json::from_str::<IgnoredAny>(json).is_err() {
        return Some(Reading::default());
    }
    let members = serde_json::Deserializer::from_str(json).deserialize_map(Members).ok()?;
    let values = |name| members.iter().filter(move |(key, _)| key == name).map(|(_, value)| value);
    if NAMES.iter().any(|&name| values(name).count() > 1) {
        return Some(Reading::default());
    }
    let is_framed = values("topOrigin").count() > 0 || values("crossOrigin").any(|it| it != false);
    let text = |value: &Value| value.as_str().map(unpair);
    Some((NAMES.map(|name| values(name).next().map(text)), is_framed))
}

/// Stile reads each half of an escaped surrogate pair as a replacement character.
fn unpair(text: &str) -> String {
    text.replace(|character: char| character.len_utf16() == 2, "\u{fffd}\u{fffd}")
}

/// Collects an object's members, repeated ones too.
struct Members;

impl<'de> Visitor<'de> for Members {
    type Value = Vec<(String, Value)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
