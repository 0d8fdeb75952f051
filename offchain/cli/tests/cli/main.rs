//! Runs the `stile` command, and the Stylus and Solidity tools, against chains that each test starts.

mod chain;
mod demo;
mod deploy;
mod devnet;
mod errors;
mod help;
mod support;
mod toolchain;
mod upkeep;
