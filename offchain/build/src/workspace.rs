//! The checkout that is being built, and the commands run in it.

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

pub struct Workspace {
    pub root: PathBuf,
    pub target: PathBuf,
}

impl Workspace {
    /// The workspace around the current directory.
    pub fn locate() -> Result<Self> {
        let metadata =
            stdout(Command::new("cargo").args(["metadata", "--no-deps", "--format-version=1"]))?;
        let metadata: Value = serde_json::from_str(&metadata)?;
        let path = |key| metadata[key].as_str().map(PathBuf::from).context("bad cargo metadata");
        Ok(Self { root: path("workspace_root")?, target: path("target_directory")? })
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.root);
        command
    }

    pub fn toml(&self, file: &str) -> Result<toml::Table> {
        let text = String::from_utf8(read(&self.root.join(file))?)?;
        text.parse().with_context(|| format!("cannot parse {file}"))
    }

    /// The name of the Cargo package in `directory`.
    pub fn package(&self, directory: &str) -> Result<String> {
        let manifest = self.toml(&format!("{directory}/Cargo.toml"))?;
        let name = manifest.get("package").and_then(|package| package.get("name")?.as_str());
        name.map(str::to_owned).with_context(|| format!("{directory} holds no package"))
    }

    pub fn json(&self, file: &str) -> Result<Value> {
        serde_json::from_slice(&read(&self.root.join(file))?)
            .with_context(|| format!("cannot parse {file}"))
    }
}

/// Runs `command` to success and returns what it printed. Its diagnostics go to the terminal.
pub fn stdout(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .with_context(|| format!("cannot run {program}"))?;
    ensure!(output.status.success(), "{program} failed");
    Ok(String::from_utf8(output.stdout)?)
}

pub fn read(file: &Path) -> Result<Vec<u8>> {
    fs::read(file).with_context(|| format!("cannot read {}", file.display()))
}

pub fn write(file: &Path, contents: &[u8]) -> Result<()> {
    file.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(file, contents))
        .with_context(|| format!("cannot write {}", file.display()))
}

/// The files at or below `path`, sorted, without hidden ones such as an editor leaves.
pub fn files_under(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(path.exists().then(|| path.to_owned()).into_iter().collect());
    }
    let mut files = Vec::new();
    for entry in fs::read_dir(path).with_context(|| format!("cannot list {}", path.display()))? {
        let entry = entry?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            files.extend(files_under(&entry.path())?);
        }
    }
    files.sort();
    Ok(files)
}
