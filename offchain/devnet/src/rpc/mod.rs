//! The JSON-RPC methods.

mod blocks;
mod control;
mod logs;
mod params;
mod request;
mod simulation;
mod transactions;

use alloy_primitives::{B256, U64, U256};
use serde::Serialize;
use serde_json::Value;
use stile_entry_points::DEV_CHAIN_ID;

use self::params::Params;
pub use self::{control::Snapshots, logs::Filters, simulation::Simulation};
use crate::{
    Devnet,
    chain::{BASE_FEE, Chain},
    context::code_of,
    rpc_error::RpcError,
    state::Account,
};

type Result<T = Value> = std::result::Result<T, RpcError>;

pub fn answer(devnet: &Devnet, method: &str, params: Value) -> Result {
    let params = &Params::new(params)?;
    let chain = &devnet.chain();
    let simulation = || Simulation::of_params(chain, params);
    match method {
        "web3_clientVersion" => json(concat!("stile-devnet/", env!("CARGO_PKG_VERSION"))),
        "net_version" => json(DEV_CHAIN_ID.to_string()),
        "net_listening" => json(true),
        "eth_chainId" => json(U64::from(DEV_CHAIN_ID)),
        "eth_syncing" => json(false),
        "eth_accounts" => Ok(Value::Array(Vec::new())),
        "eth_gasPrice" => json(U64::from(BASE_FEE)),
        "eth_maxPriorityFeePerGas" => json(U64::ZERO),
        "eth_feeHistory" => blocks::fee_history(chain, params),

        "eth_getBalance" => json(account(chain, params, 1)?.info.balance),
        "eth_getTransactionCount" => json(U64::from(account(chain, params, 1)?.info.nonce)),
        "eth_getCode" => json(code_of(&account(chain, params, 1)?.info)),
        "eth_getStorageAt" => {
            json(B256::from(account(chain, params, 2)?.slot(params.get::<U256>(1)?)))
        }

        "eth_blockNumber" => json(U64::from(chain.head().header.number)),
        "eth_getBlockByNumber" | "eth_getBlockByHash" => blocks::block(chain, params),
        "eth_getBlockTransactionCountByNumber" | "eth_getBlockTransactionCountByHash" => {
            blocks::transaction_count(chain, params)
        }
        "eth_getBlockReceipts" => blocks::receipts(chain, params),
        "eth_getTransactionByHash" => {
            json(chain.transaction(params.get(0)?).map(blocks::transaction))
        }
        "eth_getTransactionReceipt" => json(chain.transaction(params.get(0)?).map(blocks::receipt)),

        "eth_call" => json(simulation()?.call()?),
        "eth_estimateGas" => json(U64::from(simulation()?.estimate_gas()?)),
        "eth_fillTransaction" => transactions::fill(chain, params.get(0)?),
        "eth_sendRawTransaction" => json(transactions::send(devnet, params.get(0)?)?),
        "eth_sendRawTransactionSync" => {
            let hash = transactions::send(devnet, params.get(0)?)?;
            json(devnet.chain().transaction(hash).map(blocks::receipt))
        }

        "eth_getLogs" => json(logs::find(chain, &params.get(0)?)?),
        "eth_newFilter" => json(devnet.lock().filters.watch_logs(chain, params.get(0)?)),
        "eth_newBlockFilter" => json(devnet.lock().filters.watch_blocks(chain)),
        "eth_getFilterChanges" => devnet.lock().filters.changes(chain, params.get(0)?),
        "eth_getFilterLogs" => devnet.lock().filters.logs(chain, params.get(0)?),
        "eth_uninstallFilter" => json(devnet.lock().filters.remove(params.get(0)?)),

        "evm_increaseTime" => control::increase_time(&mut devnet.lock().chain, params.get(0)?),
        "evm_setNextBlockTimestamp" => {
            control::set_next_timestamp(&mut devnet.lock().chain, params.get(0)?)
        }
        "evm_mine" => control::mine(&mut devnet.lock().chain, params.get(0)?),
        "evm_snapshot" => json(control::snapshot(&mut devnet.lock())),
        "evm_revert" => json(control::revert(&mut devnet.lock(), params.get(0)?)),

        "devnet_bumpStylusVersion" => json(devnet.bump_stylus_version()),
        "devnet_traceValidation" => json(simulation()?.trace_validation()?),
        "devnet_profile" => json(simulation()?.profile()?),

        _ => Err(RpcError::unknown_method(method)),
    }
}

/// The account that the first parameter names, at the block that the one at `block_index` names.
fn account(chain: &Chain, params: &Params, block_index: usize) -> Result<Account> {
    let block = blocks::require(chain, params.get_or_default(block_index)?)?;
    Ok(block.state.account(params.get(0)?))
}

fn json(value: impl Serialize) -> Result {
    serde_json::to_value(value).map_err(RpcError::internal)
}
