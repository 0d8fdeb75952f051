//! Filling in and sending transactions.

use alloy_consensus::{SignableTransaction, TxEnvelope, TxType, transaction::SignerRecoverable};
use alloy_eips::{Decodable2718, Encodable2718};
use alloy_primitives::{B256, Bytes, Signature, TxKind, U256};
use alloy_rpc_types_eth::TransactionRequest;
use revm::{context::TxEnv, context_interface::either::Either};
use serde_json::json;
use stile_entry_points::DEV_CHAIN_ID;

use super::{Result, RpcError, Simulation};
use crate::{
    Devnet,
    chain::{BASE_FEE, Chain},
};

/// The most gas that a simulation gets.
const MAX_CALL_GAS: u64 = 50_000_000;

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

/// Describes a request to revm. Nitro collects no tips, so each kind runs as an EIP-1559 transaction without one.
pub fn tx_env(request: TransactionRequest) -> Result<TxEnv> {
    if request.blob_versioned_hashes.as_ref().is_some_and(|hashes| !hashes.is_empty())
        || request.transaction_type == Some(TxType::Eip4844.into())
    {
        return Err(RpcError::refused("transaction type not supported"));
    }
    if let Some(chain_id) = request.chain_id.filter(|chain_id| *chain_id != DEV_CHAIN_ID) {
        return Err(RpcError::refused(format!(
            "invalid chain id: have {chain_id}, want {DEV_CHAIN_ID}"
        )));
    }
    if request.max_fee_per_gas.is_some_and(|cap| Some(cap) < request.max_priority_fee_per_gas) {
        return Err(RpcError::refused("max priority fee per gas higher than max fee per gas"));
    }

    let tx_type =
        if request.authorization_list.is_some() { TxType::Eip7702 } else { TxType::Eip1559 };
    let authorizations = request.authorization_list.unwrap_or_default();
    Ok(TxEnv {
        tx_type: tx_type.into(),
        chain_id: Some(DEV_CHAIN_ID),
        caller: request.from.unwrap_or_default(),
        kind: request.to.unwrap_or(TxKind::Create),
        value: request.value.unwrap_or_default(),
        data: request
            .input
            .try_into_unique_input()
            .map_err(RpcError::invalid_params)?
            .unwrap_or_default(),
        nonce: request.nonce.unwrap_or_default(),
        gas_limit: request.gas.unwrap_or(MAX_CALL_GAS).min(MAX_CALL_GAS),
        gas_price: request.max_fee_per_gas.or(request.gas_price).unwrap_or_default(),
        gas_priority_fee: Some(0),
        access_list: request.access_list.unwrap_or_default(),
        authorization_list: authorizations.into_iter().map(Either::Left).collect(),
        ..TxEnv::default()
    })
}
