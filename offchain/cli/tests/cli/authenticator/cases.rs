//! The cases that the SDK is held to as well.

use std::fs;

use alloy_primitives::{Bytes, keccak256};
use serde_json::{Value, from_value};
use stile_client::{
    remote::{Authenticator, Schema, SchemaError, Web3Url, decode_data_uri, jwe::DecryptionKey},
    untrusted::{Web, WebError, is_global},
};
use stile_entry_points::DEV_CHAIN_ID;

use super::fixture::object;
use crate::support::repository;

const ARBITRUM_ONE: u64 = 42_161;

fn case(pointer: &str) -> Value {
    let text = fs::read_to_string(repository().join("web/sdk/test/remote-cases.json")).unwrap();
    serde_json::from_str::<Value>(&text).unwrap().pointer(pointer).unwrap().clone()
}

fn cases(pointer: &str) -> Vec<Value> {
    from_value(case(pointer)).unwrap()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

#[test]
fn each_schema_accepts_and_refuses_what_it_should() {
    for case in cases("/schemas") {
        let schema = Schema::parse(case["schema"].to_string().as_bytes()).unwrap();

        for (list, is_accepted) in [("accepts", true), ("refuses", false)] {
            for request in case[list].as_array().unwrap() {
                let verdict = schema.check(&object(request.clone()));
                assert_eq!(verdict.is_ok(), is_accepted, "{}: {request}", case["name"]);
            }
        }
    }
}

#[test]
fn a_schema_outside_the_subset_is_refused_by_the_keywords_name() {
    for case in cases("/refusedSchemas") {
        let (error, keyword) = match Schema::parse(case["schema"].to_string().as_bytes()) {
            Err(SchemaError::Unreadable(_)) => ("unreadable", None),
            Err(SchemaError::Unsupported(keyword)) => ("unsupported", Some(keyword)),
            Err(SchemaError::Malformed(keyword)) => ("malformed", Some(keyword)),
            other => panic!("{case}: {other:?}"),
        };

        assert_eq!(
            (error, keyword.as_deref()),
            (text(&case["error"]), case["keyword"].as_str()),
            "{case}"
        );
    }
}

#[test]
fn a_schema_may_have_16_kib_and_a_url_2_kib() {
    let schema = |size: usize| Schema::parse(format!("{:size$}", "{}").as_bytes()).map(drop);
    let url = |size: usize| {
        Web::for_chain(1).check(&format!("{:a<size$}", "https://a.example/")).map(drop)
    };

    assert_eq!(schema(16_384), Ok(()));
    assert_eq!(schema(16_385), Err(SchemaError::Unreadable("it has 16385 bytes".into())));
    assert_eq!((url(2_048), url(2_049)), (Ok(()), Err(WebError::Malformed)));
}

#[test]
fn a_schema_in_another_encoding_is_refused_as_such() {
    for bytes in [&b"{\0}\0"[..], b"{\"title\":\"\xe9\"}"] {
        let expected = SchemaError::Unreadable("it is not UTF-8".into());
        assert_eq!(Schema::parse(bytes).unwrap_err(), expected);
    }
}

#[test]
fn only_public_addresses_are_global() {
    for (list, expected) in [("/addresses/global", true), ("/addresses/notGlobal", false)] {
        for address in cases(list) {
            assert_eq!(is_global(text(&address).parse().unwrap()), expected, "{address}");
        }
    }
}

#[test]
fn a_url_must_be_public_https_unless_the_chain_is_a_dev_chain() {
    for case in cases("/urls") {
        for (chain, column) in [(ARBITRUM_ONE, "verdict"), (DEV_CHAIN_ID, "onDevChain")] {
            let verdict = Web::for_chain(chain).check(text(&case["url"]));

            let name = verdict.map_or_else(|error| format!("{error:?}"), |_| "ok".to_owned());
            assert!(name.eq_ignore_ascii_case(text(&case[column])), "{case}: {name}");
        }
    }
}

#[test]
fn a_data_uri_is_percent_encoded_or_base64() {
    for case in cases("/dataUris") {
        assert_eq!(
            decode_data_uri(text(&case["uri"])),
            case["text"].as_str().map(Vec::from),
            "{case}"
        );
    }
}

#[test]
fn a_web3_url_gives_the_calldata_of_either_mode() {
    for case in cases("/web3/calls") {
        let url = Web3Url::parse(text(&case["uri"]), ARBITRUM_ONE).unwrap();
        let auto = case["signature"].as_str().map(|signature| {
            let arguments: Bytes = text(&case["arguments"]).parse().unwrap();
            let selector = &keccak256(signature)[..if signature.is_empty() { 0 } else { 4 }];
            Bytes::from([selector, &arguments].concat())
        });

        assert_eq!(&url.manual_calldata()[..], text(&case["manual"]).as_bytes(), "{case}");
        assert_eq!(url.auto_calldata().ok(), auto, "{case}");
    }
    for url in cases("/web3/refused") {
        assert!(Web3Url::parse(text(&url), ARBITRUM_ONE).is_err(), "{url}");
    }
}

#[test]
fn each_relay_gets_its_own_token_and_mailbox() {
    let key = DecryptionKey::from_scalar(from_value(case("/authenticator/key")).unwrap()).unwrap();
    let authenticator = Authenticator::new(key, None);

    assert_eq!(authenticator.schema()["$e2eeKey"], case("/authenticator/jwk"));
    for case in cases("/authenticator/mailboxes") {
        let inbox =
            authenticator.inbox(&Web::for_chain(ARBITRUM_ONE), text(&case["relay"])).unwrap();
        assert_eq!((inbox.token(), inbox.uri()), (text(&case["token"]), text(&case["mailbox"])));
    }
}
