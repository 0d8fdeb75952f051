//! The JSON-RPC methods, through the library.

use alloy_consensus::{Transaction as _, TxEip1559, TxLegacy};
use alloy_primitives::{Address, B256, Bytes, U64, U256};
use alloy_rpc_types_eth::{Block, FeeHistory, Log, Transaction};
use alloy_sol_types::{Revert, SolCall, SolError, sol};
use revm::{bytecode::opcode::*, precompile::u64_to_address};
use serde_json::{Value, json};
use stile_devnet::Config;
use stile_entry_points::{DEV_ADDRESS, DEV_CHAIN_ID};

use crate::fixture::{BASE_FEE, CLOCK, Chain, DAY, sign};

const STRANGER: Address = Address::repeat_byte(7);
/// Logs its first word of input as a topic.
const LOGGER: &[u8] = &[PUSH0, CALLDATALOAD, PUSH0, PUSH0, LOG1];

sol! {
    function gasEstimateComponents(address to, bool creation, bytes data)
        returns (uint64 gas, uint64 l1Gas, uint256 baseFee, uint256 l1BaseFee);
}

fn head(chain: &Chain) -> Block {
    chain.get("eth_getBlockByNumber", json!(["latest", false]))
}

fn word(bytes: Bytes) -> u64 {
    U256::from_be_slice(&bytes).to()
}

#[test]
fn a_transaction_gets_a_block_of_its_own_and_pays_no_tip() {
    let chain = Chain::new();
    let before = chain.balance(DEV_ADDRESS);
    let tipping = TxEip1559 {
        max_fee_per_gas: 9 * BASE_FEE,
        max_priority_fee_per_gas: BASE_FEE,
        ..chain.transaction(STRANGER, [], 5)
    };

    let receipt = chain.mine(tipping);

    assert_eq!(before - chain.balance(DEV_ADDRESS), U256::from(5 + 21_000 * BASE_FEE));
    let block: Block = chain.get("eth_getBlockByHash", json!([receipt.block_hash, true]));
    let found: Transaction =
        chain.get("eth_getTransactionByHash", json!([receipt.transaction_hash]));
    assert_eq!((block.header.number, block.header.gas_used), (1, 21_000));
    assert_eq!(block.transactions.as_transactions().unwrap(), [found]);
}

#[test]
fn a_legacy_transaction_pays_the_base_fee_too() {
    let chain = Chain::new();
    let before = chain.balance(DEV_ADDRESS);

    chain.mine(TxLegacy {
        gas_price: 9 * BASE_FEE,
        gas_limit: 21_000,
        to: STRANGER.into(),
        ..TxLegacy::default()
    });

    assert_eq!(before - chain.balance(DEV_ADDRESS), U256::from(21_000 * BASE_FEE));
}

#[test]
fn an_invalid_transaction_is_refused_in_the_words_of_geth_and_mines_nothing() {
    let chain = Chain::new();
    chain.send(STRANGER, [], 1);
    let valid = || chain.transaction(STRANGER, [], 1);

    for (transaction, words) in [
        (TxEip1559 { nonce: 0, ..valid() }, "nonce too low"),
        (TxEip1559 { nonce: 2, ..valid() }, "nonce too high"),
        (TxEip1559 { chain_id: 1, ..valid() }, "invalid chain id"),
        (TxEip1559 { gas_limit: 20_999, ..valid() }, "intrinsic gas too low"),
        (TxEip1559 { max_fee_per_gas: 0, ..valid() }, "max fee per gas less than block base fee"),
        (
            TxEip1559 { max_priority_fee_per_gas: u128::MAX, ..valid() },
            "max priority fee per gas higher",
        ),
        (TxEip1559 { value: chain.balance(DEV_ADDRESS), ..valid() }, "insufficient funds"),
    ] {
        let error = chain.error("eth_sendRawTransaction", json!([sign(transaction)]));
        assert!(error.message.starts_with(words), "{error}");
    }
    assert_eq!(head(&chain).header.number, 1);
}

