//! Where a proof goes.

use std::fmt;

use stile_core::{approval::Message, session, typed_data::Domain};

/// The place that a proof fills in a signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Seat {
    /// The factor or guardian with this id.
    Factor(u32),
    /// The hook at this index.
    Hook(u8),
    /// The key of the session with this id.
    Session(u32),
}

impl Seat {
    /// What its holder signs to approve `message`. Only a session key signs something else.
    pub fn message(self, domain: &Domain, message: &Message) -> Message {
        match self {
            Self::Session(id) => session::message(domain, id, message.hash),
            Self::Factor(_) | Self::Hook(_) => *message,
        }
    }
}

impl fmt::Display for Seat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Factor(id) => write!(f, "factor {id}"),
            Self::Hook(index) => write!(f, "hook {index}"),
            Self::Session(id) => write!(f, "session {id}"),
        }
    }
}
