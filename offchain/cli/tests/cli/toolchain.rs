//! The programs, as cargo-stylus and solc see them.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use stile_build::{MAX_CODE_BYTES, Program};
use stile_client::release;

use crate::support::{Node, Run, npm_tool, repository};

/// Runs cargo-stylus in the crate of `program`, with npm's wasm-opt at hand.
fn cargo_stylus(program: &Program, arguments: &[&str]) -> Run {
    let tools = repository().join("node_modules/.bin");
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths([tools].into_iter().chain(env::split_paths(&inherited))).unwrap();
    let mut cargo = Command::new("cargo");
    cargo.arg("stylus").args(arguments).env("PATH", path);
    Run::of(cargo.current_dir(repository().join(program.directory))).succeeds()
}

/// Reads `contract size: 12.3 KB (12345 bytes)`.
fn reported_size(output: &str) -> Option<usize> {
    let line = output.lines().find(|line| line.contains("contract size"))?;
    line.split_once(" bytes")?.0.rsplit_once('(')?.1.parse().ok()
}

/// Compiles the Solidity files in `directory`, and asserts that each declares the interface it is named after.
fn assert_solc_compiles(directory: &Path) {
    let files = fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().file_name().into());
    let files: Vec<PathBuf> = files.collect();
    assert!(files.len() >= Program::all().count(), "{files:?}");
    let compiled = tempfile::tempdir().unwrap();

    let mut solc = Command::new(npm_tool("solcjs"));
    solc.current_dir(directory).arg("--abi").arg("--output-dir").arg(compiled.path());
    Run::of(solc.args(&files)).succeeds();

    for file in files {
        let name = file.file_stem().unwrap().display();
        assert!(compiled.path().join(format!("{name}_sol_{name}.abi")).exists(), "{name}");
    }
}

#[test]
fn the_command_embeds_every_program_that_is_built() {
    let embedded = release::Program::ALL.iter().map(|program| program.name());

    assert_eq!(Vec::from_iter(embedded), Vec::from_iter(Program::all().map(|it| it.name)));
}

#[test]
fn every_program_passes_cargo_stylus_check_within_the_size_limit() {
    let node = Node::new();
    let mut too_large = Vec::new();
    for program in Program::all() {
        let run = cargo_stylus(program, &["check", "--endpoint", &node.url]);

        // cargo-stylus would split a larger program into fragments, and pass it.
        let output = run.stdout + &run.stderr;
        let size = reported_size(&output).unwrap_or_else(|| panic!("no size in {output}"));
        too_large.extend((size > MAX_CODE_BYTES).then_some((program.name, size)));
    }
    assert_eq!(too_large, []);
}

#[test]
fn solc_compiles_what_cargo_stylus_exports() {
    let exported = tempfile::tempdir().unwrap();
    for program in Program::all() {
        let source = cargo_stylus(program, &["export-abi"]).stdout;

        let declaration = source.lines().find_map(|line| line.strip_prefix("interface "));
        let name = declaration.and_then(|rest| rest.split(' ').next()).expect(program.name);
        fs::write(exported.path().join(format!("{name}.sol")), &source).unwrap();
    }

    assert_solc_compiles(exported.path());
}

#[test]
fn solc_compiles_every_committed_interface() {
    assert_solc_compiles(&repository().join("contracts/solidity"));
}
