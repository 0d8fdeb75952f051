//! Operations that are written to a file, signed elsewhere, and joined.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use serde_json::{Value, json};

use crate::support::{Desk, Run};

#[test]
fn any_two_of_three_sign_copies_without_a_node_and_the_copies_are_joined() {
    let desk = Desk::new();
    let phone = desk.passkey("phone.json");
    let desk = desk.create(&format!(
        "--first $ALICE --first $BOB --first {phone} --first-threshold 2 --hook 2fa:$CAROL"
    ));
    let written = desk.ok("account send $PAYEE 7wei --write a.json");
    assert_eq!(
        written["missing"],
        json!(["2 of first factor 0, first factor 1, first factor 2", "hook 0"])
    );
    let asked = Arc::new(AtomicUsize::new(0));
    let counter = asked.clone();
    desk.node.intercept(move |request, inner| {
        counter.fetch_add(1, Ordering::SeqCst);
        inner(request)
    });

    for (copy, key) in [("b.json", "env:BOB"), ("c.json", "env:CAROL"), ("p.json", "phone.json")] {
        desk.write(copy, &desk.read("a.json"));
        desk.says(
            &format!("account sign {copy} -s {key}"),
            "send 0.000000000000000007 ETH to $PAYEE",
        );
    }
    desk.refuses("account sign a.json -s env:DAVE", 5, "$DAVE is not among those");
    assert_eq!(desk.ok("account join a.json b.json p.json")["missing"], json!(["hook 0"]));
    desk.refuses("account submit a.json", 5, "it still needs hook 0");
    assert_eq!(asked.load(Ordering::SeqCst), 0);

    assert_eq!(desk.ok("account submit a.json c.json")["operation"], written["hash"]);
    assert_eq!(desk.paid(), 7);
    desk.refuses("account submit a.json c.json", 1, "the nonce is not the next");
}

#[test]
fn an_edited_file_shows_its_edit_and_does_not_join() {
    let desk = Desk::with_account("--first $ALICE --second $BOB");
    desk.ok("account change --add-first $CAROL -s env:ALICE --write honest.json");
    let digits = |person: &str| desk.expand(person)[2..].to_lowercase();

    desk.write(
        "edited.json",
        &desk.read("honest.json").replace(&digits("$CAROL"), &digits("$ERIN")),
    );

    desk.says("account inspect edited.json", "add first factor $ERIN");
    desk.refuses(
        "account join honest.json edited.json",
        2,
        "edited.json is not a copy of honest.json",
    );
    desk.ok("account sign edited.json -s env:BOB");
    desk.refuses("account submit edited.json", 1, "factor 0: InvalidSignature()");
    desk.edit("edited.json", |file| {
        let padded = format!("{}00", file["userOperation"]["callData"].as_str().unwrap());
        file["userOperation"]["callData"] = json!(padded);
    });
    desk.says(
        "account inspect edited.json",
        "call the account itself, which may change its keys, with 0x",
    );
}

#[test]
fn a_file_that_contradicts_itself_or_the_node_is_refused() {
    let desk = Desk::with_account("--first $ALICE");
    desk.ok("account send $PAYEE 1wei -s env:ALICE --write signed.json");
    let stranger = json!(desk.expand("$BOB"));

    for (pointer, value, code, words) in [
        ("/version", json!(2), 2, "it has version 2"),
        ("/account", stranger.clone(), 2, "`sender` is not `account`"),
        ("/entryPoint", stranger, 2, "is not 0.7 or 0.8"),
        ("/entryPoint", Value::Null, 2, "it needs `entryPoint`"),
        ("/approvals/0/of/0/proof", json!("0x12"), 2, "the proof of first factor 0 is malformed"),
        ("/chainId", json!(42_161), 4, "not Arbitrum One"),
    ] {
        desk.write("bad.json", &desk.read("signed.json"));
        desk.edit("bad.json", |file| *file.pointer_mut(pointer).unwrap() = value);
        desk.refuses("account submit bad.json", code, words);
    }
    desk.refuses(
        "account send $PAYEE 1wei --write signed.json",
        2,
        "it exists, and is left as it is",
    );
}

#[test]
fn for_a_chain_where_eth_counts_it_signs_only_after_a_yes() {
    let desk = Desk::with_account("--first $ALICE").on_sepolia();
    desk.ok(
        "account send $PAYEE 1wei --write payment.json --paymaster $BOB --paymaster-data 0x1234",
    );
    let unsigned = desk.read("payment.json");
    let answer =
        |text| Run::answering(&mut desk.command("account sign payment.json -s env:ALICE"), text);

    let asked = answer("n\n").exits(7).stderr;

    for words in ["have paymaster $BOB pay", "You sign as:\n  first factor 0 ($ALICE)"] {
        assert!(asked.contains(&desk.expand(words)), "{asked}");
    }
    assert_eq!(desk.read("payment.json"), unsigned);
    assert!(answer("y\n").succeeds().stdout.contains("every signature"));
    desk.run("account submit payment.json").exits(7);
}
