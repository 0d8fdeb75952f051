//! The walk-through in docs/command.md, as it is written.

use std::{env, path::Path};

use crate::support::{Run, manual, npm_tool, without_settings};

#[test]
fn the_walk_through_runs_as_written_and_cast_uses_the_same_account() {
    let folder = tempfile::tempdir().unwrap();
    let tools = [Path::new(env!("CARGO_BIN_EXE_stile")), &npm_tool("cast")]
        .map(|tool| tool.parent().unwrap().to_owned());
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths(tools.into_iter().chain(env::split_paths(&inherited))).unwrap();
    let mut bash = without_settings("bash", &["-euo", "pipefail", "-c", &manual("bash")]);

    let told = Run::of(bash.current_dir(&folder).env("PATH", path)).succeeds().stdout;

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
