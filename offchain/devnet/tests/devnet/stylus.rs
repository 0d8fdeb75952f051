//! Rules of Stylus that the probes do not reach.

use alloy_consensus::{TxEip1559, TxEip7702, crypto::secp256k1::sign_message};
use alloy_eips::eip7702::Authorization;
use alloy_primitives::{Address, B256, Bytes, TxKind, U256};
use alloy_sol_types::SolCall;
use revm::bytecode::opcode::*;
use serde_json::json;
use stile_devnet::RpcError;
use stile_entry_points::DEV_ADDRESS;

use crate::fixture::{ARB_WASM, Chain, FEE, activateProgramCall, echo, init_code, module, pack};

const CALL_CONTRACT: (&str, &str) =
    ("call_contract", "(param i32 i32 i32 i32 i64 i32) (result i32)");

/// Simulates activation with state overrides, as `cargo stylus check` does.
fn check(wat: &str) -> Result<(), RpcError> {
    let (sender, program) = (Address::repeat_byte(1), Address::repeat_byte(2));
    let data = Bytes::from(activateProgramCall { program }.abi_encode());
    let request = json!({ "from": sender, "to": ARB_WASM, "data": data, "value": U256::from(FEE) });
    let overrides = json!({
        sender.to_string(): { "balance": U256::MAX },
        program.to_string(): { "code": Bytes::from(pack(wat)) },
    });
    Chain::new().0.request("eth_call", json!([request, "latest", overrides])).map(drop)
}

#[test]
fn activation_says_why_it_refuses_a_program() {
    let with = |items: &str| module(&[], items, "");
    let locals = |count| with(&format!("(func (local {}))", "i32 ".repeat(count)));
    let refused = [
        (with("(func (result i32 i32) (i32.const 1) (i32.const 2))"), "multi-value"),
        (with("(func $first) (start $first)"), "start function"),
        (with(r#"(func (export "stylus_ink"))"#), "reserved export"),
        (with(r#"(data (i32.const 65535) "ab")"#), "out of bounds"),
        (
            with("(table 1 funcref) (func (table.copy (i32.const 0) (i32.const 0) (i32.const 0)))"),
            "opcode",
        ),
        (module(&[("block_number", "(result i32)")], "", ""), "type"),
        (echo().replace(" 1 1)", " 1)"), "pay_for_memory_grow"),
        (locals(349), "too many locals"),
    ];

    assert_eq!(check(&locals(348)), Ok(()));
    for (wat, reason) in refused {
        let message = check(&wat).unwrap_err().message;
        assert!(
            message.starts_with("program activation failed") && message.contains(reason),
            "{message}"
        );
    }
}

#[test]
fn only_a_stylus_program_may_start_with_0xef() {
    let chain = Chain::new();
    let deploys =
        |code: &[u8]| chain.mine(chain.transaction(TxKind::Create, init_code(code), 0)).status();

    assert!(deploys(&[0xEF, 0xF0, 0, 0]));
    assert!(!deploys(&[0xEF, 0xF0, 0]));
    assert!(!deploys(&[0xEF, 0, 1, 0]));
}

#[test]
fn recursion_ends_when_its_frames_fill_the_stack() {
    let chain = Chain::new();
    // The frames are 4 words, plus their tallest operand stack: 2 in the entry point, and 2 in `$down`.
    let program = chain.program(&module(
        &[],
        "(func $down (param i32) (if (local.get 0) (then (call $down (i32.sub (local.get 0) (i32.const 1))))))",
        "(call $read_args (i32.const 0)) (call $down (i32.load (i32.const 0)))",
    ));
    let recurse = |depth: u32| chain.call(program, depth.to_le_bytes());
    let frames_that_fit = 22_000 / 6;

    assert!(recurse(frames_that_fit - 2).is_ok());
    assert_eq!(recurse(frames_that_fit - 1).unwrap_err().message, "stack overflow");
}

#[test]
fn a_program_that_calls_itself_without_end_needs_no_native_stack() {
    let chain = Chain::new();
    let endless = module(
        &[CALL_CONTRACT, ("contract_address", "(param i32)")],
        "",
        "(call $contract_address (i32.const 0))
         (drop (call $call_contract (i32.const 0) (i32.const 0) (i32.const 0) (i32.const 32) (i64.const -1) (i32.const 64)))",
    );
    let program = chain.program(&endless);

    let small_stack = std::thread::Builder::new().stack_size(512 << 10);
    let profile = small_stack.spawn(move || chain.0.profile(DEV_ADDRESS, program, [])).unwrap();
    let profile = profile.join().unwrap().unwrap();

    assert!(profile.success);
    assert!(profile.frames.len() > 100, "{} frames", profile.frames.len());
}

#[test]
fn evm_code_that_calls_itself_without_end_succeeds_when_gas_runs_out() {
    let chain = Chain::new();
    let endless = chain.deploy(&[PUSH0, PUSH0, PUSH0, PUSH0, ADDRESS, GAS, DELEGATECALL]);

    let profile = chain.0.profile(DEV_ADDRESS, endless, []).unwrap();

    assert!(profile.success);
    assert!(profile.frames.len() > 500, "{} frames", profile.frames.len());
}

#[test]
fn a_program_can_activate_another_and_gets_its_change_back() {
    let chain = Chain::new();
    let other = chain.deploy(&pack(&echo()));
    let forwarder = chain.program(&module(
        &[CALL_CONTRACT, ("msg_value", "(param i32)")],
        r#"(data (i32.const 119) "\71")"#,
        "(call $read_args (i32.const 0)) (call $msg_value (i32.const 200))
         (return (call $call_contract (i32.const 100) (i32.const 0) (local.get $length) (i32.const 200) (i64.const -1) (i32.const 300)))",
    ));
    assert_eq!(chain.call(other, [7]).unwrap_err().message, "ProgramNotActivated()");

    chain.send(forwarder, activateProgramCall { program: other }.abi_encode(), FEE);

    assert_eq!(chain.call(other, [7]).unwrap(), [7][..]);
    assert!((U256::from(FEE / 2)..U256::from(FEE)).contains(&chain.balance(forwarder)));
}

#[test]
fn an_account_can_delegate_to_a_program() {
    let chain = Chain::new();
    let authorization =
        Authorization { chain_id: U256::ZERO, address: chain.program(&echo()), nonce: 0 };
    let signature = sign_message(B256::repeat_byte(1), authorization.signature_hash()).unwrap();
    let authorization = authorization.into_signed(signature);
    let account = authorization.recover_authority().unwrap();
    let TxEip1559 { chain_id, nonce, gas_limit, max_fee_per_gas, .. } =
        chain.transaction(account, [], 0);
    let authorization_list = vec![authorization];

    chain.mine(TxEip7702 {
        chain_id,
        nonce,
        gas_limit,
        max_fee_per_gas,
        authorization_list,
        ..TxEip7702::default()
    });

    assert_eq!(chain.call(account, [7]).unwrap(), [7][..]);
}
