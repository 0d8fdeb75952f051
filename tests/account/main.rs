//! The account, end to end.

mod client;
mod example;
mod payments;
