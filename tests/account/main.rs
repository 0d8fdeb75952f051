//! The account, its factory, the 2FA hook and the passkey validator, end to end.

mod abi;
mod access;
mod bad_calldata;
mod client;
mod example;
mod execution;
mod factory;
mod hook;
mod native;
mod outages;
mod passkeys;
mod payments;
mod settings;
mod signatures;
mod support;
mod vectors;
mod views;
