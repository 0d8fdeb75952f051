//! What `cargo stylus export-abi` runs: each program builds this file as its binary.

use std::process::ExitCode;

use stile_interface::export::Interface;

fn main() -> ExitCode {
    // cargo-stylus also asks for the constructor's signature. No program has one.
    if std::env::args().nth(1).as_deref() == Some("constructor") {
        return ExitCode::SUCCESS;
    }
    let program = env!("CARGO_PKG_NAME").trim_start_matches("stile_").replace('_', "-");
    let Some(interface) = Interface::of_program(&program) else {
        eprintln!("no interface is listed for the program {program}");
        return ExitCode::FAILURE;
    };
    print!("{}", interface.solidity());
    ExitCode::SUCCESS
}
