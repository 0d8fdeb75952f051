//! Blocks, transactions and receipts, in the form that clients expect.

use alloy_consensus::{Transaction as _, TxReceipt};
use alloy_eips::{BlockId, BlockNumberOrTag};
use alloy_primitives::U64;
use alloy_rpc_types_eth::{
    self as eth, BlockTransactions, FeeHistory, Log, Transaction, TransactionReceipt,
};
use serde::Serialize;

use super::{Params, Result, RpcError, json};
use crate::chain::{BASE_FEE, Block, Chain, Mined};

const MAX_FEE_HISTORY: u64 = 1_024;

/// Every block is final at once, so all tags but `earliest` mean the head.
pub fn number(chain: &Chain, tag: BlockNumberOrTag) -> u64 {
    match tag {
        BlockNumberOrTag::Number(number) => number,
        BlockNumberOrTag::Earliest => 0,
        _ => chain.head().header.number,
    }
}

pub fn require(chain: &Chain, id: BlockId) -> Result<&Block> {
    find(chain, id).ok_or_else(|| RpcError::refused("header not found"))
}

fn find(chain: &Chain, id: BlockId) -> Option<&Block> {
    match id {
        BlockId::Hash(hash) => chain.block_by_hash(hash.block_hash),
        BlockId::Number(tag) => chain.block(number(chain, tag)),
    }
}

pub fn block(chain: &Chain, params: &Params) -> Result {
    let in_full: bool = params.get_or_default(1)?;
    json(find(chain, params.get(0)?).map(|block| {
        let mined = block.transaction.iter();
        let transactions = if in_full {
            BlockTransactions::Full(mined.map(|mined| transaction((block, mined))).collect())
        } else {
            BlockTransactions::Hashes(mined.map(|mined| *mined.signed.tx_hash()).collect())
        };
        let header = eth::Header::from_sealed(block.header.clone());
        eth::Block { header, uncles: Vec::new(), transactions, withdrawals: None }
    }))
}

pub fn transaction_count(chain: &Chain, params: &Params) -> Result {
    json(find(chain, params.get(0)?).map(|block| U64::from(block.transaction.iter().len())))
}

pub fn receipts(chain: &Chain, params: &Params) -> Result {
    let receipts = |block: &Block| {
        Vec::from_iter(block.transaction.iter().map(|mined| receipt((block, mined))))
    };
    json(find(chain, params.get(0)?).map(receipts))
}

pub fn transaction((block, mined): (&Block, &Mined)) -> Transaction {
    Transaction {
        inner: mined.signed.clone(),
        block_hash: Some(block.header.hash()),
        block_number: Some(block.header.number),
        block_timestamp: Some(block.header.timestamp),
        transaction_index: Some(0),
        effective_gas_price: Some(BASE_FEE.into()),
    }
}

/// A receipt with the field that Arbitrum adds.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Receipt {
    #[serde(flatten)]
    ethereum: TransactionReceipt,
    gas_used_for_l1: U64,
}

pub fn receipt((block, mined): (&Block, &Mined)) -> Receipt {
    let Mined { signed, receipt } = mined;
    let logs = logs(block).collect();
    let inner = alloy_consensus::Receipt {
        status: receipt.status_or_post_state(),
        cumulative_gas_used: receipt.cumulative_gas_used(),
        logs,
    };
    let inner = alloy_consensus::ReceiptWithBloom::new(inner, block.header.logs_bloom);
    let ethereum = TransactionReceipt {
        inner: alloy_consensus::ReceiptEnvelope::from_typed(signed.tx_type(), inner),
        transaction_hash: *signed.tx_hash(),
        transaction_index: Some(0),
        block_hash: Some(block.header.hash()),
        block_number: Some(block.header.number),
        gas_used: block.header.gas_used,
        effective_gas_price: BASE_FEE.into(),
        blob_gas_used: None,
        blob_gas_price: None,
        from: signed.signer(),
        to: signed.to(),
        contract_address: signed.is_create().then(|| signed.signer().create(signed.nonce())),
    };
    Receipt { ethereum, gas_used_for_l1: U64::ZERO }
}

pub fn logs(block: &Block) -> impl Iterator<Item = Log> {
    block.transaction.iter().flat_map(move |mined| {
        (0..).zip(mined.receipt.logs()).map(move |(index, log)| Log {
            inner: log.clone(),
            block_hash: Some(block.header.hash()),
            block_number: Some(block.header.number),
            block_timestamp: Some(block.header.timestamp),
            transaction_hash: Some(*mined.signed.tx_hash()),
            transaction_index: Some(0),
            log_index: Some(index),
            removed: false,
        })
    })
}

/// The base fee never moves, and tips are not collected.
pub fn fee_history(chain: &Chain, params: &Params) -> Result {
    let newest = require(chain, params.get(1)?)?.header.number;
    let count = params.get::<U64>(0)?.to::<u64>().min(MAX_FEE_HISTORY).min(newest + 1);
    let percentiles: Vec<f64> = params.get_or_default(2)?;
    if percentiles.len() > 100 {
        return Err(RpcError::invalid_params("more than 100 percentiles"));
    }

    let oldest_block = newest + 1 - count;
    let headers = (oldest_block..=newest).filter_map(|number| Some(&chain.block(number)?.header));
    json(FeeHistory {
        oldest_block,
        base_fee_per_gas: vec![BASE_FEE.into(); count as usize + 1],
        gas_used_ratio: headers
            .map(|header| header.gas_used as f64 / header.gas_limit as f64)
            .collect(),
        reward: (!percentiles.is_empty()).then(|| vec![vec![0; percentiles.len()]; count as usize]),
        ..FeeHistory::default()
    })
}
