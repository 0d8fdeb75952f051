//! `stile key`.

use std::{fs, os::unix::fs::PermissionsExt};

use crate::support::{Desk, OPERATOR_KEY, Run, npm_tool, operator, without_settings};

#[test]
fn a_key_is_private_encrypted_and_opened_by_cast() {
    let desk = Desk::new();
    let mut import = desk.command("key import ops.json");

    let run = Run::of(import.env("STILE_PRIVATE_KEY", OPERATOR_KEY.to_string())).succeeds();

    let address = operator().address().to_string();
    assert_eq!((run.stdout.trim(), run.stderr.as_str()), (address.as_str(), ""));
    assert_eq!(fs::metadata(desk.path("ops.json")).unwrap().permissions().mode() & 0o777, 0o600);
    assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 1);
    assert!(!desk.read("ops.json").contains("42424242"));
    let mut cast =
        without_settings(npm_tool("cast"), &["wallet", "address", "--password", "correct horse"]);
    assert_eq!(
        Run::of(cast.arg("--keystore").arg(desk.path("ops.json"))).succeeds().stdout.trim(),
        address
    );
}

#[test]
fn a_new_key_is_never_overwritten_and_needs_its_password() {
    let desk = Desk::new();
    let made = desk.ok("key new owner.json");
    let with_password =
        |line, password| Run::of(desk.command(line).env("STILE_PASSWORD", password));

    desk.refuses("key new owner.json", 2, "it exists, and is left as it is");
    desk.refuses("key new absent/owner.json", 1, "cannot write absent/owner.json");
    with_password("key show owner.json", "wrong horse")
        .fails_in_one_line(5, "wrong password for owner.json");
    with_password("key new weak.json", "").fails_in_one_line(5, "the password is empty");

    assert_eq!(desk.ok("key show owner.json"), made);
    assert_ne!(desk.ok("key new other.json"), made);
}

#[test]
fn a_key_in_an_argument_is_refused_and_not_repeated() {
    let desk = Desk::new();

    for line in ["key show ", "key show env:", "deploy --keystore "] {
        let run =
            desk.run(&format!("{line}{OPERATOR_KEY}")).fails_in_one_line(5, "never an argument");
        assert!(!run.stderr.contains("4242"), "{}", run.stderr);
    }
    desk.refuses("key show env:NOBODY", 5, "NOBODY is not set");
}

#[test]
fn the_software_passkey_says_that_it_is_for_tests() {
    let desk = Desk::new();

    let made = desk.run("key new phone.json --test-passkey --json").succeeds();

    assert!(
        made.stderr.contains("FOR TESTS ONLY")
            && desk.read("phone.json").contains("FOR TESTS ONLY")
    );
    assert_eq!(made.json()["forTestsOnly"], true);
    desk.refuses("deploy --keystore phone.json", 5, "a passkey cannot pay");
    let desk =
        desk.create(&format!("--first {}", made.json()["factor"].as_str().unwrap())).on_sepolia();
    let used = desk.run("account send $PAYEE 1wei -s phone.json --dry-run").succeeds();
    assert!(used.stderr.contains("FOR TESTS ONLY"), "{}", used.stderr);
}
