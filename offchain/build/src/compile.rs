//! Compiles programs to WASM that holds nothing of the machine that built it.

use std::{
    env, fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};

use crate::{
    Program,
    workspace::{Workspace, read, stdout},
};

const TARGET: &str = "wasm32-unknown-unknown";

pub struct Compiler<'a> {
    workspace: &'a Workspace,
    /// Directories of this machine, and what stands for each in panic messages. The last match wins.
    remapped: Vec<(PathBuf, String)>,
}

impl<'a> Compiler<'a> {
    /// The dependencies must have been downloaded, since their directories are looked up here.
    pub fn new(workspace: &'a Workspace) -> Result<Self> {
        let rustc = env::var("RUSTC").unwrap_or_else(|_| "rustc".into());
        let sysroot = stdout(workspace.command(&rustc).arg("--print=sysroot"))?;
        let version = stdout(workspace.command(&rustc).arg("-vV"))?;
        let field = |name| version.lines().find_map(|line| line.strip_prefix(name)).unwrap_or("");

        let (release, pinned) = (field("release: "), pinned_version(workspace)?);
        if release != pinned {
            eprintln!("warning: Rust {release} is not the pinned {pinned}: addresses will differ");
        }

        // Where rust-src is installed, rustc names it instead of the path that std was built at.
        let std_sources = Path::new(sysroot.trim()).join("lib/rustlib/src/rust");
        let mut remapped = vec![
            (workspace.root.clone(), String::new()),
            (workspace.target.clone(), "target".into()),
            (std_sources, format!("/rustc/{}", field("commit-hash: "))),
        ];
        remapped.extend(registries()?.into_iter().map(|registry| (registry, String::new())));
        Ok(Self { workspace, remapped })
    }

    /// The WASM of each of `programs`, in their order.
    pub fn compile(&self, programs: &[&Program], keep_names: bool) -> Result<Vec<Vec<u8>>> {
        let tuning = &programs.first().context("a stage is empty")?.tuning;
        let share_it = programs.iter().all(|program| program.tuning == *tuning);
        ensure!(share_it, "the programs of a stage are tuned differently");
        let (profile, flags) = (tuning.profile, self.rustc_flags(tuning.rustc));
        let mut cargo = self.workspace.command("cargo");
        cargo.args(["build", "--profile", profile, "--lib", "--target", TARGET]);
        // `--config` adds to the flags in .cargo/config.toml, where RUSTFLAGS would replace them.
        cargo.arg("--config").arg(format!("target.{TARGET}.rustflags={flags}"));
        for (name, _) in env::vars_os() {
            if name.to_str().is_some_and(overrides_the_build) {
                cargo.env_remove(name);
            }
        }
        let packages = programs.iter().map(|program| self.workspace.package(program.directory));
        let packages = packages.collect::<Result<Vec<_>>>()?;
        for package in &packages {
            cargo.args(["--package", package]);
            if keep_names {
                cargo
                    .arg(format!("--config=profile.{profile}.package.{package}.strip='debuginfo'"));
            }
        }
        stdout(&mut cargo)?;

        let built = self.workspace.target.join(TARGET).join(profile);
        let file = |package: &str| format!("{}.wasm", package.replace('-', "_"));
        packages.iter().map(|package| read(&built.join(file(package)))).collect()
    }

    /// Fails if `wasm` names a directory of this machine all the same, as `env!` can make it.
    pub fn ensure_anonymous(&self, wasm: &[u8]) -> Result<()> {
        let text = String::from_utf8_lossy(wasm);
        for (directory, _) in &self.remapped {
            let path = format!("{}/", directory.display());
            // A short root such as `/src` also occurs inside the relative paths that remain.
            let begins_a_path = |(at, _)| !text[..at].ends_with(char::is_alphanumeric);
            ensure!(!text.match_indices(&path).any(begins_a_path), "the WASM names {path}");
        }
        Ok(())
    }

    fn rustc_flags(&self, tuning: &[&str]) -> toml::Value {
        let flag =
            |(from, to): &(PathBuf, _)| format!("--remap-path-prefix={}={to}", from.display());
        self.remapped
            .iter()
            .map(flag)
            .chain(tuning.iter().map(ToString::to_string))
            .collect::<Vec<_>>()
            .into()
    }
}

pub fn pinned_version(workspace: &Workspace) -> Result<String> {
    let file = workspace.toml("rust-toolchain.toml")?;
    let channel = file.get("toolchain").and_then(|toolchain| toolchain.get("channel")?.as_str());
    channel.map(str::to_owned).context("rust-toolchain.toml pins no version")
}

fn overrides_the_build(variable: &str) -> bool {
    matches!(variable, "RUSTFLAGS" | "CARGO_ENCODED_RUSTFLAGS" | "CARGO_INCREMENTAL")
        || variable.starts_with("CARGO_PROFILE_")
}

/// The directories into which Cargo unpacks crates. Each is named after its registry's host.
fn registries() -> Result<Vec<PathBuf>> {
    let home = env::var_os("CARGO_HOME")
        .map(PathBuf::from)
        .or_else(|| Some(env::home_dir()?.join(".cargo")))
        .context("cannot find Cargo's home: set CARGO_HOME")?;
    let sources = home.join("registry/src");
    let entries =
        fs::read_dir(&sources).with_context(|| format!("cannot list {}", sources.display()))?;
    let mut registries = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    registries.sort();
    Ok(registries)
}
