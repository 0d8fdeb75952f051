//! The bodies of both services' requests.

use std::{collections::BTreeMap, sync::LazyLock};

use serde_json::{Value, value::RawValue};
use stile_client::{codes::IdType, untrusted::parse_object};
use stile_services::{
    codes::{
        Region,
        identity::normalise,
        request::{self, Context},
    },
    http::{MAX_JSON_DEPTH, parse_json},
};

use super::{DOMAIN, assert_plain};

static REGIONS: LazyLock<[Option<Region>; 3]> =
    LazyLock::new(|| [Some("GB".parse().unwrap()), Some("US".parse().unwrap()), None]);

/// A body is the caller's fault, or has a normal identity and plain words.
pub fn codes(body: &[u8]) {
    let context = Context { chain_id: DOMAIN.chain_id, region: REGIONS[0] };
    for read in [request::enrolment, request::sign_in, request::approval, request::replacement] {
        match read(body, &context) {
            Ok(request) => {
                assert_normal(request.id_type, &request.identity);
                request.description.iter().for_each(assert_plain);
            }
            Err(refusal) => assert_eq!(refusal.status, 400),
        }
    }
    match request::answer(body) {
        Ok(answer) => assert!(!answer.credentials.contains(char::is_whitespace)),
        Err(refusal) => assert_eq!(refusal.status, 400),
    }
}

pub fn identity(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    for id_type in IdType::ALL {
        for region in *REGIONS {
            if let Ok(identity) = normalise(id_type, &text, region) {
                assert_normal(id_type, &identity);
            }
        }
    }
}

/// Names on chain commit to the spelling, so normalising again, in any region, must keep it.
fn assert_normal(id_type: IdType, identity: &str) {
    assert_plain(identity);
    for region in *REGIONS {
        assert_eq!(normalise(id_type, identity, region).ok().as_deref(), Some(identity));
    }
}

/// The relay takes exactly the objects that a client can read, and passes on the same values.
pub fn relay(body: &[u8]) {
    let stored = parse_json::<BTreeMap<String, Box<RawValue>>>(body)
        .inspect_err(|refusal| assert_eq!(refusal.status, 400))
        .map(|object| serde_json::to_vec(&object).unwrap());

    let delivered = stored.ok().map(|text| parse_object(&text, MAX_JSON_DEPTH).unwrap());

    assert_eq!(delivered, parse_object(body, MAX_JSON_DEPTH).ok());
    assert!(delivered.is_none_or(|object| depth(&object.into()) <= MAX_JSON_DEPTH));
}

fn depth(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        Value::Object(members) => 1 + members.values().map(depth).max().unwrap_or(0),
        _ => 0,
    }
}
