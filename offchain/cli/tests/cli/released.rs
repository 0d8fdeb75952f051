//! Today's command accepts the files and the command lines of every release in `tests/released`.

use alloy_primitives::Address;
use serde_json::{Value, json};
use stile_interface::IAccountProviders::{
    getFeeCapCall, getPaymasterTrustCall, isCachedValidatorCall,
};
use stile_tests::released::{Recording, Release};

use crate::{
    help::{help, subcommands},
    support::{Desk, manual},
};

const COMMANDS: &str = "command-lines.txt";
/// What the command said of each of the other files.
const READINGS: &str = "command-readings.json";
const POLICY: &str = "command-policy.toml";
const KEYS: [&str; 2] = ["command-key.json", "command-test-passkey.json"];
const REQUESTS: [&str; 2] = ["command-operation.json", "command-freeze.json"];

#[test]
fn every_released_subcommand_flag_and_variable_is_still_there() {
    let today = command_lines(&[]);
    Release::all().iter().for_each(|release| check_command_lines(release, &today));
}

#[test]
fn released_key_policy_and_request_files_read_as_they_did_and_can_still_be_signed() {
    Release::all().iter().for_each(check_files);
}

/// With `STILE_RECORD`, this is the recorder.
#[test]
fn record_this_release_and_accept_it() {
    let (scratch, today) = (tempfile::tempdir().unwrap(), command_lines(&[]));
    let release = Release::to_record(scratch.path());

    let recording = [record_files(), vec![(COMMANDS, today.clone())]].concat();
    release.write(&recording).unwrap_or_else(|error| panic!("{error}"));

    check_command_lines(&release, &today);
    check_files(&release);
}

/// A line for this command and each below it: its name, a tab, and its flags and variables.
fn command_lines(path: &[&str]) -> String {
    let help = help(path);
    let rows = help.lines().map(str::trim_start).filter(|row| row.starts_with('-'));
    let names = rows.flat_map(|row| {
        row.split([' ', ','])
            .filter(|word| !word.is_empty())
            .take_while(|word| word.starts_with('-'))
    });
    let variables = help.split("[env: ").skip(1).filter_map(|rest| rest.split(['=', ']']).next());
    // A lone dash begins an item of a list.
    let words = Vec::from_iter(names.filter(|name| *name != "-").chain(variables));
    let below = subcommands(&help).into_iter().map(|name| command_lines(&[path, &[name]].concat()));
    let name = [&["stile"], path].concat().join(" ");
    format!("{name}\t{}\n{}", words.join(" "), String::from_iter(below))
}

fn check_command_lines(release: &Release, today: &str) {
    let released = release.read(COMMANDS);
    assert!(released.contains("stile account send\t") && released.contains(" --signer "));
    for (command, words) in released.lines().map(|line| line.split_once('\t').unwrap()) {
        let now = today.lines().find_map(|line| line.strip_prefix(command)?.strip_prefix('\t'));
        let now = now.unwrap_or_else(|| panic!("`{command}` is gone"));
        for word in words.split(' ') {
            assert!(now.split(' ').any(|it| it == word), "`{command}` no longer has {word}");
        }
    }
}

/// Each request lacks only Alice's signature.
fn record_files() -> Recording {
    let desk = Desk::new();
    let [key, passkey] = KEYS;
    let address = desk.ok(&format!("key new {key}"))["factor"].as_str().unwrap().to_owned();
    let phone = desk.passkey(passkey);
    let provider = desk.ok("provider create --validator $BOB")["provider"].clone();
    let email = desk
        .ok(&format!("provider name alice@mail.example --provider {}", provider.as_str().unwrap()));
    let desk = desk.create(&format!(
        "--first $ALICE --first {address} --first {phone} --first-threshold 3 --second {} --hook 2fa:$CAROL",
        email["factor"].as_str().unwrap(),
    ));
    let [operation, freeze] = REQUESTS;
    desk.ok(&format!(
        "account send $PAYEE 7wei --write {operation} -s {key} -s {passkey} -s env:BOB --validator 3:$BOB -s env:CAROL"
    ));
    desk.ok(&format!("account freeze --write {freeze}"));
    // The manual shows the default fee cap, which a command that ignored the key would give too.
    desk.write(POLICY, &manual("command.md", "toml").replace("0.005 ether", "0.004 ether"));

    let readings = serde_json::to_string_pretty(&readings(&desk)).unwrap() + "\n";
    files().map(|name| (name, desk.read(name))).chain([(READINGS, readings)]).collect()
}

fn check_files(release: &Release) {
    let desk = Desk::new();
    files().for_each(|name| desk.write(name, &release.read(name)));
    let released: Value = serde_json::from_str(&release.read(READINGS)).unwrap();

    assert_eq!(readings(&desk), released);

    for request in REQUESTS {
        assert_ne!(released[request]["missing"], json!([]));
        let signed = desk.ok(&format!("account sign {request} -s env:ALICE"));
        assert_eq!((&signed["hash"], &signed["missing"]), (&released[request]["hash"], &json!([])));
    }
}

fn files() -> impl Iterator<Item = &'static str> {
    KEYS.into_iter().chain(REQUESTS).chain([POLICY])
}

/// What the files mean, without what depends on where today's programs are.
fn readings(desk: &Desk) -> Value {
    let only = |line: String, members: &[&str]| {
        let answer = desk.ok(&line);
        Value::from_iter(members.iter().map(|&name| (name, answer.get(name).expect(name).clone())))
    };
    let keys = KEYS.map(|file| (file, only(format!("key show {file}"), &["factor"])));
    let requests = REQUESTS.map(|file| {
        (file, only(format!("account inspect {file}"), &["chainId", "account", "hash", "missing"]))
    });

    let created = desk.ok(&format!("account create --policy {POLICY}"));
    let account: Address = created["account"].as_str().unwrap().parse().unwrap();
    let mut policy = only(
        format!("account show --account {account}"),
        &["entryPoint", "factors", "thresholds", "twoFactorKey", "recoverySeconds"],
    );
    let [provider, validator, paymaster] = [0x77, 0x88, 0x99].map(Address::repeat_byte);
    policy["feeCap"] = desk.node.call(account, &getFeeCapCall {}).to_string().into();
    policy["isCached"] =
        desk.node.call(account, &isCachedValidatorCall { provider, validator }).into();
    policy["trust"] = desk.node.call(account, &getPaymasterTrustCall { paymaster }).into();
    keys.into_iter().chain(requests).chain([(POLICY, policy)]).collect()
}
