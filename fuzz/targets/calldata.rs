//! Calldata read in place, against alloy's decoder.

#![no_main]

#[path = "../../contracts/core/tests/core/oracles/calldata.rs"]
mod oracle;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| oracle::check(bytes));
