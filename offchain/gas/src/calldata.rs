//! What calldata costs, with chance taken out.

use anyhow::{Context, Result};
use brotli::enc::BrotliEncoderParams;
use stile_client::Transaction;

const TRANSACTION_GAS: u64 = 21_000;
const ZERO_BYTE_GAS: u64 = 4;
const OTHER_BYTE_GAS: u64 = 16;

/// Of transactions that differ only in their signatures: the one with the dearest calldata, which no
/// lucky zero byte helps, and the median of their compressed lengths.
pub fn choose(drafts: Vec<Transaction>) -> Result<(Transaction, u64)> {
    let lengths = drafts.iter().map(|draft| compressed_length(&draft.data));
    let mut lengths = lengths.collect::<Result<Vec<_>>>()?;
    lengths.sort_unstable();
    let dearest = drafts.into_iter().max_by_key(|draft| intrinsic_gas(&draft.data));
    Ok((dearest.context("there is no draft")?, lengths[lengths.len() / 2]))
}

/// What a transaction with `data` costs before any code runs.
pub fn intrinsic_gas(data: &[u8]) -> u64 {
    let price = |&byte: &u8| if byte == 0 { ZERO_BYTE_GAS } else { OTHER_BYTE_GAS };
    TRANSACTION_GAS + data.iter().map(price).sum::<u64>()
}

/// The length of `data` under brotli level 1.
pub fn compressed_length(mut data: &[u8]) -> Result<u64> {
    let parameters = BrotliEncoderParams { quality: 1, lgwin: 22, ..Default::default() };
    Ok(brotli::BrotliCompress(&mut data, &mut Vec::new(), &parameters)? as u64)
}
