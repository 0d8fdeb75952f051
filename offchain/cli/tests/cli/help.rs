//! Help and completions.

use std::process::Command;

use crate::support::{Run, stile};

pub fn help(path: &[&str]) -> String {
    let mut command = stile(path);
    command.env("STILE_RPC_URL", "a-secret-url").env("STILE_BUNDLER_URL", "a-secret-url");
    Run::of(command.arg("--help")).succeeds().stdout
}

pub fn subcommands(help: &str) -> Vec<&str> {
    let rows = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    rows.map_while(|row| row.split_whitespace().next()).filter(|name| *name != "help").collect()
}

/// Returns how many commands it checked.
fn check_help(path: &[&str]) -> usize {
    let help = help(path);
    assert!(help.contains(&format!("Examples:\n  stile {}", path.join(" "))), "{help}");
    assert!(help.contains("--json") && !help.contains("a-secret-url"), "{help}");
    1 + subcommands(&help).iter().map(|&name| check_help(&[path, &[name]].concat())).sum::<usize>()
}

#[test]
fn every_command_has_examples_and_json_and_shows_no_secret() {
    assert!(check_help(&[]) > 40);
}

#[test]
fn bash_completes_every_command() {
    let script = Run::of(&mut stile(&["completions", "bash"])).succeeds().stdout;
    let complete =
        r#"COMP_WORDS=(stile ""); COMP_CWORD=1; _stile stile "" stile; echo "${COMPREPLY[@]}""#;

    let offered = Run::answering(&mut Command::new("bash"), &(script + complete)).succeeds().stdout;

    let help = help(&[]);
    assert!(subcommands(&help).contains(&"account"), "{help}");
    for name in subcommands(&help) {
        assert!(offered.split_whitespace().any(|word| word == name), "{offered}");
    }
}
