//! `stile serve codes`, and its client.

mod approvals;
mod budgets;
mod client;
mod identities;
mod locks;
mod office;
mod privacy;
mod release;
mod replicas;
mod rotation;
mod secrets;
mod sending;
mod setup;
