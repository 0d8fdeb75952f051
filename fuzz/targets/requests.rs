//! What strangers send to the services and to the client.

#![no_main]

#[path = "../../offchain/cli/tests/cli/strangers/mod.rs"]
mod oracle;

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    if oracle::check(bytes) { Corpus::Keep } else { Corpus::Reject }
});
