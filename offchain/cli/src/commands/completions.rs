//! `stile completions`.

use clap::CommandFactory;
use clap_complete::Shell;
use serde_json::json;

use crate::{Cli, failure::Result, output::Output};

const EXAMPLES: &str = "\
Examples:
  stile completions bash > ~/.local/share/bash-completion/completions/stile
  stile completions fish > ~/.config/fish/completions/stile.fish";

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell
    shell: Shell,
}

impl Args {
    pub fn run(self, output: Output) -> Result {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "stile", &mut script);
        let script = String::from_utf8_lossy(&script);
        output.result(&json!({ "shell": self.shell.to_string(), "script": script }), &script)
    }
}
