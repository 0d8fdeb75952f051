//! What must hold for any bytes that a stranger sends to the services or to the client. The target
//! `requests` in `fuzz/` includes this module.

mod remote;
mod services;
mod subjects;

use alloy_primitives::Address;
use stile_core::typed_data::Domain;

/// The account that the seeds are for.
const DOMAIN: Domain = Domain { chain_id: 42_161, account: Address::repeat_byte(0x11) };

/// Gives `input` to the check that its first line names. False if it names none.
pub fn check(input: &[u8]) -> bool {
    let [name, bytes] = first_line(input);
    let check = match name {
        b"codes" => services::codes,
        b"identity" => services::identity,
        b"relay" => services::relay,
        b"subject" => subjects::json,
        b"calldata" => subjects::calldata,
        b"schema" => remote::schema,
        b"uri" => remote::uri,
        b"jwe" => remote::jwe,
        b"request" => remote::request,
        b"answer" => remote::answer,
        _ => return false,
    };
    check(bytes);
    true
}

#[test]
fn every_seed_of_the_fuzzer_passes_the_check_that_it_names() {
    let seeds =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fuzz/seeds/requests"));
    for path in seeds.unwrap().map(|seed| seed.unwrap().path()) {
        assert!(check(&std::fs::read(&path).unwrap()), "{path:?} names no check");
    }
}

/// The first line of `bytes`, and the rest.
fn first_line(bytes: &[u8]) -> [&[u8]; 2] {
    let mut parts = bytes.splitn(2, |&byte| byte == b'\n');
    [parts.next(), parts.next()].map(Option::unwrap_or_default)
}

/// Text for a person has no control character, and none that hides or reorders its neighbours.
#[track_caller]
fn assert_plain(text: impl ToString) {
    let is_invisible = |character| {
        matches!(
            character,
            '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}'
                | '\u{2060}'..='\u{206f}' | '\u{3164}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}'
                | '\u{e0000}'..='\u{e01ef}'
        )
    };
    let text = text.to_string();
    assert!(!text.contains(char::is_control) && !text.contains(is_invisible), "{text:?}");
}
