//! Help and completions.

use std::process::Command;

use crate::support::{Run, stile};

fn subcommands() -> Vec<String> {
    let help = Run::of(&mut stile(&["--help"])).succeeds().stdout;
    let rows = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = rows.map_while(|row| row.split_whitespace().next()).filter(|name| *name != "help");
    let names: Vec<_> = names.map(str::to_owned).collect();
    assert!(names.iter().any(|name| name == "deploy"), "{help}");
    names
}

#[test]
fn every_command_has_examples_and_json_and_shows_no_secret() {
    for name in subcommands() {
        let mut help = stile(&[&name, "--help"]);

        let help = Run::of(help.env("STILE_RPC_URL", "a-secret-url")).succeeds().stdout;

        assert!(help.contains(&format!("Examples:\n  stile {name}")), "{help}");
        assert!(help.contains("--json") && !help.contains("a-secret-url"), "{help}");
    }
}

#[test]
fn bash_completes_every_command() {
    let script = Run::of(&mut stile(&["completions", "bash"])).succeeds().stdout;
    let complete =
        r#"COMP_WORDS=(stile ""); COMP_CWORD=1; _stile stile "" stile; echo "${COMPREPLY[@]}""#;

    let offered = Run::answering(&mut Command::new("bash"), &(script + complete)).succeeds().stdout;

    for name in subcommands() {
        assert!(offered.split_whitespace().any(|word| word == name), "{offered}");
    }
}
