//! `stile provider`, and accounts that rely on one.

use serde_json::{Value, json};
use stile_client::Transaction;

use crate::support::{Desk, OPERATOR_KEY, Run, address_of, dev, operator, wei};

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

#[test]
fn its_admin_alone_keeps_the_list_and_the_metadata() {
    let desk = Desk::new();
    desk.node.send(&dev(), Transaction::transfer(operator().address(), wei("1 ether")));
    desk.write("metadata.json", "\u{feff}{ \"version\": \"1\" }\r\n");
    desk.write("list.json", "[]");
    let created = desk.ok("provider create --validator $ALICE");
    let on = |action: &str| format!("provider {action} --provider {}", text(&created["provider"]));
    let as_operator = |action| {
        Run::of(desk.command(&on(action)).env("STILE_PRIVATE_KEY", OPERATOR_KEY.to_string()))
    };

    assert_eq!(desk.ok("provider create --validator $ALICE"), created);
    for action in [
        "add $BOB",
        "rotate $ALICE $BOB",
        "rotate $BOB $CAROL",
        "add $DAVE --dry-run",
        "set-metadata metadata.json",
    ] {
        desk.ok(&on(action));
    }

    let list = desk.ok(&on("list"));
    assert_eq!(
        (&list["validators"], &list["defaultValidator"]),
        (&json!([address_of("CAROL")]), &Value::Null)
    );
    assert_eq!(list["metadata"], r#"{"version":"1"}"#);
    desk.refuses(&on("rotate $ALICE $DAVE"), 1, "NotAValidator($ALICE)");
    desk.refuses(&on("rotate $CAROL $CAROL"), 2, "is the old one");
    desk.refuses(&on("set-metadata list.json"), 2, "a JSON object");
    desk.refuses("provider add $BOB --provider $ERIN", 1, "is the right contract there");
    as_operator("revoke $CAROL").fails_in_one_line(1, "may not make this call");
    desk.ok(&on(&format!("transfer-admin {}", operator().address())));
    as_operator("accept-admin").succeeds();
    assert_eq!(as_operator("revoke $CAROL --json").succeeds().json()["validators"], json!([]));
}

#[test]
fn a_validator_vouches_for_an_account_until_it_is_rotated_out() {
    let desk = Desk::new();
    let created = desk.ok("provider create --validator $BOB");
    let provider = text(&created["provider"]);
    let name = || desk.ok(&format!("provider name alice@mail.example --provider {provider}"));
    let (name, other_name) = (name(), name());
    let desk = desk.create(&format!("--first $ALICE --second {}", text(&name["factor"])));
    let pay =
        |by: &str| format!("account send $PAYEE 1wei -s env:ALICE -s env:{by} --validator 1:${by}");
    desk.refuses("account send $PAYEE 1wei -s env:ALICE", 5, "with --validator 1:ADDRESS");
    desk.refuses(
        "account send $PAYEE 1wei -s env:ALICE --validator 0:$BOB",
        2,
        "factor 0 is no provider",
    );
    desk.refuses(&pay("CAROL"), 1, "does not know that key as a validator");

    desk.ok(&pay("BOB"));
    desk.ok(&format!("provider rotate $BOB $CAROL --provider {provider}"));
    desk.run(&pay("BOB")).fails_in_one_line(1, "was not executed");
    desk.ok("account send $PAYEE 1wei -s env:ALICE --validator 1:$CAROL --write payment.json");
    desk.ok("account sign payment.json -s env:CAROL");
    desk.ok("account submit payment.json");

    assert_eq!(desk.paid(), 2);
    desk.ok("account recovery set --by-first 1day -s env:ALICE -s env:CAROL --validator 1:$CAROL");
    let change = format!("--remove 1 --add-second {}", text(&other_name["factor"]));
    desk.says(
        &format!("account recovery propose --by first {change} -s env:ALICE --new-key env:CAROL"),
        "began",
    );
}
