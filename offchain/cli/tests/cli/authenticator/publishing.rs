//! `stile authenticator publish`, `remove` and `entry`.

use alloy_primitives::keccak256;
use serde_json::json;

use crate::support::{Desk, Run, stile};

/// These relays are only named, and never reached.
fn relays_of(desk: &Desk) -> Vec<Vec<String>> {
    let base = |uri: &String| uri.split("/v1/").next().unwrap().to_owned();
    let entries = desk.with_client(async |account| account.authenticators().await.unwrap());
    entries.iter().map(|entry| entry.relayURI.iter().map(base).collect()).collect()
}

#[test]
fn publishing_again_replaces_its_own_entry_in_place_and_removing_leaves_the_others() {
    let desk = Desk::with_account("--first $ALICE");
    let publish = |key: &str, relay: &str| {
        desk.ok(&format!(
            "authenticator publish {key} --relay https://{relay}.example -s env:ALICE"
        ))
    };

    publish("inbox.json", "one");
    publish("env:BOB", "one");
    publish("inbox.json", "two");
    assert_eq!(relays_of(&desk), [["https://two.example"], ["https://one.example"]]);

    let remove = "authenticator remove inbox.json -s env:ALICE";
    desk.ok(remove);
    assert_eq!(relays_of(&desk), [["https://one.example"]]);
    desk.refuses(remove, 1, "the account does not list this authenticator");
    desk.refuses(
        "authenticator listen inbox.json -s env:ALICE",
        1,
        "run `stile authenticator publish`",
    );
}

#[test]
fn an_entry_that_was_printed_without_a_node_is_what_publish_would_set() {
    let desk = Desk::with_account("--first $ALICE");
    let entries = || desk.with_client(async |account| account.authenticators().await.unwrap());
    let flags = "inbox.json --relay https://one.example";

    desk.list(json!([desk.ok(&format!("authenticator entry {flags}"))]), "-s env:ALICE");
    let printed = entries();
    desk.ok(&format!("authenticator publish {flags} -s env:ALICE"));

    assert_eq!(entries(), printed);
}

#[test]
fn a_relay_that_dapps_would_refuse_is_not_printed() {
    for (relay, why) in [
        ("http://one.example", "it does not use https"),
        ("https://127.0.0.1", "its host is not on the public internet"),
        ("https://one.example/?a", "a relay's URL has no query and no fragment"),
    ] {
        let mut command = stile(&["authenticator", "entry", "env:KEY", "--relay", relay]);
        command.env("KEY", keccak256("key").to_string());

        Run::of(&mut command).fails_in_one_line(2, &format!("cannot use relay 1: {why}"));
    }
}

#[test]
fn a_passkey_or_a_pasted_secret_is_no_key_for_it() {
    let desk = Desk::new();
    desk.passkey("phone.json");
    let entry =
        |key: &str| format!("authenticator entry {key} --relay https://one.example --chain dev");
    let secret = keccak256("secret").to_string();

    desk.refuses(&entry("phone.json"), 5, "a passkey cannot decrypt");
    desk.refuses(&entry(&secret), 5, "a key is never an argument");
    assert!(!desk.path(&secret).exists());
}

#[test]
fn it_does_not_listen_with_a_strangers_key_nor_approve_blindly_where_eth_counts() {
    let desk = Desk::with_account("--first $ALICE");
    desk.ok(&format!("authenticator publish env:BOB --relay {} -s env:ALICE", desk.node.url));

    desk.refuses(
        "authenticator listen env:BOB -s env:BOB",
        5,
        "$BOB is not among those who can sign",
    );
    let listen = "authenticator listen env:BOB -s env:ALICE --yes";
    desk.on_sepolia().refuses(listen, 2, "--yes is only for a dev chain");
}
