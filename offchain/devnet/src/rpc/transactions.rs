//! Filling in and sending transactions.

use alloy_consensus::{SignableTransaction, TxEnvelope, transaction::SignerRecoverable};
use alloy_eips::{Decodable2718, Encodable2718};
use alloy_primitives::{B256, Bytes, Signature, U256};
use alloy_rpc_types_eth::TransactionRequest;
use serde_json::json;

use super::{Result, RpcError, Simulation, request::tx_env};
use crate::{
    Devnet,
    chain::{BASE_FEE, Chain},
};

/// Mines a signed transaction, and returns its hash.
pub fn send(devnet: &Devnet, raw: Bytes) -> Result<B256> {
    let envelope = TxEnvelope::decode_2718_exact(&raw)
        .map_err(|error| RpcError::invalid_params(format!("invalid transaction: {error}")))?;
    let signed = envelope.try_into_recovered().map_err(|_| RpcError::refused("invalid sender"))?;
    let hash = *signed.tx_hash();
    let request = TransactionRequest::from_recovered_transaction(signed.clone());
    let tx = tx_env(request)?;
    devnet.lock().chain.mine(signed, tx)?;
    Ok(hash)
}

/// Completes a request with its nonce, fees and gas, and returns it unsigned.
pub fn fill(chain: &Chain, mut request: TransactionRequest) -> Result {
    let tx = tx_env(request.clone())?;
    if request.gas.is_none() {
        request.gas = Some(Simulation::new(chain.next(), tx.clone()).estimate_gas()?);
    }
    request.to = Some(tx.kind);
    request.chain_id = tx.chain_id;
    request.nonce.get_or_insert(chain.head().state.account(tx.caller).info.nonce);
    if request.gas_price.is_none() {
        let tip = *request.max_priority_fee_per_gas.get_or_insert(0);
        request.max_fee_per_gas.get_or_insert(tip.saturating_add(2 * u128::from(BASE_FEE)));
    }

    let unsigned =
        request.build_consensus_tx().map_err(|error| RpcError::invalid_params(error.error))?;
    let envelope =
        TxEnvelope::from(unsigned.into_signed(Signature::new(U256::ZERO, U256::ZERO, false)));
    Ok(json!({ "raw": Bytes::from(envelope.encoded_2718()), "tx": envelope }))
}
