//! The ERC-7562 trace, on accounts, factories and paymasters that each do one thing.

use alloy_primitives::{Address, B256, Bytes, U256, keccak256};
use alloy_sol_types::{SolCall, SolValue, sol};
use revm::{bytecode::opcode::*, precompile::u64_to_address};
use serde_json::{Map, json};
use stile_devnet::{Entity, ValidationReport};
use stile_entry_points::{DEV_ADDRESS, Version};

use crate::fixture::{ARB_WASM, Chain, init_code, module, wat_string};

const ENTRY_POINT: Address = Version::V07.address();
const ACCOUNT: Address = Address::repeat_byte(0xAC);
const FACTORY: Address = Address::repeat_byte(0xFA);
const PAYMASTER: Address = Address::repeat_byte(0xBA);
const OTHER: Address = Address::repeat_byte(0x07);

/// Ends `validateUserOp` with a valid signature.
const APPROVE: &[u8] = &[PUSH1, 32, PUSH2, 1, 0, RETURN];
/// Ends `validatePaymasterUserOp` without a context.
const SPONSOR: &[u8] = &[PUSH1, 64, PUSH2, 1, 0, MSTORE, PUSH1, 96, PUSH2, 1, 0, RETURN];
/// Pushes the slot that a mapping keeps for the caller.
const CALLERS_SLOT: &[u8] = &[CALLER, PUSH0, MSTORE, PUSH1, 64, PUSH0, KECCAK256];
const NONE: [&str; 0] = [];

sol! {
    #[derive(Default)]
    struct Operation {
        address sender;
        uint256 nonce;
        bytes initCode;
        bytes callData;
        bytes32 accountGasLimits;
        uint256 preVerificationGas;
        bytes32 gasFees;
        bytes paymasterAndData;
        bytes signature;
    }

    function handleOps(Operation[] operations, address beneficiary);
}

/// An operation that pays no fee, so nobody needs a deposit.
fn operation(sender: Address) -> Operation {
    Operation { sender, accountGasLimits: gas_limits(), ..Operation::default() }
}

fn gas_limits() -> B256 {
    B256::from_slice(&1_000_000u128.to_be_bytes().repeat(2))
}

fn sponsored(sender: Address) -> Operation {
    let paymaster = [PAYMASTER.as_slice(), gas_limits().as_slice()].concat();
    Operation { paymasterAndData: paymaster.into(), ..operation(sender) }
}

fn bundle(operations: Vec<Operation>) -> Bytes {
    handleOpsCall { operations, beneficiary: DEV_ADDRESS }.abi_encode().into()
}

/// Traces `operations` with EVM code at some addresses, and a day's stake for others.
fn trace(
    operations: Vec<Operation>,
    code: &[(Address, &[&[u8]])],
    staked: &[Address],
) -> ValidationReport {
    let mut overrides = Map::new();
    for (address, parts) in code {
        overrides.insert(
            address.to_string(),
            json!({ "code": Bytes::from(parts.concat()), "balance": "0x9" }),
        );
    }
    let stakes: Map<_, _> = (staked.iter())
        .map(|address| {
            let slot = U256::from_be_bytes(keccak256((address, 0).abi_encode()).0) + U256::ONE;
            let stake = U256::from(86_400) << 120 | U256::from(0x101);
            (B256::from(slot).to_string(), json!(B256::from(stake)))
        })
        .collect();
    overrides.insert(ENTRY_POINT.to_string(), json!({ "stateDiff": stakes }));

    let request = json!({ "from": DEV_ADDRESS, "to": ENTRY_POINT, "data": bundle(operations) });
    Chain::new().get("devnet_traceValidation", json!([request, "latest", overrides]))
}

fn rules(report: &ValidationReport) -> Vec<&str> {
    assert!(report.success, "{report:?}");
    report.violations.iter().map(|violation| &*violation.rule).collect()
}

fn push(address: Address) -> Vec<u8> {
    [&[PUSH20], address.as_slice()].concat()
}

/// Calls `to` with `value` wei, and `length` bytes of memory.
fn call(to: Address, value: u8, length: u8) -> Vec<u8> {
    [&[PUSH0, PUSH0, PUSH1, length, PUSH0, PUSH1, value], &push(to)[..], &[GAS, CALL]].concat()
}

/// Calls `depositTo` for `account`.
fn deposit_to(account: Address) -> Vec<u8> {
    let selector = [PUSH4, 0xb7, 0x60, 0xfa, 0xf9, PUSH1, 224, SHL, PUSH0, MSTORE];
    [&selector[..], &push(account), &[PUSH1, 4, MSTORE], &call(ENTRY_POINT, 1, 36)].concat()
}

