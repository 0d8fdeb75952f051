//! stile-core's rules and parsers, natively: no chain, and no real cryptography. These are the tests
//! that cargo-mutants runs, so they stay quick.

mod approval;
mod calldata;
mod crypto;
mod erc7739;
mod factor;
mod oracles;
mod packed;
mod policy;
mod recovery;
mod session;
mod signature;
mod support;
mod time;
mod typed_data;
mod webauthn;
