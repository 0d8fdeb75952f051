//! Runs the `stile` command, and the Stylus and Solidity tools, against chains that each test starts.

mod account;
mod authenticator;
mod bench;
mod bundler;
mod chain;
mod codes;
mod demo;
mod deploy;
mod devnet;
mod errors;
mod explain;
mod files;
mod help;
mod keys;
mod provider;
mod recovery;
mod relay;
mod release;
mod released;
mod requests;
mod settings;
mod strangers;
mod support;
mod toolchain;
mod upkeep;
mod walk_through;