#[test]
fn an_evm_account_is_held_to_each_rule() {
    // With a fixed amount of gas, since a callee that fails takes all of it.
    let calls_other = [&[PUSH0; 5][..], &push(OTHER), &[PUSH2, 255, 255, CALL]].concat();
    let entry_point_size = [&push(ENTRY_POINT)[..], &[EXTCODESIZE]].concat();
    let cases: &[(&[u8], &[u8], &[&str])] = &[
        (&[PUSH1, 1, PUSH0, SSTORE, CHAINID], &[], &[]),
        (&[TIMESTAMP], &[], &["OP-011"]),
        (&[PUSH0, PUSH0, PUSH0, CREATE], &[], &["OP-011"]),
        (&[GAS], &[], &["OP-012"]),
        (&[PUSH0, PUSH0, PUSH0, PUSH0, CREATE2], &[], &["OP-031"]),
        (&[SELFBALANCE], &[], &["OP-080"]),
        (&calls_other, &[STOP], &[]),
        (&calls_other, &[NUMBER], &["OP-011"]),
        (&calls_other, &[INVALID], &["OP-011"]),
        (&calls_other, &[0x0C], &["OP-013"]),
        (&calls_other, &[PUSH4, 255, 255, 255, 255, MLOAD], &["OP-020"]),
        (&calls_other, &[], &["OP-041"]),
        (&[&push(OTHER)[..], &[EXTCODEHASH]].concat(), &[], &["OP-041"]),
        (&call(OTHER, 1, 0), &[STOP], &["OP-061"]),
        (&call(u64_to_address(0x100), 0, 0), &[], &[]),
        (&call(u64_to_address(0x02), 0, 0), &[], &[]),
        (&call(ENTRY_POINT, 1, 0), &[], &[]),
        (&deposit_to(ACCOUNT), &[], &[]),
        (&deposit_to(OTHER), &[], &["OP-054"]),
        (&[&entry_point_size[..], &[ISZERO]].concat(), &[], &[]),
        (&entry_point_size, &[], &["OP-054"]),
        (&calls_other, &[CALLER, SLOAD], &[]),
        (&calls_other, &[CALLERS_SLOT, &[PUSH1, 128, ADD, DUP1, SSTORE]].concat(), &[]),
        (&calls_other, &[CALLERS_SLOT, &[PUSH1, 129, ADD, SLOAD]].concat(), &["STO-033"]),
        (&calls_other, &[PUSH0, TLOAD], &["STO-033"]),
    ];

    for (index, (account, other, broken)) in cases.iter().enumerate() {
        let report = trace(
            vec![operation(ACCOUNT)],
            &[(ACCOUNT, &[account, APPROVE]), (OTHER, &[other])],
            &[],
        );
        assert_eq!(rules(&report), *broken, "case {index}: {report:?}");
    }
}

#[test]
fn a_stylus_account_is_held_to_the_same_rules() {
    let chain = Chain::new();
    let imports = [
        ("block_timestamp", "(result i64)"),
        ("evm_gas_left", "(result i64)"),
        ("tx_ink_price", "(result i32)"),
        ("msg_sender", "(param i32)"),
        ("account_balance", "(param i32 i32)"),
        ("account_code_size", "(param i32) (result i32)"),
        ("native_keccak256", "(param i32 i32 i32)"),
        ("storage_load_bytes32", "(param i32 i32)"),
        ("static_call_contract", "(param i32 i32 i32 i64 i32) (result i32)"),
    ];
    let program = |data: &[u8], body: &str| {
        let items = format!("(data (i32.const 200) {})", wat_string(data));
        chain.program(&module(
            &imports,
            &items,
            &format!("{body} (call $write_result (i32.const 900) (i32.const 32))"),
        ))
    };
    let load = "(call $storage_load_bytes32 (i32.const 0) (i32.const 64))";
    let hash = "(call $msg_sender (i32.const 12)) (call $native_keccak256 (i32.const 0) (i32.const 64) (i32.const 0))";
    let call = "(drop (call $static_call_contract (i32.const 200) (i32.const 0) (i32.const 0) (i64.const 50000) (i32.const 64)))";
    let cases: [(Address, &str, &[&str]); _] = [
        (OTHER, load, &[]),
        (OTHER, "(drop (call $block_timestamp))", &["OP-011"]),
        (OTHER, "(drop (call $tx_ink_price))", &["OP-011"]),
        (u64_to_address(2), &format!("(drop (call $evm_gas_left)) {call}"), &["OP-012"]),
        (OTHER, "(call $account_balance (i32.const 200) (i32.const 0))", &["OP-080"]),
        (OTHER, "(drop (call $account_code_size (i32.const 200)))", &["OP-041"]),
        (OTHER, call, &["OP-041"]),
        (ARB_WASM, call, &["OP-062"]),
        (program(&[], "(loop $again (br $again))"), call, &["OP-020"]),
        (program(&[], load), call, &["STO-033"]),
        (program(&[], &format!("{hash} {load}")), call, &[]),
    ];

    for (target, body, broken) in cases {
        let account = program(target.as_slice(), body);
        for version in Version::ALL {
            let report = chain.0.trace_validation(
                DEV_ADDRESS,
                version.address(),
                bundle(vec![operation(account)]),
            );
            let report = report.unwrap();
            assert_eq!(rules(&report), broken, "{body}: {report:?}");
            assert!(report.phases[0].stylus_frames > 0);
        }
    }
}

