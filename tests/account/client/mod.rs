//! The client library.

mod computing;
mod messages;
mod refusals;
mod sending;
