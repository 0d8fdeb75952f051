//! The folders of `tests/released`: what each release wrote, and later code must still accept.

use std::{
    env,
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};

/// Names the release to record, such as `v2`.
const RECORD: &str = "STILE_RECORD";

/// Files by name.
pub type Recording = Vec<(&'static str, String)>;

/// One release's folder.
#[derive(Clone, Debug)]
pub struct Release(pub PathBuf);

impl Release {
    /// Every release that was recorded.
    pub fn all() -> Vec<Self> {
        let paths = fs::read_dir(root()).unwrap().map(|entry| entry.unwrap().path());
        let is_release = |path: &PathBuf| {
            let number = path.file_name().and_then(|name| name.to_str()?.strip_prefix('v'));
            number.is_some_and(|number| number.parse::<u32>().is_ok())
        };
        let all = Vec::from_iter(paths.filter(is_release).map(Self));
        assert!(!all.is_empty(), "no release is recorded");
        all
    }

    /// Where a recorder is to write: the release that `STILE_RECORD` names, or else `scratch`.
    pub fn to_record(scratch: &Path) -> Self {
        Self(env::var(RECORD).map_or_else(|_| scratch.to_owned(), |name| root().join(name)))
    }

    /// The text of one of its files.
    pub fn read(&self, name: &str) -> String {
        let path = self.0.join(name);
        fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
    }

    /// Writes all of `recording`, or nothing if the release has any of those files already.
    pub fn write(&self, recording: &Recording) -> io::Result<()> {
        if let Some((name, _)) = recording.iter().find(|(name, _)| self.0.join(name).exists()) {
            let reason = format!("{} is released, and never changes", self.0.join(name).display());
            return Err(io::Error::new(io::ErrorKind::AlreadyExists, reason));
        }
        fs::create_dir_all(&self.0)?;
        (recording.iter()).try_for_each(|(name, text)| {
            File::create_new(self.0.join(name))?.write_all(text.as_bytes())
        })
    }
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("released")
}
