//! Calldata read in place, against alloy's decoder.

use stile_core::calldata::{self, Calldata, Tuple, UserOp};
use stile_tests::prelude::{
    IAccountCore::{executeBatchCall, executeCall},
    IOperations::executeUserOpCall,
    *,
};

use crate::dice::Dice;

const ROUNDS: usize = 2_000;

pub fn any_call(dice: &mut Dice) -> Call {
    Call { target: dice.address(), value: dice.word().into(), data: dice.some_bytes().into() }
}

fn any_operation(dice: &mut Dice) -> Operation {
    let paymaster = Paymaster {
        address: dice.address(),
        verification_gas: dice.number().into(),
        post_op_gas: dice.number().into(),
        data: dice.some_bytes().into(),
    };
    Operation {
        sender: dice.address(),
        nonce: dice.word().into(),
        init_code: dice.some_bytes().into(),
        call_data: dice.some_bytes().into(),
        verification_gas: dice.number().into(),
        call_gas: dice.number().into(),
        pre_verification_gas: dice.number().into(),
        max_fee_per_gas: dice.number().into(),
        max_priority_fee_per_gas: dice.number().into(),
        paymaster: dice.pick(&[None, Some(paymaster)]),
        signature: dice.some_bytes().into(),
        ..Operation::default()
    }
}

/// `whole` as it is, with a word garbled, and cut after some word.
fn variants(dice: &mut Dice, whole: &[u8]) -> [Vec<u8>; 3] {
    let (selector, arguments) = whole.split_at(4);
    let cut = &arguments[..32 * dice.below(arguments.len() / 32)];
    [arguments, &dice.garble(arguments), cut].map(|arguments| [selector, arguments].concat())
}

#[test]
fn calls_are_read_and_refused_as_alloy_reads_and_refuses_them() {
    let mut dice = Dice::new("calls");
    for _ in 0..ROUNDS {
        let whole = call::encode(&dice.some(any_call));
        for data in variants(&mut dice, &whole) {
            let single = executeCall::abi_decode_validate(&data)
                .map(|it| vec![Call { target: it.target, value: it.value, data: it.data }]);
            let expected =
                single.or(executeBatchCall::abi_decode_validate(&data).map(|it| it.calls));

            let read = calldata::Call::read_either(Calldata::new(&data).unwrap());

            let own = |it: &calldata::Call<'_>| Call {
                target: it.target,
                value: it.value,
                data: it.data.to_vec().into(),
            };
            let read = read.ok().map(|calls| Vec::from_iter(calls.iter().map(own)));
            assert_eq!(read, expected.ok(), "{}", Bytes::from(data.clone()));
        }
    }
}

#[test]
fn an_operation_is_read_and_refused_as_alloy_reads_and_refuses_it() {
    let mut dice = Dice::new("operations");
    for _ in 0..ROUNDS {
        let whole =
            executeUserOpCall { userOp: any_operation(&mut dice).pack(), userOpHash: dice.word() };
        for data in variants(&mut dice, &whole.abi_encode()) {
            let expected =
                executeUserOpCall::abi_decode(&data).ok().map(|it| (it.userOp, it.userOpHash));

            let read = UserOp::read(Tuple(&data[4..])).and_then(|op| {
                Some((
                    <PackedUserOperation as SolValue>::detokenize(op.tokens()?),
                    B256::from(op.hash),
                ))
            });

            assert_eq!(read, expected, "{}", Bytes::from(data.clone()));
        }
    }
}

#[test]
fn an_operations_fee_is_the_sum_of_its_limits_at_its_highest_price() {
    let mut dice = Dice::new("fees");
    for _ in 0..ROUNDS / 10 {
        let operation = any_operation(&mut dice);
        let arguments = (operation.pack(), B256::ZERO).abi_encode_params();

        let fee = UserOp::read(Tuple(&arguments)).unwrap().fee().unwrap();

        assert_eq!(fee.most, operation.max_cost());
        assert_eq!(fee.paymaster, operation.paymaster.map(|paymaster| paymaster.address));
    }
}
