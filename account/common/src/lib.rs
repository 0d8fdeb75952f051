//! What the account's programs share. They all run on the storage of one proxy.

#![cfg(target_arch = "wasm32")]
#![no_std]

extern crate alloc;

pub mod access;
pub mod enrolment;
pub mod execution;
pub mod freshness;
pub mod provider;
pub mod storage;
pub mod time_locks;
pub mod validation;
pub mod verifier;
