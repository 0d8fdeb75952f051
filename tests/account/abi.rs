//! The exported ABIs, and calldata made from them, so that no new function goes untested.

use std::fs;

use alloy_dyn_abi::{DynSolType, DynSolValue, JsonAbiExt};
use alloy_json_abi::{Function, JsonAbi, StateMutability};
use alloy_primitives::{Address, B256, U256};
use stile_client::release::Program;
use stile_interface::export::Interface;

/// What `contracts/abi` says of `program`.
pub fn of(program: Program) -> JsonAbi {
    let name = Interface::of_program(program.name()).unwrap().name;
    let path = format!("{}/../contracts/abi/{name}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

pub fn changes_state(function: &Function) -> bool {
    !matches!(function.state_mutability, StateMutability::View | StateMutability::Pure)
}

/// A well-formed call of `function`. No list is empty, and no byte is padding.
pub fn sample(function: &Function) -> Vec<u8> {
    let value = |param: &alloy_json_abi::Param| match param.name.as_str() {
        // ERC-7821 wraps a batch in bytes.
        "executionData" => {
            DynSolValue::Bytes(value_of(&"(address,uint256,bytes)[]".parse().unwrap()).abi_encode())
        }
        _ => value_of(&param.selector_type().parse().unwrap()),
    };
    function.abi_encode_input(&Vec::from_iter(function.inputs.iter().map(value))).unwrap()
}

fn value_of(ty: &DynSolType) -> DynSolValue {
    match ty {
        DynSolType::Bool => true.into(),
        DynSolType::Address => Address::repeat_byte(0x11).into(),
        &DynSolType::Uint(bits) => DynSolValue::Uint(U256::ONE, bits),
        // As a `bytes32`, this is ERC-7821's batch mode.
        &DynSolType::FixedBytes(size) => {
            DynSolValue::FixedBytes(B256::right_padding_from(&[1]), size)
        }
        DynSolType::Bytes => DynSolValue::Bytes(vec![0x22; 32]),
        DynSolType::String => "s".repeat(32).into(),
        DynSolType::Array(item) => DynSolValue::Array(vec![value_of(item)]),
        DynSolType::Tuple(fields) => DynSolValue::Tuple(fields.iter().map(value_of).collect()),
        _ => panic!("there is no sample of {ty}"),
    }
}

/// Whether `data` is, byte for byte, an error that `abi` declares or a revert string.
pub fn is_typed_error(abi: &JsonAbi, data: &[u8]) -> bool {
    let string = alloy_json_abi::Error::parse("Error(string)").unwrap();
    let error = abi.errors().chain([&string]).find(|it| data.starts_with(it.selector().as_slice()));
    error.is_some_and(|error| {
        let values = error.abi_decode_input(&data[4..]);
        values.is_ok_and(|values| DynSolValue::Tuple(values).abi_encode_params() == data[4..])
    })
}
