//! Stile's signature formats, WebAuthn checks and policy rules. Nothing here touches a chain: the
//! programs supply storage and precompiles through traits, and clients supply their own.
//!
//! Start with [`approval::approve`], which decides whether a signature meets a policy, and
//! [`policy::Policy::apply`], which decides whether a policy may be changed.

#![no_std]

extern crate alloc;

pub mod approval;
pub mod calldata;
pub mod code;
pub mod config;
pub mod crypto;
pub mod entry_point;
pub mod erc7739;
pub mod factor;
pub mod header;
pub mod operation;
pub mod packed;
pub mod policy;
pub mod recovery;
pub mod registry;
mod revert;
pub mod session;
pub mod signature;
pub mod time;
pub mod typed_data;
pub mod webauthn;

pub use revert::{Result, Revert, require_address};
