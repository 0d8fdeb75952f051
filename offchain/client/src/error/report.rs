//! What became of the request to one authenticator.

use std::fmt;

use super::RemoteError;
use crate::words;

/// News of one authenticator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// Its place in the account's list.
    pub authenticator: usize,
    /// What happened.
    pub progress: Progress,
}

/// What can happen to a request. A stranger's words in it are safe to print.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "`Report` displays what each means")]
pub enum Progress {
    Sent { relay: String },
    RelayFailed { relay: String, error: RemoteError },
    Approved,
    Declined(String),
    Failed(RemoteError),
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "authenticator {} ", self.authenticator)?;
        match &self.progress {
            Progress::Sent { relay } => write!(f, "was asked through {relay}"),
            Progress::RelayFailed { relay, error } => {
                write!(f, "cannot be asked through {relay}: {error}")
            }
            Progress::Approved => f.write_str("approved"),
            Progress::Declined(reason) => write!(f, "declined: {}", words::quote(reason)),
            Progress::Failed(error) => write!(f, "failed: {error}"),
        }
    }
}
