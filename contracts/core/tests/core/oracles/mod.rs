//! What must hold of each parser for any bytes at all. The seeded tests call these, and so do the
//! targets in `fuzz/`, which include each file on its own.

pub mod calldata;
pub mod client_data;
pub mod signatures;
