//! The client-data parser against serde_json.

use std::fmt;

use serde::{
    Deserializer,
    de::{IgnoredAny, MapAccess, Visitor},
};
use serde_json::Value;
use stile_core::webauthn::{ClientData, Member};

use crate::dice::Dice;

const NAMES: [&str; 3] = ["type", "challenge", "origin"];
const DOCUMENTS: [&str; 4] = [
    r#"{"type":"webauthn.get","challenge":"AbC-_9","origin":"https://a.example","crossOrigin":false}"#,
    r#"{ "challenge" : "x\"y\\", "origin":"https:\/\/\u0061.example", "t\u0079pe":"\b\f\n\r\t" }"#,
    r#"{"n":[0,-1.5,20E+1,3e-0,[],{}],"o":{"type":"inner","t":true},"type":null,"origin":""}"#,
    r#"{"crossOrigin":true,"type":"a","topOrigin":"b","challenge":{"challenge":"c"}}"#,
];
const PIECES: [&str; 32] = [
    "{",
    "}",
    "[",
    "]",
    ",",
    ":",
    "\"",
    "\\",
    "/",
    " ",
    "\n",
    "\t",
    "\x0c",
    "\0",
    "\x7f",
    "0",
    "1",
    "-",
    "+",
    ".",
    "e",
    "u",
    "a",
    "true",
    "false",
    "null",
    "\\u00e9",
    "\"\"",
    r#""type":"b","#,
    r#""origin":1,"#,
    r#""crossOrigin":false,"#,
    r#""topOrigin":null,"#,
];

/// The text of each of [`NAMES`] that is present, and whether the request is cross-origin.
type Reading = ([Option<Option<Vec<u8>>>; 3], bool);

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

/// `None` for JSON that serde_json cannot hold: a huge number, or half of a surrogate pair.
fn by_serde(json: &[u8]) -> Option<Reading> {
    if !json.trim_ascii_start().starts_with(b"{")
        || serde_json::from_slice::<IgnoredAny>(json).is_err()
    {
        return Some(Reading::default());
    }
    let members = serde_json::Deserializer::from_slice(json).deserialize_map(Members).ok()?;
    let values = |name| members.iter().filter(move |(key, _)| key == name).map(|(_, value)| value);
    if NAMES.iter().any(|&name| values(name).count() > 1) {
        return Some(Reading::default());
    }
    let is_framed = values("topOrigin").count() > 0 || values("crossOrigin").any(|it| it != false);
    let text = |value: &Value| value.as_str().map(|text| text.as_bytes().to_vec());
    Some((NAMES.map(|name| values(name).next().map(text)), is_framed))
}

fn by_stile(json: &[u8]) -> Reading {
    let data = ClientData::parse(json);
    let read = |(name, member): (&str, &Member<'_>)| {
        let mut keys =
            serde_json::Deserializer::from_slice(&json[member.offset?..]).into_iter::<String>();
        assert_eq!(keys.next().unwrap().unwrap(), name, "the offset is not that of the key");
        Some(member.text.as_deref().map(<[u8]>::to_vec))
    };
    let members = [("type", &data.kind), ("challenge", &data.challenge), ("origin", &data.origin)];
    (members.map(read), data.is_cross_origin)
}

#[test]
fn it_reads_what_serde_json_reads_from_mutated_documents() {
    const ROUNDS: usize = 20_000;
    let (mut dice, mut read, mut refused) = (Dice::new("client data"), 0, 0);
    for _ in 0..ROUNDS {
        let mut json = dice.pick(&DOCUMENTS).to_owned();
        for _ in 0..=dice.below(2) {
            let start = dice.below(json.len());
            let end = json.len().min(start + dice.below(3));
            json.replace_range(
                start..end,
                if dice.below(4) == 0 { "" } else { dice.pick(&PIECES) },
            );
        }
        let Some(expected) = by_serde(json.as_bytes()) else { continue };

        assert_eq!(by_stile(json.as_bytes()), expected, "{json:?}");
        *(if expected == Reading::default() { &mut refused } else { &mut read }) += 1;
    }
    assert!(read > ROUNDS / 5 && refused > ROUNDS / 5, "{read} read, {refused} refused");
}

#[test]
fn no_part_of_a_document_is_a_document() {
    for document in DOCUMENTS.map(str::as_bytes) {
        assert_ne!(ClientData::parse(document), ClientData::default());
        for length in 0..document.len() {
            assert_eq!(ClientData::parse(&document[..length]), ClientData::default());
        }
    }
}

#[test]
fn values_nest_16_deep_and_no_deeper() {
    let is_read = |depth| {
        let json = format!(r#"{{"type":"a","b":{}{}}}"#, "[".repeat(depth), "]".repeat(depth));
        ClientData::parse(json.as_bytes()).kind.text.is_some()
    };

    assert_eq!([16, 17, 100_000].map(is_read), [true, false, false]);
}
