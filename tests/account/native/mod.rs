//! The programs' own parsers and hashes, run natively against independent ones.

mod calldata;
mod client_data;
mod signatures;
mod typed_data;
