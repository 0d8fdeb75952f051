//! The devnet's tests, in one binary so that they link once.

mod arbos;
mod fixture;
mod http;
mod probes;
mod profile;
mod rpc;
mod stylus;
mod validation;
