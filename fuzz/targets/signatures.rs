//! Both forms of a signature, a session key's, and ERC-7739's wrapper.

#![no_main]

#[path = "../../contracts/core/tests/core/oracles/signatures.rs"]
mod oracle;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| oracle::check(bytes));
