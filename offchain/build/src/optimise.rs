//! Runs wasm-opt, and remembers its last answer for each program.

use std::fs;

use alloy_primitives::keccak256;
use anyhow::{Context, Result, ensure};

use crate::{
    Mode, Program, wasm,
    workspace::{Workspace, read, stdout, write},
};

const WASM_OPT: &str = "node_modules/binaryen/bin/wasm-opt";

/// Of bulk memory only `memory.copy` and `memory.fill`: the rest brings a data count section.
const FEATURES: &[&str] = &["--mvp-features", "--enable-sign-ext", "--enable-bulk-memory-opt"];

pub struct Optimiser<'a> {
    workspace: &'a Workspace,
    version: String,
    mode: Mode,
}

impl<'a> Optimiser<'a> {
    pub fn new(workspace: &'a Workspace, mode: Mode) -> Result<Self> {
        let version = pinned_version(workspace)?;
        let installed = workspace.json("node_modules/binaryen/package.json").unwrap_or_default();
        ensure!(
            installed["version"] == *version,
            "binaryen {version} is missing: run scripts/setup"
        );
        Ok(Self { workspace, version, mode })
    }

    pub fn optimise(&self, program: &Program, compiled: &[u8]) -> Result<Vec<u8>> {
        let keep_names = self.mode == Mode::Names;
        // The `target_features` section would turn features back on.
        let input = wasm::strip(compiled, keep_names)?;
        let flags =
            [FEATURES, program.tuning.wasm_opt, if keep_names { &["-g"] } else { &[] }].concat();

        let folder = if keep_names { "wasm-opt/named" } else { "wasm-opt" };
        let stem = self.workspace.target.join(folder).join(program.name);
        let [input_file, output_file, key_file] =
            ["in.wasm", "out.wasm", "key"].map(|extension| stem.with_extension(extension));
        let key = format!("{} {} {flags:?}", keccak256(&input), self.version);

        if self.mode == Mode::Check || !fs::read(&key_file).is_ok_and(|last| last == key.as_bytes())
        {
            // An interrupted run must not leave the old key beside new output.
            write(&key_file, b"")?;
            write(&input_file, &input)?;
            let mut node = self.workspace.command("node");
            stdout(node.arg(WASM_OPT).arg(&input_file).args(flags).arg("-o").arg(&output_file))?;
            write(&key_file, key.as_bytes())?;
        }
        wasm::strip(&read(&output_file)?, keep_names)
    }
}

pub fn pinned_version(workspace: &Workspace) -> Result<String> {
    let package = workspace.json("package.json")?;
    let version = package["devDependencies"]["binaryen"].as_str();
    version.map(str::to_owned).context("package.json pins no binaryen")
}
