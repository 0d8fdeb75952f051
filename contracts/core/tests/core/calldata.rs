//! Calldata read in place.

use stile_core::{
    calldata::{self, Calldata, Tuple, encode_call, is_batch_mode},
    operation::{Fee, UserOp},
};
use stile_interface::{
    Call, CallErrors::MalformedCalldata, IOperations::executeUserOpCall, PackedUserOperation,
};

use crate::{oracles, support::*};

const ROUNDS: usize = 200;

pub fn any_call(dice: &mut Dice) -> Call {
    Call { target: dice.address(), value: dice.word().into(), data: dice.some_bytes().into() }
}

fn any_operation(dice: &mut Dice) -> PackedUserOperation {
    let halves =
        |dice: &mut Dice| B256::from(U256::from_limbs([dice.number(), 0, dice.number(), 0]));
    let paymaster = [&dice.address()[..], &halves(dice)[..], &dice.some_bytes()].concat();
    let cut = paymaster[..dice.below(52)].to_vec();
    PackedUserOperation {
        sender: dice.address(),
        nonce: dice.word().into(),
        initCode: dice.some_bytes().into(),
        callData: dice.some_bytes().into(),
        accountGasLimits: halves(dice),
        preVerificationGas: U256::from(dice.number()),
        gasFees: halves(dice),
        paymasterAndData: dice.pick(&[Vec::new(), paymaster, cut]).into(),
        signature: dice.some_bytes().into(),
    }
}

fn arguments(operation: PackedUserOperation) -> Vec<u8> {
    (operation, HASH).abi_encode_params()
}

#[test]
fn seeded_calls_and_operations_are_read_and_refused_as_alloy_reads_and_refuses_them() {
    let mut dice = Dice::new("calldata");
    for _ in 0..ROUNDS {
        let call = any_call(&mut dice).abi_encode_params();
        let signed = (dice.word(), Bytes::from(dice.some_bytes())).abi_encode_params();
        for whole in
            [call, signed, dice.some(any_call).abi_encode(), arguments(any_operation(&mut dice))]
        {
            let cut = &whole[..dice.below(whole.len())];
            for arguments in [&whole, &dice.garble(&whole), cut] {
                oracles::calldata::check(arguments);
            }
        }
    }
}

#[test]
fn calldata_without_a_selector_or_with_another_is_malformed() {
    let malformed = |selector: [u8; 4]| refused(MalformedCalldata { selector: selector.into() });
    let read = |bytes| Calldata::new(bytes).and_then(calldata::Call::read_either);
    let other = [&[1; 4][..], &Vec::<Call>::new().abi_encode()].concat();

    assert_eq!(read(&[1; 3]), malformed([0; 4]));
    assert_eq!(read(&other), malformed([1; 4]));
}

#[test]
fn a_size_has_32_bits_and_an_address_160() {
    for bit in 0..256 {
        let word = B256::from(U256::ONE << bit);
        assert_eq!(Tuple(&word[..]).size(0), (bit < 32).then(|| 1 << bit));
        assert_eq!(Tuple(&word[..]).address(0), (bit < 160).then(|| Address::from_word(word)));
    }
    let cancelling = [&[1; 8][..], &[0; 24]].concat();
    assert_eq!(Tuple(&cancelling).size(0), None);
}

#[test]
fn a_fee_is_the_sum_of_the_limits_at_the_highest_price_and_does_not_wrap() {
    let halves = |high: u128, low: u128| B256::from_slice(&(high, low).abi_encode_packed());
    let operation = PackedUserOperation {
        accountGasLimits: halves(1, 20),
        preVerificationGas: uint(300),
        gasFees: halves(7, 2),
        paymasterAndData: (address(9), halves(4_000, 50_000)).abi_encode_packed().into(),
        ..any_operation(&mut Dice::new("fee"))
    };
    let fee = |operation| UserOp::read(Tuple(&arguments(operation))).unwrap().fee().unwrap();

    assert_eq!(fee(operation.clone()), Fee { paymaster: Some(address(9)), most: uint(108_642) });
    let huge = PackedUserOperation { preVerificationGas: U256::MAX, ..operation };
    assert_eq!(fee(huge).most, U256::MAX);
}

#[test]
fn an_operation_is_wrapped_if_its_calldata_starts_with_execute_user_ops_selector() {
    for (selector, expected) in [(executeUserOpCall::SELECTOR, Some(&b"call"[..])), ([1; 4], None)]
    {
        let call_data = [&selector[..], b"call"].concat().into();
        let operation = any_operation(&mut Dice::new("wrapped"));
        let arguments = arguments(PackedUserOperation { callData: call_data, ..operation });
        assert_eq!(UserOp::read(Tuple(&arguments)).unwrap().wrapped_call(), expected);
    }
}

#[test]
fn an_operation_is_passed_on_as_it_came() {
    let call = executeUserOpCall { userOp: any_operation(&mut Dice::new("on")), userOpHash: HASH };
    let data = call.abi_encode();

    let tokens = UserOp::read(Tuple(&data[4..])).unwrap().tokens().unwrap();

    assert_eq!(encode_call::<executeUserOpCall>(&(tokens, HASH.into())), data);
}

#[test]
fn the_batch_mode_is_told_by_its_first_ten_bytes() {
    for place in 0..32 {
        let mut mode = B256::right_padding_from(&[1]).0;
        mode[place] ^= 1;
        assert_eq!(is_batch_mode(&mode), place >= 10);
    }
}
