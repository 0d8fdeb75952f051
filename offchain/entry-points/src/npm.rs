//! Takes an EntryPoint's init code out of its npm package.

use std::{
    error,
    fs::{self, File},
    io,
    path::Path,
    process::{Command, Stdio},
};

use alloy_primitives::Bytes;
use flate2::read::GzDecoder;
use serde_json::Value;

use crate::{Error, Version};

const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };
const ARTIFACT: &str = "package/artifacts/EntryPoint.json";

/// Downloads the package without installing it, so none of its scripts run.
pub fn download(version: Version) -> Result<Bytes, Error> {
    let package = match version {
        Version::V07 => "@account-abstraction/contracts@0.7.0",
        Version::V08 => "@account-abstraction/contracts@0.8.0",
    };
    let failed = |reason: String| Error::Download { package, reason };

    let scratch = tempfile::tempdir().map_err(|error| failed(error.to_string()))?;
    let output = Command::new(NPM)
        .args(["pack", package, "--ignore-scripts", "--loglevel=error", "--pack-destination"])
        .arg(scratch.path())
        .stdin(Stdio::null())
        .output()
        .map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => Error::NpmMissing { package },
            _ => failed(error.to_string()),
        })?;
    if !output.status.success() {
        return Err(failed(String::from_utf8_lossy(&output.stderr).trim().to_owned()));
    }
    read_bytecode(scratch.path()).map_err(|error| failed(error.to_string()))
}

/// Reads the artifact's bytecode from the only tarball in `directory`.
fn read_bytecode(directory: &Path) -> Result<Bytes, Box<dyn error::Error>> {
    let tarball = fs::read_dir(directory)?.next().ok_or("npm wrote no tarball")??;
    let mut archive = tar::Archive::new(GzDecoder::new(File::open(tarball.path())?));
    for entry in archive.entries()? {
        let entry = entry?;
        if entry.path()? == Path::new(ARTIFACT) {
            let artifact: Value = serde_json::from_reader(io::BufReader::new(entry))?;
            let bytecode = artifact["bytecode"].as_str().ok_or("its artifact has no bytecode")?;
            return Ok(bytecode.parse()?);
        }
    }
    Err(format!("it has no {ARTIFACT}").into())
}
