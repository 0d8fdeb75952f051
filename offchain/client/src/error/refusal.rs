//! Why the EntryPoint refused an operation, in more words than its `AA` code.

use std::fmt;

use alloy_primitives::Bytes;

use crate::{proof::Seat, revert};

/// Why an operation is not valid.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Refusal {
    /// The operation's place in its bundle.
    pub index: usize,
    /// The EntryPoint's words, such as `AA24 signature error`, if it got that far.
    pub code: Option<String>,
    /// The proof at fault, if it is one alone.
    pub culprit: Option<Seat>,
    /// The error of the account, its factory or its paymaster. Empty if none gave one.
    pub reason: Bytes,
}

impl Refusal {
    pub(crate) fn because(reason: Bytes) -> Self {
        Self { reason, ..Self::default() }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(culprit) = self.culprit {
            write!(f, "{culprit}: ")?;
        }
        match &self.code {
            Some(code) if self.reason.is_empty() => write!(f, "{}", code.escape_debug()),
            _ => f.write_str(&revert::describe(&self.reason)),
        }
    }
}
