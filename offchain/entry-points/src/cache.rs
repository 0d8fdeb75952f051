//! The per-user cache of downloaded init code. Nothing read from it is trusted.

use std::{
    env, fs,
    io::{self, Write},
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

use alloy_primitives::Bytes;
use tempfile::NamedTempFile;

use crate::{Error, Version};

/// Lets threads that start together share one download. Processes may each download: their writes are atomic.
static DOWNLOADING: Mutex<()> = Mutex::new(());

pub fn directory() -> PathBuf {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    variable("STILE_CACHE_DIR").unwrap_or_else(|| {
        variable("XDG_CACHE_HOME")
            .or_else(|| Some(env::home_dir()?.join(".cache")))
            .unwrap_or_else(env::temp_dir)
            .join("stile")
    })
}

pub fn read_or_download(
    directory: &Path,
    version: Version,
    download: impl FnOnce(Version) -> Result<Bytes, Error>,
) -> Result<Bytes, Error> {
    let file = directory.join(format!("entry-point-{version}.bin"));
    let _alone = DOWNLOADING.lock().unwrap_or_else(PoisonError::into_inner);
    if let Ok(cached) = fs::read(&file)
        && version.is_created_by(&cached)
    {
        return Ok(cached.into());
    }

    let init_code = download(version)?;
    if !version.is_created_by(&init_code) {
        return Err(Error::NotCanonical(version));
    }
    write_atomically(directory, &file, &init_code)
        .map_err(|source| Error::Cache { directory: directory.to_owned(), source })?;
    Ok(init_code)
}

fn write_atomically(directory: &Path, file: &Path, contents: &[u8]) -> io::Result<()> {
    fs::create_dir_all(directory)?;
    let mut temporary = NamedTempFile::new_in(directory)?;
    temporary.write_all(contents)?;
    temporary.persist(file)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_version_is_downloaded_once_and_creates_its_canonical_address() {
        let cache = tempfile::tempdir().unwrap();
        for version in Version::ALL {
            let code = version.init_code().unwrap();
            read_or_download(cache.path(), version, |_| Ok(code.clone())).unwrap();

            let cached = read_or_download(cache.path(), version, |_| panic!("downloaded twice"));

            let created =
                crate::CREATE2_DEPLOYER.create2_from_code(version.salt(), cached.unwrap());
            assert_eq!(created, version.address());
        }
    }

    #[test]
    fn a_damaged_cache_file_is_replaced() {
        let cache = tempfile::tempdir().unwrap();
        let file = cache.path().join("entry-point-0.7.bin");
        let code = Version::V07.init_code().unwrap();
        fs::write(&file, &code[..100]).unwrap();

        read_or_download(cache.path(), Version::V07, |_| Ok(code.clone())).unwrap();

        assert_eq!(fs::read(file).unwrap(), code.as_ref());
    }

    #[test]
    fn other_bytecode_is_refused_and_not_cached() {
        let cache = tempfile::tempdir().unwrap();
        let other = Version::V07.init_code().unwrap();

        let result = read_or_download(cache.path(), Version::V08, |_| Ok(other));

        assert!(matches!(result, Err(Error::NotCanonical(Version::V08))));
        assert_eq!(fs::read_dir(cache.path()).unwrap().count(), 0);
    }
}
