//! The client-data parser against serde_json.

#![no_main]

#[path = "../../contracts/core/tests/core/oracles/client_data.rs"]
mod oracle;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| oracle::check(bytes));