#[test]
fn a_bad_request_gets_an_error_that_names_the_fault() {
    let chain = Chain::new();
    let both = json!({ STRANGER.to_string(): { "state": {}, "stateDiff": {} } });

    for (method, params, code, words) in [
        ("eth_mine", json!([]), -32601, "eth_mine"),
        ("eth_call", json!({}), -32602, "array"),
        ("eth_getBalance", json!([]), -32602, "required argument 0"),
        ("eth_getBalance", json!([STRANGER, "soon"]), -32602, "argument 1"),
        ("eth_getBalance", json!([STRANGER, "0xffffffffffffffff"]), -32000, "header not found"),
        ("eth_call", json!([{}, "latest", both]), -32602, "both"),
        ("eth_sendRawTransaction", json!(["0x02c0"]), -32602, "invalid transaction"),
        ("eth_getLogs", json!([{ "fromBlock": "0x2", "toBlock": "0x1" }]), -32602, "range"),
        ("eth_getFilterChanges", json!(["0x9"]), -32000, "filter not found"),
        ("evm_increaseTime", json!([u64::MAX]), -32602, "timestamp"),
        ("evm_setNextBlockTimestamp", json!([1]), -32602, "timestamp"),
    ] {
        let error = chain.error(method, params);
        assert!(error.code == code && error.message.contains(words), "{method}: {error}");
    }
}

#[test]
fn old_blocks_keep_their_state() {
    let chain = Chain::new();
    let first = chain.send(STRANGER, [], 1).block_hash;
    chain.send(STRANGER, [], 1);

    let at = |block: Value| chain.number("eth_getBalance", json!([STRANGER, block]));

    assert_eq!(
        [json!("earliest"), json!("0x1"), json!({ "blockHash": first }), json!("pending")].map(at),
        [0, 1, 1, 2]
    );
}

#[test]
fn overrides_change_a_call_and_not_the_chain() {
    let chain = Chain::new();
    let code =
        Bytes::from([PUSH0, SLOAD, SELFBALANCE, ADD, PUSH0, MSTORE, PUSH1, 32, PUSH0, RETURN]);
    let slots = json!({ B256::ZERO.to_string(): B256::with_last_byte(40) });
    let overrides =
        json!({ STRANGER.to_string(): { "code": code, "balance": "0x2", "stateDiff": slots } });

    assert_eq!(word(chain.get("eth_call", json!([{ "to": STRANGER }, "latest", overrides]))), 42);
    assert!(chain.call(STRANGER, []).unwrap().is_empty());
}

#[test]
fn a_revert_comes_with_its_data_and_reason() {
    let chain = Chain::new();
    let reverter =
        chain.deploy(&[CALLDATASIZE, PUSH0, PUSH0, CALLDATACOPY, CALLDATASIZE, PUSH0, REVERT]);
    let data = Bytes::from(Revert::from("no").abi_encode());

    for method in ["eth_call", "eth_estimateGas", "eth_fillTransaction"] {
        let error = chain.error(method, json!([{ "to": reverter, "data": data }]));
        assert_eq!(
            (error.code, &*error.message, error.data),
            (3, "execution reverted: no", Some(data.clone()))
        );
    }
}

#[test]
fn an_estimate_covers_gas_that_a_call_needs_and_does_not_use() {
    let chain = Chain::new();
    // Stops if it has a million gas, and fails if not.
    let greedy =
        chain.deploy(&[PUSH3, 0x0F, 0x42, 0x40, GAS, GT, PUSH1, 10, JUMPI, INVALID, JUMPDEST]);

    let estimate = chain.number("eth_estimateGas", json!([{ "to": greedy }]));

    assert!((1_021_006..1_037_000).contains(&estimate), "{estimate}");
    assert_eq!(chain.number("eth_estimateGas", json!([{ "to": STRANGER }])), 21_000);
}

#[test]
fn a_filled_transaction_has_its_nonce_gas_and_fees() {
    let chain = Chain::new();
    chain.send(STRANGER, [], 1);

    let filled: Value =
        chain.get("eth_fillTransaction", json!([{ "from": DEV_ADDRESS, "to": STRANGER }]));

    let tx: alloy_consensus::TxEnvelope = serde_json::from_value(filled["tx"].clone()).unwrap();
    assert_eq!((tx.nonce(), tx.gas_limit(), tx.chain_id()), (1, 21_000, Some(DEV_CHAIN_ID)));
    assert_eq!(tx.max_fee_per_gas(), 2 * BASE_FEE);
}

#[test]
fn fees_are_flat_and_have_no_l1_part() {
    let chain = Chain::new();
    chain.send(STRANGER, [], 1);

    let history: FeeHistory = chain.get("eth_feeHistory", json!(["0xa", "latest", [20.0]]));
    let call = gasEstimateComponentsCall { to: STRANGER, creation: false, data: Bytes::new() };
    let parts = chain.call(u64_to_address(0xC8), call.abi_encode()).unwrap();

    assert_eq!(
        (history.base_fee_per_gas, history.reward),
        (vec![BASE_FEE; 3], Some(vec![vec![0]; 2]))
    );
    let parts = gasEstimateComponentsCall::abi_decode_returns(&parts).unwrap();
    assert_eq!((parts.gas, parts.l1Gas, parts.baseFee), (21_000, 0, U256::from(BASE_FEE)));
}

