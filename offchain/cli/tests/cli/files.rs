//! Policy and operation files, as editors save them.

use std::fs;

use crate::support::Desk;

const POLICY: &str = "# Zoë's account\nsalt = 1\n\n[first]\nfactors = [\"$ALICE\"]\n";

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        text.replace('\n', "\r").into(),
        windows.into(),
        marked.into(),
    ]
}

#[test]
fn a_policy_and_an_operation_read_the_same_in_every_encoding() {
    let desk = Desk::new();
    desk.write("policy", POLICY);
    let desk = desk.create("--policy policy");
    desk.ok("account send $PAYEE 1wei -s env:ALICE --write operation");

    for (command, file) in
        [("account create --dry-run --policy", "policy"), ("account inspect", "operation")]
    {
        let expected = desk.ok(&format!("{command} {file}"));
        for bytes in encodings(&desk.read(file)) {
            fs::write(desk.path("variant"), bytes).unwrap();
            assert_eq!(desk.ok(&format!("{command} variant")), expected);
        }
    }
}

#[test]
fn what_is_wrong_in_a_policy_is_named_with_its_line() {
    let desk = Desk::new();
    let policy = desk.expand(POLICY);
    let with = |line: &str| format!("{policy}{line}").into_bytes();

    for (bytes, words) in [
        (with("treshold = 1"), "line 6: unknown field `treshold`"),
        (with("[secnod]"), "line 6: unknown field `secnod`"),
        (with("threshold = 0"), "line 6: invalid value"),
        (with("recovery-delay = '2'"), "line 6: \"2\": a duration is written like"),
        (format!("fee-cap = '1,000'\n{policy}").into(), "line 1: \"1,000\": a comma is ambiguous"),
        ([&with("# Zo")[..], &[0xeb]].concat(), "line 6 is not UTF-8"),
        (with("threshold\u{a0}= 1"), "non-breaking or invisible space"),
        (with("recovery-delay = “2 days”"), "curly quotes"),
        (with("```"), "remove the lines with ```"),
        (vec![0xff, 0xfe, b's'], "damaged UTF-16"),
        (vec![0xff, 0xfe, 0, 0, b's', 0, 0, 0], "neither UTF-8 nor UTF-16"),
        (Vec::new(), "no `factors` under [first]"),
    ] {
        fs::write(desk.path("policy.toml"), bytes).unwrap();
        desk.refuses("account create --policy policy.toml", 2, words);
    }
    desk.refuses("account create --policy absent.toml", 2, "cannot read absent.toml");
}

#[test]
fn an_unknown_key_or_a_damaged_value_in_an_operation_is_named() {
    let desk = Desk::with_account("--first $ALICE");
    desk.ok("account send $PAYEE 1wei --write operation.json");

    for place in
        ["", "/userOperation", "/approvals/0", "/approvals/0/of/0", "/approvals/0/of/0/holder"]
    {
        desk.write("bad.json", &desk.read("operation.json"));
        desk.edit("bad.json", |file| file.pointer_mut(place).unwrap()["memo"] = "rent".into());
        desk.refuses("account inspect bad.json", 2, "unknown field `memo`");
    }
    desk.write("bad.json", &desk.read("operation.json").replace("0xb61d", "0xb61"));
    desk.refuses("account inspect bad.json", 2, "near `callData`");
    desk.write("bad.json", "");
    desk.refuses("account inspect bad.json", 2, "it is empty");
}
