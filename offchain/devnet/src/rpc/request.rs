//! A transaction request, in revm's terms.

use alloy_consensus::TxType;
use alloy_primitives::TxKind;
use alloy_rpc_types_eth::TransactionRequest;
use revm::{context::TxEnv, context_interface::either::Either};
use stile_entry_points::DEV_CHAIN_ID;

use super::{Result, RpcError};

/// The most gas that a simulation gets.
const MAX_CALL_GAS: u64 = 50_000_000;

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