#[test]
fn logs_are_found_by_range_address_and_topic() {
    let chain = Chain::new();
    let [logger, other] = [LOGGER; 2].map(|code| chain.deploy(code));
    let [one, two] = [1, 2].map(B256::with_last_byte);
    for (to, topic) in [(logger, one), (logger, two), (other, one)] {
        chain.send(to, topic, 0);
    }
    let blocks = |filter: Value| -> Vec<u64> {
        chain
            .get::<Vec<Log>>("eth_getLogs", json!([filter]))
            .iter()
            .flat_map(|log| log.block_number)
            .collect()
    };

    assert_eq!(blocks(json!({})), [5]);
    assert_eq!(blocks(json!({ "fromBlock": "earliest", "address": logger })), [3, 4]);
    assert_eq!(
        blocks(json!({ "fromBlock": "0x0", "toBlock": "0xffffffffff", "topics": [one] })),
        [3, 5]
    );
}

#[test]
fn a_filter_reports_each_change_once_even_after_a_revert() {
    let chain = Chain::new();
    let logger = chain.deploy(LOGGER);
    let logs: U64 = chain.get("eth_newFilter", json!([{ "address": logger }]));
    let blocks: U64 = chain.get("eth_newBlockFilter", json!([]));
    let changes = |id| chain.get::<Vec<Value>>("eth_getFilterChanges", json!([id])).len();
    let snapshot: U64 = chain.get("evm_snapshot", json!([]));

    chain.send(logger, [], 0);
    chain.send(STRANGER, [], 0);
    assert_eq!([logs, logs, blocks, blocks].map(changes), [1, 0, 2, 0]);

    assert!(chain.get::<bool>("evm_revert", json!([snapshot])));
    chain.send(logger, [], 0);
    assert_eq!(changes(logs), 1);
}

#[test]
fn on_a_manual_clock_calls_and_the_next_block_see_the_same_time() {
    let chain = Chain::new();
    let clock = chain.deploy(CLOCK);
    let start = head(&chain).header.timestamp;

    chain.wait(DAY);
    assert_eq!(word(chain.call(clock, []).unwrap()), start + DAY);
    assert_eq!(word(chain.get("eth_call", json!([{ "to": clock }, "0x1"]))), start);

    chain.send(clock, [], 0);
    assert_eq!(head(&chain).header.timestamp, start + DAY);
}

#[test]
fn the_next_block_has_exactly_the_time_that_was_set() {
    let chain = Chain::with(Config { bare: true, ..Config::default() });
    let time = head(&chain).header.timestamp + 1_000 * DAY;

    chain.get::<Value>("evm_setNextBlockTimestamp", json!([time]));
    chain.get::<Value>("evm_mine", Value::Null);

    assert_eq!(head(&chain).header.timestamp, time);
}

#[test]
fn reverting_restores_state_and_time_and_uses_up_later_snapshots() {
    let chain = Chain::new();
    let clock = chain.deploy(CLOCK);
    let before = chain.call(clock, []);
    let first: U64 = chain.get("evm_snapshot", json!([]));
    chain.wait(DAY);
    chain.send(STRANGER, [], 1);
    let second: U64 = chain.get("evm_snapshot", json!([]));

    let reverted = [first, first, second].map(|id| chain.get::<bool>("evm_revert", json!([id])));

    assert_eq!(reverted, [true, false, false]);
    assert_eq!((chain.balance(STRANGER), chain.call(clock, [])), (U256::ZERO, before));
}

#[test]
fn a_fork_goes_its_own_way_and_a_clone_does_not() {
    let chain = Chain::new();
    chain.send(STRANGER, [], 1);
    let (fork, clone) = (Chain(chain.0.fork()), Chain(chain.0.clone()));

    fork.send(STRANGER, [], 10);
    clone.send(STRANGER, [], 100);

    assert_eq!([&chain, &fork].map(|chain| chain.balance(STRANGER).to::<u64>()), [101, 11]);
}

#[test]
fn a_transaction_uses_at_most_32_million_gas() {
    let chain = Chain::new();
    let burner = chain.deploy(&[INVALID]);

    let receipt = chain.mine(TxEip1559 { gas_limit: u64::MAX, ..chain.transaction(burner, [], 0) });

    assert_eq!((receipt.status(), receipt.gas_used), (false, 32_000_000));
}
