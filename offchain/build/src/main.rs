//! The tool behind `scripts/build`.

use std::{env, process::ExitCode};

use stile_build::Mode;

const USAGE: &str = "\
Usage: scripts/build [--check | --names] [PROGRAM]...

Builds the programs (all, unless some are named) into contracts/.

  --check  write nothing, and fail unless contracts/ holds the very same bytes
  --names  write copies that keep their function names into target/named/ instead";

fn main() -> ExitCode {
    let (flags, programs): (Vec<_>, Vec<_>) =
        env::args().skip(1).partition(|argument| argument.starts_with('-'));
    let mode = match flags.join(" ").as_str() {
        "" => Mode::Write,
        "--check" => Mode::Check,
        "--names" => Mode::Names,
        "--help" | "-h" => {
            println!("{USAGE}");
            return ExitCode::SUCCESS;
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match stile_build::build(mode, &programs) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
