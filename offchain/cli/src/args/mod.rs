//! The arguments that several commands share.

pub mod address;
mod admin;
mod key;
mod node;

pub use self::{admin::AdminArgs, key::KeyArgs, node::NodeArgs};
