//! The limits on what a client sends.

use rand::{Rng, SeedableRng, rngs::StdRng};
use serde_json::Value;
use stile_services::http::parse_json;

use crate::{
    relay::{Mailbox, of_size, on_sqlite},
    support::Response,
};

const LIMIT: usize = 128 * 1024;

fn nested(depth: usize) -> String {
    format!(r#"{{"x":{}{}}}"#, "[".repeat(depth - 1), "]".repeat(depth - 1))
}

#[test]
fn a_body_over_128_kib_is_refused() {
    let (relay, _store) = on_sqlite(&[]);
    let mailbox = Mailbox::opened(&relay, "token");

    mailbox.post(&of_size(LIMIT)).is(202);
    mailbox.post(&of_size(LIMIT + 1)).is_refused(413, "body_too_large");
}

/// Neither body ever ends, so a service that waited for the end would say `too_slow`.
#[test]
fn a_large_body_is_refused_without_waiting_for_its_end() {
    let (relay, _store) = on_sqlite(&[]);
    let declared = format!("content-length: {}\r\n\r\n", 1_u64 << 40);
    let chunks = format!("400\r\n{}\r\n", " ".repeat(0x400)).repeat(129);

    for rest in [declared, format!("transfer-encoding: chunked\r\n\r\n{chunks}")] {
        let client = relay.connect(format!("GET /health HTTP/1.1\r\n{rest}").as_bytes());
        Response::read(&client).is_refused(413, "body_too_large");
    }
}

#[test]
fn json_over_32_deep_is_refused() {
    let (relay, _store) = on_sqlite(&[]);
    let mailbox = Mailbox::opened(&relay, "token");

    mailbox.post_bytes(nested(32).as_bytes()).is(202);
    mailbox.post_bytes(format!(r#"{{"text":"\"{}"}}"#, "[".repeat(99)).as_bytes()).is(202);
    for deep in [nested(33), "[".repeat(LIMIT), r#"{"x":"#.repeat(20_000)] {
        mailbox.post_bytes(deep.as_bytes()).is_refused(400, "json_too_deep");
    }
}

/// One such request in a listing would keep an authenticator from reading the others.
#[test]
fn json_that_some_parser_would_refuse_is_refused() {
    let (relay, _store) = on_sqlite(&[]);
    let mailbox = Mailbox::opened(&relay, "token");
    let bodies: [&[u8]; 8] = [
        b"",
        b"{",
        b"{} {}",
        b"{\"x\":\"\xff\"}",
        b"{\"x\":\"\0\"}",
        br#"{"x":"\ud800"}"#,
        br#"{"x":1e999}"#,
        br#"{"x":{"$serde_json::private::RawValue":"[]"}}"#,
    ];

    for body in bodies {
        mailbox.post_bytes(body).is_refused(400, "invalid_json");
    }
}

#[test]
fn damaged_json_is_accepted_only_when_serde_json_accepts_it() {
    let mut random = StdRng::seed_from_u64(6662);
    let alphabet = b"{}[]\",:\\ue-.019 \xff";
    let mut accepted = 0;
    for _ in 0..5000 {
        let mut body = br#"{"a":[1,-2.5e3,{"b":"\u00e9\n"}],"c":null,"d":[true,[]]}"#.to_vec();
        for _ in 0..random.gen_range(1..4) {
            let place = random.gen_range(0..body.len());
            body[place] = alphabet[random.gen_range(0..alphabet.len())];
        }
        let parsed = parse_json::<Value>(&body).ok();
        assert_eq!(parsed, serde_json::from_slice(&body).ok(), "{}", body.escape_ascii());
        accepted += usize::from(parsed.is_some());
    }
    assert!(accepted > 100, "{accepted}");
}

#[test]
fn broken_http_is_refused_and_the_service_goes_on() {
    let (relay, _store) = on_sqlite(&[]);
    let send = |text: &str| Response::read(&relay.connect(text.as_bytes()));

    send("\u{16}\u{3}\u{1} not HTTP\r\n\r\n").is(400);
    send(&format!("GET /health HTTP/1.1\r\nx: {}\r\n\r\n", "x".repeat(16 * 1024))).is(431);
    send("GET /health HTTP/1.1\r\ntransfer-encoding: chunked\r\n\r\nzz\r\n")
        .is_refused(400, "invalid_request");
    relay.get("/nowhere").is_refused(404, "not_found");
    relay.send("DELETE", "/health", &[], b"").is_refused(405, "method_not_allowed");

    relay.get("/health").is(200);
}
