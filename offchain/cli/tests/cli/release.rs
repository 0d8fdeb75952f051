//! `scripts/release`.

use std::{fs, process::Command};

use crate::support::{Run, repository, without_settings};

/// It packs the command under test: building one here would replace that while the other tests run it.
#[test]
fn the_command_in_the_archive_runs_the_demo_in_an_empty_folder() {
    let [out, unpacked, empty] = [(); 3].map(|()| tempfile::tempdir().unwrap());
    let mut release = Command::new(repository().join("scripts/release"));
    release.args(["--binary", env!("CARGO_BIN_EXE_stile"), "--out"]).arg(out.path());

    let archive = Run::of(&mut release).succeeds().stdout;

    let archive = archive.trim();
    Run::of(Command::new("tar").args(["-xzf", archive]).current_dir(&unpacked)).succeeds();
    let root = fs::read_dir(&unpacked).unwrap().next().unwrap().unwrap().path();
    for file in
        ["LICENSE-MIT", "docs/command.md", "abi/IStileAccount.json", "completions/stile.zsh"]
    {
        assert!(root.join(file).exists(), "{file}");
    }
    let digest = fs::read_to_string(format!("{archive}.sha256")).unwrap();
    assert_eq!(digest.find(' '), Some(64), "{digest}");
    let mut demo = without_settings(root.join("stile"), &["demo"]);
    let told = Run::of(demo.current_dir(&empty)).succeeds().stdout;
    assert!(told.contains("Everything went as told."), "{told}");
    assert_eq!(fs::read_dir(&empty).unwrap().count(), 0);
}
