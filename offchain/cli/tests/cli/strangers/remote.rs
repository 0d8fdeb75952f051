//! What reaches a dApp or an authenticator from an account's metadata, or through a relay.

use std::sync::LazyLock;

use alloy_primitives::B256;
use serde_json::{Map, Value, json};
use stile_client::{
    Subject,
    account::EntryPoint,
    remote::{Answer, Authenticator, Schema, Web3Url, decode_data_uri, jwe::DecryptionKey},
    untrusted::{Reply, Web, parse_object},
};
use stile_services::http::MAX_JSON_DEPTH;

use super::{DOMAIN, assert_plain, first_line, subjects};

/// What the seed `jwe` is encrypted to.
static KEY: LazyLock<DecryptionKey> =
    LazyLock::new(|| DecryptionKey::from_scalar(B256::repeat_byte(1)).unwrap());

fn object(bytes: &[u8]) -> Option<Map<String, Value>> {
    parse_object(bytes, MAX_JSON_DEPTH).inspect_err(|error| assert_plain(error)).ok()
}

/// A schema on the first line, and a request to check against it.
pub fn schema(bytes: &[u8]) {
    let [schema, request] = first_line(bytes);
    let checked =
        Schema::parse(schema).and_then(|it| it.check(&object(request).unwrap_or_default()));
    checked.unwrap_or_else(assert_plain);
}

/// Nothing is looked up or fetched. A URL that passes still passes as it will be sent.
pub fn uri(bytes: &[u8]) {
    let (text, web) = (String::from_utf8_lossy(bytes), Web::for_chain(DOMAIN.chain_id));
    if let Ok(url) = web.check(&text) {
        assert_eq!((url.scheme(), url.username(), url.password()), ("https", "", None));
        assert!(web.check(url.as_str()).into_iter().all(|again| again.host() == url.host()));
    }
    assert!(decode_data_uri(&text).is_none_or(|content| content.len() < text.len()));
    let calldata = Web3Url::parse(&text, DOMAIN.chain_id).and_then(|url| {
        assert!(url.manual_calldata().starts_with(b"/"));
        url.auto_calldata()
    });
    calldata.map(drop).unwrap_or_else(assert_plain);
}

/// The seed opens, and no change of it does.
pub fn jwe(bytes: &[u8]) {
    let [_, seed] = first_line(include_bytes!("../../../../../fuzz/seeds/requests/jwe"));

    let opened = KEY.decrypt(&String::from_utf8_lossy(bytes));

    assert_eq!(opened.is_ok(), bytes == seed);
}

/// Whatever a dApp encrypts, an authenticator shows only its own account's operations.
pub fn request(plaintext: &[u8]) {
    static READER: LazyLock<Authenticator> =
        LazyLock::new(|| Authenticator::new(KEY.clone(), None));
    // Encrypting is slow, and JSON that is refused here would be refused there.
    let Some(_) = object(plaintext) else { return };
    let sealed = Map::from_iter([("encryptedData".into(), json!(KEY.public().encrypt(plaintext)))]);

    match READER.read(sealed, &DOMAIN, EntryPoint::V07).0 {
        Ok(request) => subjects::check(&Subject::Operation(request.operation.into())),
        Err(error) => assert_plain(error),
    }
}

/// An answer reads back as it is written, and a reason or a refusal is plain.
pub fn answer(body: &[u8]) {
    match Answer::parse(body, None) {
        Ok(answer) => {
            if let Answer::Declined(reason) = &answer {
                assert_plain(reason);
            }
            let written = answer.to_json(None).to_string();
            assert_eq!(Answer::parse(written.as_bytes(), None).ok(), Some(answer));
        }
        Err(error) => assert_plain(error),
    }
    if let Some(refusal) = (Reply { status: 400, body: body.to_vec() }).refusal() {
        assert_plain(refusal.code + &refusal.message);
    }
}
