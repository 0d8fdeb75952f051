//! Where a database is.

use std::{fs, io::ErrorKind, str::FromStr};

use sqlx::any::AnyConnectOptions;
use url::Url;

use super::{Engine, OpenError};

pub struct Location {
    pub engine: Engine,
    pub options: AnyConnectOptions,
}

impl FromStr for Location {
    type Err = OpenError;

    fn from_str(text: &str) -> Result<Self, OpenError> {
        let (engine, url) = match text.split_once("://") {
            Some(("postgres" | "postgresql", _)) => (Engine::Postgres, text.to_owned()),
            None if !text.is_empty() && !text.starts_with("sqlite:") => {
                (Engine::Sqlite, file_url(text)?)
            }
            _ => return Err(OpenError::Location),
        };
        Ok(Self { engine, options: url.parse().map_err(|_| OpenError::Location)? })
    }
}

/// Creates the file here if it is missing, because SQLite would let every user read it.
fn file_url(path: &str) -> Result<String, OpenError> {
    let mut file = fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut file, 0o600);
    match file.write(true).create_new(true).open(path) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => return Err(error.into()),
        _ => {}
    }
    let url = Url::from_file_path(fs::canonicalize(path)?).map_err(|()| OpenError::Location)?;
    Ok(format!("sqlite://{}", url.path()))
}
