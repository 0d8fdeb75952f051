//! Calldata read in place, against alloy's decoder.

use alloy_primitives::{Address, B256, Bytes, U256};
use alloy_sol_types::{SolCall, SolValue};
use stile_core::{
    calldata::{self, Calldata, Tuple, malformed},
    operation::{Fee, UserOp},
};
use stile_interface::{
    Call,
    IAccountCore::{executeBatchCall, executeCall},
    IOperations::executeUserOpCall,
    PackedUserOperation,
};

/// Panics unless Stile and alloy read the same from `arguments`, or both refuse them.
pub fn check(arguments: &[u8]) {
    let single = executeCall::abi_decode_raw_validate(arguments)
        .map(|it| vec![Call { target: it.target, value: it.value, data: it.data }]);
    check_calls(executeCall::SELECTOR, arguments, single.ok());
    let batch = executeBatchCall::abi_decode_raw_validate(arguments).map(|it| it.calls);
    check_calls(executeBatchCall::SELECTOR, arguments, batch.ok());
    check_hash_and_signature(arguments);
    check_operation(arguments);
}

fn check_calls(selector: [u8; 4], arguments: &[u8], expected: Option<Vec<Call>>) {
    let data = [&selector, arguments].concat();
    let own = |it: &calldata::Call<'_>| Call {
        target: it.target,
        value: it.value,
        data: it.data.to_vec().into(),
    };

    let read = Calldata::new(&data).and_then(calldata::Call::read_either);

    let read = read.map(|calls| Vec::from_iter(calls.iter().map(own)));
    assert_eq!(read, expected.ok_or_else(|| malformed(selector)), "{data:02x?}");
}

fn check_hash_and_signature(arguments: &[u8]) {
    let expected = <(B256, Bytes)>::abi_decode_params(arguments).map_err(|_| malformed([1; 4]));

    let read = Calldata { selector: [1; 4], arguments: Tuple(arguments) }.hash_and_signature();

    let read = read.map(|(hash, signature)| (hash, Bytes::copy_from_slice(signature)));
    assert_eq!(read, expected, "{arguments:02x?}");
}

fn check_operation(arguments: &[u8]) {
    let expected = executeUserOpCall::abi_decode_raw(arguments)
        .map(|it| (fee(&it.userOp), it.userOp, it.userOpHash));

    let read = UserOp::read(Tuple(arguments)).and_then(|op| {
        let fee = op.fee();
        Some((
            fee,
            <PackedUserOperation as SolValue>::detokenize(op.tokens()?),
            B256::from(op.hash),
        ))
    });

    assert_eq!(read, expected.ok(), "{arguments:02x?}");
}

/// EntryPoint's `_getRequiredPrefund`, where an overflow gives the largest number.
fn fee(op: &PackedUserOperation) -> Option<Fee> {
    let (paymaster, paymasters_limits) = match &op.paymasterAndData[..] {
        [] => (None, &[][..]),
        bytes => (Some(Address::from_slice(bytes.get(..20)?)), bytes.get(20..52)?),
    };
    let limits = op.accountGasLimits.chunks(16).chain(paymasters_limits.chunks(16));
    let gas = limits.map(U256::from_be_slice).fold(op.preVerificationGas, U256::saturating_add);
    Some(Fee { paymaster, most: gas.saturating_mul(U256::from_be_slice(&op.gasFees[16..])) })
}
