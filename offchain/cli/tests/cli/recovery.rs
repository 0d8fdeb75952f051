//! `stile account recovery`, `freeze` and `watch`.

use std::{
    io::{BufRead, BufReader},
    process::{Child, Stdio},
    sync::atomic::{AtomicBool, Ordering},
};

use serde_json::{Value, json};

use crate::support::{Desk, Reply};

const THEFT: &str = "account recovery propose --by second --remove 0 --add-first $ERIN -s env:BOB --new-key env:ERIN";

fn recoverable() -> Desk {
    let desk = Desk::new();
    desk.write(
        "policy.toml",
        "first.factors = ['$ALICE']
         second = { factors = ['$BOB'], recovery-delay = '2 days' }
         guardians = { factors = ['$CAROL', '$DAVE'], threshold = 2, recovery-delay = '1 day' }",
    );
    desk.create("--policy policy.toml")
}

#[test]
fn a_thiefs_recovery_is_seen_and_vetoed_even_where_the_node_has_no_logs() {
    let desk = recoverable();
    assert_eq!(desk.run("account watch --once").succeeds().stdout, "");
    desk.refuses(&THEFT.replace(" --new-key env:ERIN", ""), 5, "--new-key");

    desk.ok(THEFT);

    let alarm = desk.run("account watch --once").exits(3).stdout;
    assert!(alarm.contains(&desk.expand("add first factor $ERIN")), "{alarm}");
    desk.refuses("account recovery finish", 1, "it must wait until");
    desk.node.intercept(|request, inner| match &*request.method {
        "eth_getLogs" => Reply::Result(json!([])),
        _ => inner(request),
    });
    desk.says(
        "account show",
        "a recovery by the second factors, whose change this node cannot tell",
    );
    desk.refuses("account recovery veto -s env:BOB", 5, "is not among those");
    desk.says("account recovery veto -s env:ALICE", "was cancelled");
    desk.refuses("account recovery veto -s env:ALICE", 1, "no recovery is pending");
    desk.says(
        "account recovery set --by-second off -s env:ALICE -s env:BOB",
        "now by the guardians after 1 day",
    );
    desk.refuses(THEFT, 1, "recovery by the second factors is off");
}

#[test]
fn guardians_on_two_machines_recover_an_account() {
    let desk = recoverable();
    let change =
        "--remove 0 --add-first $ERIN --add-hook 2fa:$ALICE --new-key env:ERIN --new-key env:ALICE";
    desk.ok(&format!(
        "account recovery propose --by guardians {change} -s env:CAROL --write plea.json"
    ));
    desk.refuses("account submit plea.json", 5, "it still needs guardian 3");

    desk.says(
        "account sign plea.json -s env:DAVE",
        "begin a recovery by the guardians, to remove factor 0",
    );
    desk.ok("account submit plea.json");
    desk.refuses("account recovery veto -s env:ALICE", 5, "it still needs second factor 1");
    desk.node.wait_days(1);
    desk.ok("account recovery finish --dry-run");
    desk.says("account recovery finish", "first factor 4 was added: $ERIN");

    desk.ok("account send $PAYEE 1wei -s env:ERIN -s env:BOB -s env:ALICE");
    assert_eq!(desk.paid(), 1);
}

#[test]
fn one_guardian_freezes_and_the_full_policy_thaws_with_a_new_key() {
    let desk = recoverable();

    desk.ok("account freeze -s env:CAROL");

    desk.says("account show", "a freeze, until 20");
    desk.refuses(
        "account send $PAYEE 1wei -s env:ALICE -s env:BOB",
        1,
        "the account is frozen until",
    );
    desk.refuses("account unfreeze -s env:ALICE", 5, "it still needs second factor 1");
    desk.ok("account unfreeze --remove 1 --add-second $ERIN -s env:ALICE -s env:BOB");
    desk.refuses("account freeze -s env:ERIN", 1, "must re-arm the freeze");
    desk.ok("account recovery rearm-freeze -s env:ALICE -s env:ERIN");
    assert_eq!(desk.ok("account show")["canFreeze"], true);
}

struct Watcher(Child);

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
fn watch_reports_what_begins_and_misses_nothing_when_the_node_fails() {
    let desk = recoverable();
    let mut watch = desk.command("account watch --json --interval 1s");
    let mut watcher = Watcher(watch.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap());
    let mut notes = BufReader::new(watcher.0.stderr.take().unwrap()).lines().map(Result::unwrap);
    let mut lines = BufReader::new(watcher.0.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(notes.next().unwrap().starts_with("Watching"));
    let has_failed = AtomicBool::new(false);
    desk.node.intercept(move |request, inner| {
        match request.method == "eth_getLogs" && !has_failed.swap(true, Ordering::SeqCst) {
            true => Reply::Text("bad gateway"),
            false => inner(request),
        }
    });

    desk.ok(THEFT);
    desk.ok("account change --add-hook 2fa:$ERIN -s env:ALICE -s env:BOB");
    desk.ok("account freeze -s env:ALICE");

    assert!(notes.next().unwrap().starts_with("warning: blind from block"));
    let mut next =
        || serde_json::from_str::<Value>(&lines.next().unwrap()).unwrap()["event"].clone();
    let seen =
        Vec::from_iter(std::iter::repeat_with(&mut next).take_while(|event| event != "Frozen"));
    assert_eq!(seen[0], "RecoveryProposed");
    for event in ["RecoveryProposed", "RecoveryCancelled", "HookInstalled", "Initialized2FA"] {
        assert_eq!(seen.iter().filter(|seen| *seen == event).count(), 1, "{event}: {seen:?}");
    }
    let history = desk.run("account watch --once --from-block 0").exits(3).stdout;
    assert!(history.contains(&desk.expand("first factor 0 was added: $ALICE")), "{history}");
}
