//! The files that a build owns in `contracts/`.

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Result, ensure};
use stile_interface::export::INTERFACES;

use crate::workspace::{files_under, write};

/// Everything in these is generated.
pub const DIRECTORIES: [&str; 3] = ["contracts/abi", "contracts/solidity", "contracts/wasm"];

/// Writes the outputs, or only compares them with what is there.
pub struct Outputs<'a> {
    root: &'a Path,
    compare_only: bool,
    produced: BTreeSet<PathBuf>,
    differing: Vec<String>,
}

impl<'a> Outputs<'a> {
    pub fn new(root: &'a Path, compare_only: bool) -> Self {
        Self { root, compare_only, produced: BTreeSet::new(), differing: Vec::new() }
    }

    /// Leaves an equal file untouched, so that Cargo rebuilds nothing that includes it.
    pub fn put(&mut self, file: &str, contents: &[u8]) -> Result<()> {
        let path = self.root.join(file);
        if !fs::read(&path).is_ok_and(|present| present == contents) {
            match self.compare_only {
                true => self.differing.push(file.to_owned()),
                false => write(&path, contents)?,
            }
        }
        self.produced.insert(path);
        Ok(())
    }

    /// Puts the ABI and the Solidity source of every interface.
    pub fn put_interfaces(&mut self) -> Result<()> {
        for interface in INTERFACES {
            let name = interface.name;
            let abi = serde_json::to_string_pretty(&interface.abi())? + "\n";
            self.put(&format!("contracts/abi/{name}.json"), abi.as_bytes())?;
            self.put(&format!("contracts/solidity/{name}.sol"), interface.solidity().as_bytes())?;
        }
        Ok(())
    }

    /// Removes what an earlier build produced and this one did not.
    pub fn prune(&mut self) -> Result<()> {
        for directory in DIRECTORIES {
            for path in files_under(&self.root.join(directory))? {
                if self.produced.contains(&path) {
                    continue;
                }
                match self.compare_only {
                    true => {
                        self.differing.push(path.strip_prefix(self.root)?.display().to_string())
                    }
                    false => fs::remove_file(path)?,
                }
            }
        }
        Ok(())
    }

    pub fn ensure_none_differ(&self) -> Result<()> {
        let files = self.differing.join(", ");
        ensure!(files.is_empty(), "not what the sources build to: {files}; run scripts/build");
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const KEPT: &str = "contracts/wasm/kept.wasm";
    const ORPHAN: &str = "contracts/abi/IOrphan.json";

    fn rebuild(compare_only: bool) -> (tempfile::TempDir, Result<()>) {
        let root = tempfile::tempdir().unwrap();
        for file in [KEPT, ORPHAN] {
            write(&root.path().join(file), b"old").unwrap();
        }
        let mut outputs = Outputs::new(root.path(), compare_only);
        outputs.put(KEPT, b"new").unwrap();
        outputs.prune().unwrap();
        let verdict = outputs.ensure_none_differ();
        (root, verdict)
    }

    #[test]
    fn a_build_replaces_changed_files_and_removes_orphans() {
        let (root, verdict) = rebuild(false);

        verdict.unwrap();
        assert_eq!(fs::read(root.path().join(KEPT)).unwrap(), b"new");
        assert!(!root.path().join(ORPHAN).exists());
    }

    #[test]
    fn a_check_names_changed_files_and_orphans_and_touches_neither() {
        let (root, verdict) = rebuild(true);

        let message = verdict.unwrap_err().to_string();
        for file in [KEPT, ORPHAN] {
            assert!(message.contains(file), "{message}");
            assert_eq!(fs::read(root.path().join(file)).unwrap(), b"old");
        }
    }
}
