//! Turns WASM into the code that goes on chain.

use alloy_primitives::{Address, B256, address};
use anyhow::Result;
use brotli::enc::BrotliEncoderParams;

/// The most code that a contract may have.
pub const MAX_CODE_BYTES: usize = 24_576;
/// The most WASM that Stylus unpacks.
pub const MAX_WASM_BYTES: usize = 128 * 1024;

/// Marks code as a Stylus program that is compressed without a dictionary.
const STYLUS_PREFIX: [u8; 4] = [0xEF, 0xF0, 0x00, 0x00];
const CREATE2_DEPLOYER: Address = address!("0x4e59b44847b379578588920cA78FbF26c0B4956C");

/// Keeps `previous` while it unpacks to `wasm`, so that a new compressor moves no address.
pub fn compress(wasm: &[u8], previous: Option<Vec<u8>>) -> Result<Vec<u8>> {
    if let Some(previous) = previous
        && unpacks_to(&previous, wasm)
    {
        return Ok(previous);
    }
    let parameters = BrotliEncoderParams { quality: 11, lgwin: 22, ..Default::default() };
    let mut compressed = Vec::new();
    brotli::BrotliCompress(&mut &*wasm, &mut compressed, &parameters)?;
    Ok(compressed)
}

pub fn code(compressed: &[u8]) -> Vec<u8> {
    [&STYLUS_PREFIX, compressed].concat()
}

pub fn address(code: &[u8]) -> Address {
    CREATE2_DEPLOYER.create2_from_code(B256::ZERO, stile_core::code::init_code(code, &[]))
}

fn unpacks_to(mut compressed: &[u8], wasm: &[u8]) -> bool {
    let mut unpacked = Vec::new();
    brotli::BrotliDecompress(&mut compressed, &mut unpacked).is_ok() && unpacked == wasm
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_compressors_bytes_are_kept_until_the_wasm_changes() {
        let wasm = b"the same program, the same program".repeat(9);
        let mut theirs = Vec::new();
        let quick = BrotliEncoderParams { quality: 0, ..Default::default() };
        brotli::BrotliCompress(&mut &*wasm, &mut theirs, &quick).unwrap();
        assert_ne!(compress(&wasm, None).unwrap(), theirs);

        assert_eq!(compress(&wasm, Some(theirs.clone())).unwrap(), theirs);
        assert!(unpacks_to(&compress(b"another", Some(theirs)).unwrap(), b"another"));
    }
}
