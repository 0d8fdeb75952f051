//! A fingerprint of a build's inputs and outputs, which shows them stale without a WASM toolchain.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

use alloy_primitives::{B256, Keccak256, keccak256};
use anyhow::{Result, ensure};

use crate::{
    Program, compile, optimise, outputs,
    workspace::{Workspace, files_under, read, stdout},
};

pub const FILE: &str = "contracts/build.stamp";

/// What in a crate's directory can reach its WASM.
const CRATE_SOURCES: &[&str] = &["Cargo.toml", "build.rs", "src"];

/// Lines of the form `subject: fingerprint`.
#[derive(Default)]
pub struct Stamp(BTreeSet<String>);

impl Stamp {
    /// Fingerprints what feeds a build. Cargo downloads the programs' dependencies on the way.
    pub fn of_inputs(workspace: &Workspace) -> Result<Self> {
        let root = &workspace.root;
        let mut stamp = Self::default();
        stamp.add("rust", compile::pinned_version(workspace)?);
        stamp.add("binaryen", optimise::pinned_version(workspace)?);
        stamp.add("build flags", hash_files(root, &[".cargo/config.toml", "offchain/build/src"])?);
        stamp.add("profiles", keccak256(shared_settings(workspace)?));

        let mut packages = BTreeSet::new();
        for line in dependency_tree(workspace)?.lines() {
            let Some((package, features)) = line.split_once('|') else { continue };
            let (name, directory) = split_package(package);
            packages.insert(format!("{name} {features}\n"));
            if let Some(relative) = directory.and_then(|path| path.strip_prefix(root).ok()) {
                let sources = hash_files(&root.join(relative), CRATE_SOURCES)?;
                stamp.add(&format!("sources of {}", relative.display()), sources);
            }
        }
        stamp.add("dependencies", keccak256(String::from_iter(packages)));
        Ok(stamp)
    }

    pub fn with_outputs(mut self, root: &Path) -> Result<Self> {
        for directory in outputs::DIRECTORIES {
            self.add(directory, hash_files(root, &[directory])?);
        }
        Ok(self)
    }

    pub fn text(&self) -> String {
        self.0.iter().map(|line| format!("{line}\n")).collect()
    }

    /// Fails, naming what changed, unless the last build left this very stamp.
    pub fn ensure_recorded(&self, root: &Path) -> Result<()> {
        let recorded = fs::read_to_string(root.join(FILE)).unwrap_or_default();
        let recorded = recorded.lines().map(str::to_owned).collect();
        let changed: BTreeSet<_> = (self.0.symmetric_difference(&recorded))
            .map(|line| line.split_once(": ").map_or(line.as_str(), |(subject, _)| subject))
            .collect();
        let changed = Vec::from_iter(changed).join(", ");
        ensure!(changed.is_empty(), "changed since the last build: {changed}; run scripts/build");
        Ok(())
    }

    fn add(&mut self, subject: &str, fingerprint: impl ToString) {
        self.0.insert(format!("{subject}: {}", fingerprint.to_string()));
    }
}

/// One `package|features` line for each package that a program needs, whatever the host.
///
/// Cargo.lock would not do: it also lists the optional dependencies that only off-chain crates turn on.
fn dependency_tree(workspace: &Workspace) -> Result<String> {
    let mut cargo = workspace.command("cargo");
    cargo.args(["tree", "--target=all", "--edges=normal,build", "--prefix=none", "--color=never"]);
    cargo.arg("--format={p}|{f}");
    for program in Program::all() {
        cargo.args(["--package", &workspace.package(program.directory)?]);
    }
    Ok(stdout(&mut cargo)?.replace(" (*)", "").replace(" (proc-macro)", ""))
}

/// Splits `name version (directory)`. Only local packages have the last part.
fn split_package(package: &str) -> (&str, Option<&Path>) {
    match package.strip_suffix(')').and_then(|rest| rest.split_once(" (")) {
        Some((name, source)) if Path::new(source).is_absolute() => (name, Some(Path::new(source))),
        _ => (package, None),
    }
}

/// The parts of the root manifest, other than dependencies, that change how a program compiles.
fn shared_settings(workspace: &Workspace) -> Result<String> {
    let manifest = workspace.toml("Cargo.toml")?;
    let profile = |name| manifest.get("profile").and_then(|profiles| profiles.get(name));
    let profiles: BTreeMap<_, _> = Program::all()
        .map(|program| (program.tuning.profile, profile(program.tuning.profile)))
        .collect();
    let edition = manifest.get("workspace").and_then(|table| table.get("package")?.get("edition"));
    // A round trip through JSON, whose keys are then sorted, forgets how the manifest was laid out.
    let mut settings = serde_json::to_value((profiles, edition))?;
    settings.sort_all_objects();
    Ok(settings.to_string())
}

/// Hashes the names and contents of the files at or below `paths`.
fn hash_files(base: &Path, paths: &[&str]) -> Result<B256> {
    let mut hasher = Keccak256::new();
    for path in paths {
        for file in files_under(&base.join(path))? {
            hasher.update(keccak256(file.strip_prefix(base)?.as_os_str().as_encoded_bytes()));
            hasher.update(keccak256(read(&file)?));
        }
    }
    Ok(hasher.finalize())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::workspace::write;

    #[test]
    fn an_edited_added_or_renamed_source_changes_the_hash_and_a_test_does_not() {
        let directory = tempfile::tempdir().unwrap();
        let path = |file| directory.path().join(file);
        let mut seen = BTreeSet::new();
        let mut is_new = || seen.insert(hash_files(directory.path(), CRATE_SOURCES).unwrap());
        write(&path("src/lib.rs"), b"one").unwrap();
        assert!(is_new());

        write(&path("src/lib.rs"), b"two").unwrap();
        assert!(is_new());
        write(&path("src/nested/more.rs"), b"").unwrap();
        assert!(is_new());
        fs::rename(path("src/nested/more.rs"), path("src/nested/less.rs")).unwrap();
        assert!(is_new());
        write(&path("tests/it.rs"), b"").unwrap();
        assert!(!is_new());
    }

    #[test]
    fn an_edited_output_is_named() {
        let directory = tempfile::tempdir().unwrap();
        let root = directory.path();
        let stamp = || Stamp::default().with_outputs(root).unwrap();
        write(&root.join(FILE), stamp().text().as_bytes()).unwrap();
        stamp().ensure_recorded(root).unwrap();

        write(&root.join("contracts/wasm/account.br"), b"edited").unwrap();

        let message = stamp().ensure_recorded(root).unwrap_err().to_string();
        assert_eq!(message, "changed since the last build: contracts/wasm; run scripts/build");
    }
}
