//! Says in plain words what the chain says in bytes.

pub mod events;
pub mod reasons;

pub use stile_client::words::*;
