//! The client-data parser.

use std::borrow::Cow;

use stile_core::webauthn::ClientData;

use crate::{oracles::client_data::check, support::Dice};

const DOCUMENTS: [&str; 4] = [
    r#"{"type":"webauthn.get","challenge":"AbC-_9","origin":"https://a.example","crossOrigin":false}"#,
    r#"{ "challenge" : "x\"y\\", "origin":"https:\/\/\u0061.example", "t\u0079pe":"\b\f\n\r\t" }"#,
    r#"{"n":[0,-1.5,20E+1,3e-0,[],{}],"o":{"type":"inner","t":true},"type":null,"origin":""}"#,
    r#"{"crossOrigin":true,"type":"a","topOrigin":"b","challenge":{"challenge":"c"}}"#,
];
const CHARACTERS: &str = "{}[],:\"\\/ \n\t\x0c\0\x7f01-+.eua";
const PIECES: [&str; 9] = [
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

fn is_read(json: &[u8]) -> bool {
    ClientData::parse(json) != ClientData::default()
}

/// Whether a document is read that has `value` in a member which nothing looks at.
fn is_value(value: &str) -> bool {
    let json = format!(r#"{{"type":"a","b":{value}}}"#);
    check(json.as_bytes());
    is_read(json.as_bytes())
}

#[test]
fn seeded_damage_is_read_and_refused_as_serde_json_reads_and_refuses_it() {
    const ROUNDS: usize = 3_000;
    let pieces = Vec::from_iter(CHARACTERS.split_inclusive(|_| true).chain(PIECES));
    let (mut dice, mut read) = (Dice::new("client data"), 0);
    for _ in 0..ROUNDS {
        let mut json = dice.pick(&DOCUMENTS).to_owned();
        for _ in 0..=dice.below(2) {
            let start = dice.below(json.len());
            let end = json.len().min(start + dice.below(3));
            json.replace_range(
                start..end,
                if dice.below(4) == 0 { "" } else { dice.pick(&pieces) },
            );
        }

        check(json.as_bytes());
        read += usize::from(is_read(json.as_bytes()));
    }
    assert!((ROUNDS / 5..ROUNDS * 4 / 5).contains(&read), "{read} were read");
}

#[test]
fn a_document_is_read_only_whole_and_alone() {
    for document in DOCUMENTS.map(str::as_bytes) {
        check(document);
        assert!(is_read(&[b" \t\r\n", document, b" \t\r\n"].concat()));
        assert!(!is_read(&[document, b"{}"].concat()));
        assert!(!is_read(&[b"[", &document[1..]].concat()));
        assert!((0..document.len()).all(|length| !is_read(&document[..length])));
    }
}

#[test]
fn a_member_that_verification_reads_may_not_be_repeated() {
    for (name, expected) in [("type", false), ("challenge", false), ("origin", false), ("b", true)]
    {
        let json = format!(r#"{{"{name}":1,"{name}":1,"topOrigin":1,"crossOrigin":false}}"#);
        check(json.as_bytes());
        assert_eq!(is_read(json.as_bytes()), expected, "{name}");
    }
}

#[test]
fn every_value_must_be_json() {
    let right =
        r#"true false null 0 -0 10 0.01 1e5 1E-05 1.5e+5 [] [1,2] {} {"a":1,"b":2} "\u00e9""#;
    for value in right.split(' ') {
        assert!(is_value(value), "{value}");
    }
    let wrong = r#"trux falsx nulx x - -x +1 01 -01 .5 1. 1e 1e+ 1e+-1 [1,] [,] [1} {"a"} {"a",1} {a":1}
        {"a":1,} {"a":1] "\x" "\u00g9" "\u0""#;
    for value in wrong.split_whitespace().chain(["", "\"\x1f\"", "\"\\n\x1f\"", "\x0c1"]) {
        assert!(!is_value(value), "{value}");
    }
}

#[test]
fn text_is_unescaped_and_its_other_bytes_are_kept() {
    for (spelling, text) in [
        (&b" a \xff"[..], &b" a \xff"[..]),
        (b"\\n a \xff", b"\n a \xff"),
        (br#"\"\\\/\b\f\n\r\t"#, b"\"\\/\x08\x0c\n\r\t"),
        (br"\u0041\u20aC\ud83d\ude00", "A€\u{fffd}\u{fffd}".as_bytes()),
    ] {
        let json = [br#"{"type":""#, spelling, br#""}"#].concat();
        check(&json);
        assert_eq!(ClientData::parse(&json).kind.text.as_deref(), Some(text));
    }
}

#[test]
fn text_without_escapes_is_not_copied() {
    let text = ClientData::parse(br#"{"type":"a b"}"#).kind.text;

    assert!(matches!(text, Some(Cow::Borrowed(b"a b"))));
}

#[test]
fn values_nest_16_deep_and_no_deeper() {
    for (open, close) in [("[", "]"), (r#"{"a":"#, "}")] {
        let nested =
            |depth| is_value(&[&open.repeat(depth), "\"\"", &close.repeat(depth)].concat());
        assert_eq!([16, 17, 10_000].map(nested), [true, false, false]);
    }
}
