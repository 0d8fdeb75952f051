//! What signers are asked to approve, and its words.

use alloy_primitives::Bytes;
use serde_json::{Value, json};
use stile_client::{Subject, account::Operation, untrusted::parse_object};
use stile_services::http::MAX_JSON_DEPTH;

use super::{DOMAIN, assert_plain};

pub fn json(bytes: &[u8]) {
    if let Ok(object) = parse_object(bytes, MAX_JSON_DEPTH) {
        read(&object.into());
    }
}

/// A fuzzer cannot see through hex, so calldata is also given as it is.
pub fn calldata(bytes: &[u8]) {
    let bytes = Bytes::copy_from_slice(bytes);
    read(&json!({ "type": "call", "data": bytes }));
    check(&Subject::Message(bytes.clone()));
    let (sender, chain_id) = (DOMAIN.account, DOMAIN.chain_id);
    let operation = Operation { sender, chain_id, call_data: bytes, ..Operation::default() };
    check(&Subject::Operation(operation.into()));
}

fn read(json: &Value) {
    match Subject::parse(json, &DOMAIN) {
        Ok(subject) => check(&subject),
        Err(error) => assert_plain(error),
    }
}

/// Its words are plain, and whoever is sent it arrives at the same words and the same hash.
pub fn check(subject: &Subject) {
    let words = subject.describe(&DOMAIN);
    words.iter().for_each(assert_plain);

    let received = Subject::parse(&subject.to_json(), &DOMAIN).unwrap();

    assert_eq!(received.message(&DOMAIN), subject.message(&DOMAIN));
    assert_eq!(received.describe(&DOMAIN), words);
}
