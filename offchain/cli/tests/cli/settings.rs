//! `stile account change`, `hook`, `metadata` and `session`.

use serde_json::json;
use stile_client::release::{Program, Release};
use stile_entry_points::DEV_ADDRESS;

use crate::support::Desk;

#[test]
fn factors_and_thresholds_change_in_one_step() {
    let desk = Desk::with_account("--first $ALICE");
    let validator = Release { admin: DEV_ADDRESS }.address(Program::PasskeyValidator);
    let contract = desk.passkey("phone.json").replace("passkey", &format!("contract:{validator}"));

    let edits = format!("--remove 0 --add-first $BOB --add-first {contract} --first-threshold 2");
    desk.says(&format!("account change {edits} -s env:ALICE"), "first factor 1 was added: $BOB");

    assert_eq!(
        desk.ok("account show")["factors"][1],
        json!({ "id": 2, "role": "first", "factor": contract })
    );
    desk.refuses("account send $PAYEE 1wei -s env:ALICE", 5, "is not among those");
    desk.ok("account send $PAYEE 1wei -s env:BOB -s phone.json");
    assert_eq!(desk.paid(), 1);
    desk.refuses("account change --remove 0 -s env:BOB", 2, "the account has no factor 0");
    desk.refuses("account change --remove 1 -s env:BOB", 1, "within reach");
    desk.refuses("account change -s env:BOB", 2, "say what to change");
}

#[test]
fn the_hooks_key_and_its_removal_each_wait_a_day() {
    let desk = Desk::with_account("--first $ALICE");
    let with = |key: &str, action: &str| format!("account {action} -s env:ALICE -s env:{key}");
    desk.ok("account change --add-hook 2fa:$BOB -s env:ALICE");

    desk.refuses(&with("BOB", "hook change-key $ALICE"), 1, "would count twice");
    for action in ["change-key $DAVE", "cancel-key", "schedule-removal 2fa", "cancel-removal 2fa"] {
        desk.ok(&with("BOB", &format!("hook {action}")));
    }
    desk.says("account show", "Nothing is pending");
    desk.ok(&with("BOB", "hook change-key $CAROL"));
    desk.ok(&with("BOB", "hook schedule-removal 2fa"));
    desk.says("account show", "a new 2FA key, $CAROL, from 20");
    desk.says("account show", "the removal of the 2FA hook, from 20");
    desk.refuses(&with("BOB", "hook apply-key"), 1, "Time lock not expired");
    desk.refuses(&with("BOB", "change --remove-hook 2fa"), 1, "it must wait until 20");

    desk.node.wait_days(1);
    desk.says(&with("BOB", "hook apply-key"), "the 2FA key is now $CAROL");
    // The old key had helped to schedule the removal.
    desk.says("account show", "Nothing is pending");
    desk.ok(&with("CAROL", "hook schedule-removal 2fa"));
    desk.node.wait_days(1);
    desk.ok(&with("CAROL", "change --remove-hook 2fa"));
    assert_eq!(desk.ok("account show")["hooks"], json!([]));
}

#[test]
fn metadata_is_set_from_a_file_and_cannot_steer_the_terminal() {
    let desk = Desk::with_account("--first $ALICE");
    desk.write(
        "good.json",
        r#"[{"relayURI": ["https://relay.example/\u001b[2J"], "schema": {"title": "Phone"}}]"#,
    );
    desk.write("bad.json", r#"[{"relayUri": [], "schema": ""}]"#);

    desk.ok("account metadata good.json -s env:ALICE");

    let expected = json!([{ "relayURI": ["https://relay.example/\u{1b}[2J"], "schema": r#"{"title":"Phone"}"# }]);
    assert_eq!(desk.ok("account show")["authenticators"], expected);
    desk.says("account show", r"relay.example/\u{1b}[2J");
    desk.refuses("account metadata bad.json -s env:ALICE", 2, "unknown field `relayUri`");
}

#[test]
fn a_session_pays_alone_within_its_limit_until_it_is_revoked() {
    let desk = Desk::with_account("--first $ALICE");
    let grant = "account session grant $BOB --allow $PAYEE --limit 5wei/1day --fee-budget 0.01eth -s env:ALICE";
    let pay = |payment: &str| format!("account send {payment} --session 0 -s env:BOB");
    desk.refuses(grant, 2, "a session needs one end");

    assert_eq!(desk.ok(&format!("{grant} --for 7days"))["events"][0]["id"], 0);
    desk.ok(&pay("$PAYEE 3wei"));

    assert_eq!(desk.paid(), 3);
    desk.says("account show", "may pay $PAYEE, spend 0.000000000000000005 ETH every 1 day");
    desk.refuses(&pay("$PAYEE 3wei"), 1, "may still spend 0.000000000000000002 ETH");
    desk.refuses(&pay("$BOB 1wei"), 1, "does not allow this call");
    desk.ok("account session revoke 0 -s env:ALICE");
    desk.refuses(&pay("$PAYEE 1wei"), 1, "no session 0");
    desk.ok(&format!("{grant} --for 1h"));
    desk.ok("account session revoke --all -s env:ALICE");
    assert_eq!(desk.ok("account show")["sessions"], json!([]));
}
