//! `stile account`: creating, showing, paying and signing.

use std::process::Command;

use alloy_primitives::{Address, B256, U256, hex};
use serde_json::json;
use stile_client::Transaction;
use stile_entry_points::{CREATE2_DEPLOYER, Version};
use stile_interface::ITokenBalance::balanceOfCall;

use crate::support::{Desk, OPERATOR_KEY, PAYEE, Reply, Run, dev, manual, npm_tool, wei};

#[test]
fn flags_and_a_policy_file_give_the_same_account_and_creating_twice_sends_nothing() {
    let desk = Desk::new();
    let flags = "--first $ALICE --first $BOB --first-threshold 2 --hook 2fa:$CAROL --entry-point 0.8 --salt 3";
    let policy = "entry-point = '0.8'\nsalt = 3\nhooks = ['2fa:$CAROL']\n[first]\nthreshold = 2\nfactors = ['$ALICE', '$BOB']";
    desk.write("policy.toml", policy);
    let blocks = desk.node.blocks();

    let foreseen = desk.ok("account create --policy policy.toml --dry-run");
    let created = desk.ok(&format!("account create {flags}"));
    let again = desk.ok("account create --policy policy.toml");

    assert_eq!(foreseen, json!({ "account": created["account"], "deployed": false }));
    assert_eq!(
        (&again, &again["deployed"], desk.node.blocks()),
        (&created, &json!(true), blocks + 1)
    );
    assert_eq!(
        desk.ok("account show --policy policy.toml")["entryPoint"],
        json!(Version::V08.address())
    );
    desk.run("account create --policy policy.toml --salt 4").exits(2);
    desk.refuses("account show --policy policy.toml --account $BOB", 2, "STILE_ACCOUNT is $BOB");
}

#[test]
fn the_manuals_policy_is_shown_in_plain_words() {
    let desk = Desk::new();
    desk.write("policy.toml", &manual("command.md", "toml"));

    let shown = desk.create("--policy policy.toml").run("account show").succeeds().stdout;

    for words in [
        "It has 1 ETH",
        "it needs 2 of the 3 first factors and the second factor and the 2FA hook; a recovery by guardians takes the guardian",
        "0x3333333333333333333333333333333333333333 until=2040-01-01T00:00:00Z",
        "2FA key           0x5555",
        "by the first factors after 2 days, by the guardians after 7 days",
        "Nothing is pending",
    ] {
        assert!(shown.contains(words), "{words}: {shown}");
    }
}

#[test]
fn settings_that_could_never_work_get_no_address() {
    let desk = Desk::new();

    for (settings, code, words) in [
        ("--first $ALICE --second $ALICE", 1, "that key is factor 0 already"),
        ("--first $ALICE --hook 2fa:$ALICE", 1, "would count twice"),
        ("--first $ALICE --first-threshold 2", 1, "within reach"),
        ("--first $ALICE --hook $BOB", 1, "NotAHook"),
        ("--first passkey:0x1234", 2, "no passkey's public key"),
        ("--first $ALICE~until=tomorrow", 2, "a time is written like"),
        ("--first alice", 2, "a factor is an address"),
        ("--first $ALICE --admin $BOB", 1, "account-factory at"),
    ] {
        desk.refuses(&format!("account create --dry-run {settings}"), code, words);
    }
}

#[test]
fn it_pays_in_any_unit_with_exactly_the_signers_that_are_needed() {
    let desk = Desk::new();
    let phone = desk.passkey("phone.json");
    let desk = desk.create(&format!("--first $ALICE --first $BOB --second {phone}"));

    desk.ok("account send $PAYEE 0.1~ether -s env:ALICE -s phone.json");
    desk.ok("account send $PAYEE 0.1eth -s env:BOB -s phone.json --nonce-key 5");
    desk.ok("account send $PAYEE 5~gwei -s env:ALICE -s env:BOB -s phone.json");

    assert_eq!(desk.paid(), 200_000_005_000_000_000);
    desk.refuses("account send $PAYEE 1wei -s env:ALICE", 5, "it still needs second factor 2");
    desk.refuses(
        "account send $PAYEE 1wei -s phone.json",
        5,
        "1 of first factor 0, first factor 1",
    );
    desk.refuses(
        "account send $PAYEE 1wei -s env:CAROL",
        5,
        "$CAROL is not among those who can sign",
    );
}

#[test]
fn a_doubtful_or_unaffordable_payment_gives_one_line_and_spends_nothing() {
    let desk = Desk::with_account("--first $ALICE");
    for (payment, code, words) in [
        ("$PAYEE 1,000", 2, "comma is ambiguous"),
        ("$PAYEE 1", 2, "needs its unit"),
        ("0x000000000000000000000000000000000000DeaD 1wei", 2, "checksum is wrong"),
        ("$PAYEE 2eth", 6, "$ACCOUNT has 1 ETH, and needs 2 ETH"),
        ("$PAYEE 1eth", 6, "$ACCOUNT has 1 ETH, and needs 1.0"),
        ("$PAYEE 1wei --max-fee 1gwei", 7, "--max-fee is 0.000000001 ETH"),
        ("$PAYEE 1wei --chain arbitrum-one", 4, "not Arbitrum One"),
        ("$PAYEE 1wei --account $BOB", 1, "no account is at $BOB"),
    ] {
        desk.refuses(&format!("account send {payment} -s env:ALICE"), code, words);
    }
    let mut penniless = desk.command("account send $PAYEE 1wei -s env:ALICE");
    Run::of(penniless.env("STILE_PRIVATE_KEY", OPERATOR_KEY.to_string()))
        .fails_in_one_line(6, "has 0 ETH");
}

