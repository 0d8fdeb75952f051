//! Whom a request counts against.

use crate::relay::{Mailbox, on_sqlite};

/// Whom the relay took each `X-Forwarded-For` for.
fn callers(proxies: usize, headers: &[&str]) -> Vec<String> {
    let (relay, store) = on_sqlite(&[&format!("--trusted-proxies={proxies}")]);
    let mailbox = Mailbox::opened(&relay, "token");
    for header in headers {
        mailbox.forwarded_for(header).ask();
    }
    store.texts("SELECT sender FROM relay_requests ORDER BY id")
}

#[test]
fn the_forwarded_header_is_ignored_unless_a_proxy_is_trusted() {
    assert_eq!(callers(0, &["192.0.2.1"]), ["127.0.0.1"]);
}

#[test]
fn a_caller_cannot_name_itself_ahead_of_the_trusted_proxies() {
    let headers = [
        "192.0.2.1, 10.0.0.1",
        "198.51.100.9, é, 192.0.2.1:4711,10.0.0.1",
        "198.51.100.9\r\nx-forwarded-for: 192.0.2.1\r\nx-forwarded-for: 10.0.0.1",
    ];

    assert_eq!(callers(2, &headers), ["192.0.2.1"; 3]);
}

#[test]
fn a_request_that_the_proxies_did_not_name_is_its_peers() {
    assert_eq!(callers(2, &["", "192.0.2.1", "unknown, 10.0.0.1"]), ["127.0.0.1"; 3]);
}

#[test]
fn an_ipv6_caller_is_its_64_bit_network() {
    let headers =
        ["2001:db8:0:1::1", "[2001:db8:0:1:ffff::2]:443", "2001:db8:0:2::1", "::ffff:192.0.2.1"];

    assert_eq!(
        callers(1, &headers),
        ["2001:db8:0:1::", "2001:db8:0:1::", "2001:db8:0:2::", "192.0.2.1"]
    );
}
