//! How the command fails: one line, and an exit code that a script can act on.

use std::fmt::Display;

use stile_client::{Error, account::Refusal};

use crate::words::reasons;

pub type Result<T = (), E = Failure> = std::result::Result<T, E>;

/// The exit codes. `stile --help` and docs/deploying.md list them.
#[derive(Clone, Copy, Debug)]
pub enum Exit {
    Failed = 1,
    Usage = 2,
    ActionNeeded = 3,
    Node = 4,
    Key = 5,
    Funds = 6,
    Declined = 7,
}

impl Exit {
    pub fn because(self, message: impl Display) -> Failure {
        Failure { exit: self, message: message.to_string() }
    }
}

#[derive(Debug)]
pub struct Failure {
    pub exit: Exit,
    pub message: String,
}

impl Failure {
    /// Says what was being tried.
    pub fn trying_to(self, action: impl Display) -> Self {
        self.exit.because(format_args!("cannot {action}: {}", self.message))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let code = match &error {
            Error::OperationRefused(Refusal { code: Some(code), .. }) => code.as_str(),
            _ => "",
        };
        let exit = match error {
            Error::InvalidUrl => Exit::Usage,
            Error::Unreachable { .. }
            | Error::Timeout { .. }
            | Error::BadAnswer { .. }
            | Error::NotIncluded { .. }
            | Error::WrongChain { .. }
            | Error::NoStylus(_) => Exit::Node,
            Error::InsufficientFunds { .. } => Exit::Funds,
            Error::NotApproved(_) => Exit::Key,
            _ if code.starts_with("AA21") => Exit::Funds,
            _ => Exit::Failed,
        };
        let meaning = error.revert_data().and_then(|data| match data.is_empty() {
            true => reasons::of_code(code),
            false => reasons::meaning(data),
        });
        match meaning {
            Some(meaning) => exit.because(format_args!("{error}: {meaning}")),
            None => exit.because(error),
        }
    }
}