#[test]
fn the_report_shows_what_was_traced_and_leaves_out_execution() {
    // Validation has a long input. Execution has one byte, and reads the clock.
    let account: &[u8] =
        &[PUSH1, 1, CALLDATASIZE, GT, PUSH1, 9, JUMPI, TIMESTAMP, STOP, JUMPDEST, PUSH1, 5, SLOAD];
    let executing = Operation { callData: [1].into(), ..operation(ACCOUNT) };

    let report = trace(vec![executing], &[(ACCOUNT, &[account, APPROVE])], &[]);

    assert_eq!(rules(&report), NONE);
    let [phase] = &report.phases[..] else { panic!("{report:?}") };
    assert_eq!((phase.entity, &phase.frames[..]), (Entity::Account, &[ACCOUNT][..]));
    assert_eq!((phase.storage[0].address, phase.storage[0].slot), (ACCOUNT, U256::from(5)));
}

#[test]
fn a_stake_lets_a_paymaster_use_its_storage_and_read_any_but_not_write_any() {
    let calls_other = call(OTHER, 0, 0);
    let context = [
        PUSH1, 1, PUSH2, 1, 64, MSTORE, PUSH1, 64, PUSH2, 1, 0, MSTORE, PUSH1, 128, PUSH2, 1, 0,
        RETURN,
    ];
    let cases: [(&[u8], &[u8], _, &[_]); _] = [
        (&[PUSH0, SLOAD], &[], "STO-031", &[]),
        (&calls_other, &[CALLERS_SLOT, &[DUP1, SSTORE]].concat(), "STO-032", &[]),
        (&calls_other, &[PUSH0, SLOAD], "STO-033", &[]),
        (&calls_other, &[PUSH0, PUSH0, SSTORE], "STO-033", &["STO-033"]),
        (&[SELFBALANCE], &[], "OP-080", &[]),
        (&context, &[], "EREP-050", &[]),
    ];

    for (paymaster, other, without_stake, with_stake) in cases {
        let code: [(Address, &[&[u8]]); 3] =
            [(ACCOUNT, &[APPROVE]), (PAYMASTER, &[paymaster, SPONSOR]), (OTHER, &[other])];
        assert_eq!(rules(&trace(vec![sponsored(ACCOUNT)], &code, &[])), [without_stake]);
        assert_eq!(rules(&trace(vec![sponsored(ACCOUNT)], &code, &[PAYMASTER])), with_stake);
    }
}

#[test]
fn a_new_account_may_use_associated_storage_only_if_its_factory_is_staked() {
    let init_code = init_code(&[&call(OTHER, 0, 0), APPROVE].concat());
    let length = init_code.len() as u8;
    let creates_from_calldata: &[u8] =
        &[CALLDATASIZE, PUSH0, PUSH0, CALLDATACOPY, PUSH0, PUSH1, length, PUSH0, PUSH0, CREATE2];
    let returns_address: &[u8] = &[PUSH0, MSTORE, PUSH1, 32, PUSH0, RETURN];
    let code: [(Address, &[&[u8]]); 2] =
        [(FACTORY, &[creates_from_calldata, returns_address]), (OTHER, &[CALLERS_SLOT, &[SLOAD]])];
    let first = Operation {
        initCode: [FACTORY.as_slice(), &init_code].concat().into(),
        ..operation(FACTORY.create2_from_code(B256::ZERO, &init_code))
    };

    let unstaked = trace(vec![first.clone()], &code, &[]);
    let staked = trace(vec![first], &code, &[FACTORY]);

    assert_eq!(
        (rules(&unstaked), unstaked.violations[0].entity),
        (vec!["STO-022"], Entity::Account)
    );
    assert_eq!(rules(&staked), NONE);
    let phases: Vec<_> = staked
        .phases
        .iter()
        .map(|phase| (phase.entity, phase.staked, phase.frames.len()))
        .collect();
    assert_eq!(phases, [(Entity::Factory, true, 2), (Entity::Account, false, 2)]);
}

#[test]
fn a_violation_names_its_operation_and_entity() {
    let code: [(Address, &[&[u8]]); 3] =
        [(ACCOUNT, &[APPROVE]), (OTHER, &[APPROVE]), (PAYMASTER, &[&[ORIGIN], SPONSOR])];

    let report = trace(vec![operation(OTHER), sponsored(ACCOUNT)], &code, &[]);

    let lines: Vec<_> = report.violations.iter().map(ToString::to_string).collect();
    assert_eq!(lines, [format!("[OP-011] operation 1, Paymaster: {PAYMASTER} uses ORIGIN")]);
}

#[test]
fn a_trace_of_something_else_is_an_error_and_not_an_empty_report() {
    let devnet = Chain::new().0;

    assert!(devnet.trace_validation(DEV_ADDRESS, ENTRY_POINT, [1, 2, 3, 4]).is_err());
    assert!(devnet.trace_validation(DEV_ADDRESS, OTHER, bundle(vec![operation(ACCOUNT)])).is_err());
    assert!(
        !devnet
            .trace_validation(DEV_ADDRESS, ENTRY_POINT, bundle(vec![operation(ACCOUNT)]))
            .unwrap()
            .success
    );
}
