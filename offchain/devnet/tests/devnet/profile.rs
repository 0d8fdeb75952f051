//! The gas profile.

use alloy_primitives::U256;
use revm::bytecode::opcode::*;
use serde_json::json;
use stile_devnet::Profile;
use stile_entry_points::DEV_ADDRESS;

use crate::fixture::{Chain, module, wat_string};

#[test]
fn the_parts_of_a_profile_add_up_to_the_receipt() {
    let chain = Chain::new();
    let writer = chain.deploy(&[PUSH1, 1, PUSH1, 9, SSTORE]);
    let program = chain.program(&module(
        &[
            ("storage_load_bytes32", "(param i32 i32)"),
            ("call_contract", "(param i32 i32 i32 i32 i64 i32) (result i32)"),
        ],
        &format!(
            "(data (i32.const 100) {})
             (func $idle)
             (func $_ZN4demo4fill17h0123456789abcdefE (memory.fill (i32.const 200) (i32.const 1) (i32.const 5000)))",
            wat_string(writer.as_slice())
        ),
        "(call $_ZN4demo4fill17h0123456789abcdefE)
         (call $storage_load_bytes32 (i32.const 0) (i32.const 32))
         (call $storage_load_bytes32 (i32.const 0) (i32.const 32))
         (drop (call $call_contract (i32.const 100) (i32.const 0) (i32.const 0) (i32.const 0) (i64.const -1) (i32.const 64)))",
    ));

    let profile: Profile =
        chain.get("devnet_profile", json!([{ "from": DEV_ADDRESS, "to": program }]));

    assert_eq!(
        (profile.gas_used, profile.intrinsic_gas),
        (chain.send(program, [], 0).gas_used, 21_000)
    );
    let [outer, inner] = &profile.frames[..] else { panic!("{profile}") };
    assert_eq!(outer.gas, outer.own_gas + inner.gas);
    assert_eq!((inner.storage[0].slot, inner.storage[0].gas), (U256::from(9), 22_100));

    let costs = outer.program.as_ref().unwrap();
    let functions: Vec<_> =
        costs.functions.iter().map(|function| (&*function.name, function.ink)).collect();
    let host_calls: Vec<_> =
        costs.host_calls.iter().map(|call| (&*call.name, call.calls)).collect();
    assert_eq!(functions.len(), 2);
    assert_eq!(functions[0], ("demo::fill", 2_450 + 3 + 950 + 1 + 5_000 * 100));
    assert_eq!(host_calls, [("call_contract", 1), ("storage_load_bytes32", 2)]);
    assert_eq!(outer.storage.len(), 1, "the second load hits the cache");

    let ink: u64 = functions
        .iter()
        .map(|(_, ink)| *ink)
        .chain(costs.host_calls.iter().map(|call| call.ink))
        .sum();
    assert_eq!(outer.own_gas, costs.entry_gas + costs.memory_gas + ink.div_ceil(10_000));
    assert!(profile.to_string().contains("50.3  demo::fill"), "{profile}");
}
