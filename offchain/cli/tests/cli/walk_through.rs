//! The walk-throughs in the docs, as they are written.

use std::{env, path::Path};

use crate::support::{Run, manual, npm_tool, without_settings};

fn follow(page: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let tools = [Path::new(env!("CARGO_BIN_EXE_stile")), &npm_tool("cast")]
        .map(|tool| tool.parent().unwrap().to_owned());
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths(tools.into_iter().chain(env::split_paths(&inherited))).unwrap();
    let mut bash = without_settings("bash", &["-euo", "pipefail", "-c", &manual(page, "bash")]);
    Run::of(bash.current_dir(&folder).env("PATH", path)).succeeds()
}

#[test]
fn the_walk_through_of_authenticators_runs_as_written() {
    let told = follow("authenticators.md").stderr;

    for words in ["send 0.1 ETH to", "authenticator 0 approved", "authenticator 1 approved"] {
        assert!(told.contains(words), "{words}: {told}");
    }
}

#[test]
fn the_walk_through_runs_as_written_and_cast_uses_the_same_account() {
    let told = follow("command.md").stdout;

    for words in [
        "The payee has 7 wei.",
        "To act, it needs the first factor and the second factor.",
        "pending: a recovery by the first factors, to remove factor 1",
        "watch exits with 3.",
        "factor 1 was removed",
        "The payee has 5000000007 wei.",
    ] {
        assert!(told.contains(words), "{words}: {told}");
    }
}