#[test]
fn a_dry_run_or_a_no_shows_the_node_no_signature() {
    let desk = Desk::with_account("--first $ALICE").on_sepolia();
    desk.node.intercept(|request, inner| {
        let handle_ops =
            request.method == "eth_call" && request.calldata().starts_with(&hex!("765e827f"));
        if handle_ops || request.transaction().is_some() {
            Reply::Text("signed")
        } else {
            inner(request)
        }
    });

    desk.says("account send $PAYEE 5gwei -s env:ALICE --dry-run", "send 0.000000005 ETH to $PAYEE");
    let asked = desk.run("account send $PAYEE 5gwei -s env:ALICE").exits(7).stderr;

    assert!(
        asked.contains("on Arbitrum Sepolia") && asked.contains("pay a fee of at most"),
        "{asked}"
    );
    desk.refuses("account send $PAYEE 5gwei -s env:ALICE --yes", 4, "did not answer eth_call");
}

fn deploy_token(desk: &Desk) -> Address {
    desk.write("Token.sol", include_str!("support/Token.sol"));
    let mut solc = Command::new(npm_tool("solcjs"));
    Run::of(solc.current_dir(desk.path("")).args(["--bin", "Token.sol"])).succeeds();
    let code = hex::decode(desk.read("Token_sol_Token.bin")).unwrap();
    desk.node
        .send(&dev(), Transaction::new(CREATE2_DEPLOYER, [B256::ZERO.as_slice(), &code].concat()));
    CREATE2_DEPLOYER.create2_from_code(B256::ZERO, code)
}

#[test]
fn it_calls_contracts_and_counts_tokens_in_their_own_decimals() {
    let desk = Desk::with_account("--first $ALICE");
    let token = deploy_token(&desk);
    let send = |payment: &str| format!("account send {payment} --token {token} -s env:ALICE");
    let mint = |arguments: &str| {
        format!("account call {token} mint(address,uint256) {arguments} -s env:ALICE")
    };

    desk.ok(&mint("$ACCOUNT 20000000 --value 3gwei"));
    desk.ok(&send("$PAYEE 12.5"));
    let terms = format!("--for 1day --fee-budget 0.01eth --token-limit {token}:1.5/1day");
    desk.ok(&format!("account session grant $BOB {terms} -s env:ALICE"));
    let in_session = format!("account send $PAYEE 1 --token {token} --session 0 -s env:BOB");
    desk.ok(&in_session);

    assert_eq!(desk.node.call(token, &balanceOfCall { holder: PAYEE }), U256::from(13_500_000));
    assert_eq!(desk.node.balance(token), wei("3 gwei"));
    desk.refuses(&in_session, 1, "may still spend 500000 base units");
    desk.refuses(&send("$PAYEE 1,000"), 2, "comma is ambiguous");
    desk.refuses(&send("$PAYEE 1eth"), 2, "without a unit");
    desk.refuses(&send("$PAYEE 0.0000001"), 2, "only 6 decimals");
    desk.refuses(&send("$PAYEE 7"), 6, "has 6500000 base units");
    desk.refuses(&send(&format!("{token} 1")), 1, "the token refuses");
    desk.refuses(&mint("$ACCOUNT"), 2, "takes 2 arguments, not 1");
    desk.refuses(&mint("$ACCOUNT 1,000"), 2, "'1,000' is no uint256");
    desk.refuses(&mint("0x000000000000000000000000000000000000DeaD 1"), 2, "checksum is wrong");
    desk.refuses("account call $BOB 0x12345678 -s env:ALICE", 1, "there is no contract at $BOB");
}

#[test]
fn a_signed_message_verifies_and_no_other_does() {
    let desk = Desk::with_account("--first $ALICE --hook 2fa:$BOB");

    let signed = desk.ok("account sign-message hello -s env:ALICE -s env:BOB");

    let [hash, signature] = ["hash", "signature"].map(|key| signed[key].as_str().unwrap());
    desk.ok(&format!("account verify-message hello {signature}"));
    desk.ok(&format!("account verify-message --no-hash {hash} {signature}"));
    desk.refuses(&format!("account verify-message hullo {signature}"), 1, "does not accept");
    desk.refuses("account sign-message hello -s env:ALICE", 5, "it still needs hook 0");
    desk.ok("account freeze -s env:ALICE");
    desk.refuses("account sign-message hello -s env:ALICE -s env:BOB", 1, "may be frozen");
}
