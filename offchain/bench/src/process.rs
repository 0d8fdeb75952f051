//! Running the command under test.

use std::{
    env,
    fs::{self, File},
    io::{BufRead, BufReader, Lines},
    path::{Path, PathBuf},
    process::{Child, ChildStdout, Command, Stdio},
};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use tempfile::TempDir;

pub struct Stile {
    program: PathBuf,
    folder: TempDir,
}

/// A server, killed when this is dropped.
pub struct Running {
    child: Child,
    pub url: String,
}

/// What a server prints after its URL.
pub type Printed = Lines<BufReader<ChildStdout>>;

impl Stile {
    pub fn new(program: &Path) -> Result<Self> {
        let found =
            program.canonicalize().with_context(|| format!("cannot find {}", program.display()));
        Ok(Self { program: found?, folder: tempfile::tempdir()? })
    }

    /// None of the user's settings reach it, so it cannot touch their chain or their database.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(&self.program);
        let names = env::vars_os().map(|(name, _)| name).filter(|name| name != "STILE_CACHE_DIR");
        for name in names.filter(|name| name.as_encoded_bytes().starts_with(b"STILE_")) {
            command.env_remove(name);
        }
        command.arg("--json").args(arguments.split_whitespace()).current_dir(&self.folder);
        command
    }

    /// Returns what the command prints.
    pub fn run(&self, arguments: &str) -> Result<Value> {
        let output = self.command(arguments).output()?;
        ensure!(
            output.status.success(),
            "stile {arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(serde_json::from_slice(&output.stdout)?)
    }

    /// Starts a server on a free port, with its log in a file, and waits until it is ready.
    pub fn start(&self, name: &str, command: &mut Command) -> Result<(Running, Printed)> {
        let log = self.folder.path().join(name).with_extension("log");
        command.arg("--port=0").stdout(Stdio::piped()).stderr(File::create(&log)?);
        let mut server = Running { child: command.spawn()?, url: String::new() };
        let mut printed = BufReader::new(server.child.stdout.take().context("no stdout")?).lines();
        let failure =
            || format!("{name} did not start: {}", fs::read_to_string(&log).unwrap_or_default());
        server.url = field(&serde_json::from_str(&printed.next().with_context(failure)??)?, "url")?;
        Ok((server, printed))
    }
}

impl Running {
    /// The most memory that it has had resident, in bytes. Only Linux says.
    pub fn peak_memory(&self) -> Option<u64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).ok()?;
        let kibibytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
        kibibytes.parse().ok().map(|kibibytes: u64| kibibytes * 1024)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

pub fn field(object: &Value, name: &str) -> Result<String> {
    object[name].as_str().map(String::from).with_context(|| format!("no {name} in {object}"))
}
