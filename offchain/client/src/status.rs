//! The states that a program can be in on a chain.

use std::fmt;

/// Whether a program can be called, and if not, why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// There is no code at its address.
    Missing,
    /// The code at its address is not the released code.
    WrongCode,
    /// It is deployed, but was never activated.
    NotActivated,
    /// Its activation ran out.
    Expired,
    /// It was activated under an earlier version of Stylus.
    NeedsUpgrade,
    /// It can be called.
    Active {
        /// The time until it expires.
        seconds_left: u64,
    },
}

impl Status {
    /// The time until it expires, if it is active.
    pub fn seconds_left(self) -> Option<u64> {
        match self {
            Self::Active { seconds_left } => Some(seconds_left),
            _ => None,
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Missing => "not deployed",
            Self::WrongCode => "not the released code",
            Self::NotActivated => "not activated",
            Self::Expired => "expired",
            Self::NeedsUpgrade => "stopped by a Stylus upgrade",
            Self::Active { .. } => "active",
        })
    }
}
