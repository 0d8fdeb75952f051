//! The client's `Chain`, where the commands do not reach it.

use std::time::Duration;

use alloy_primitives::{Address, U256};
use serde_json::{Value, json};
use stile_client::{
    Chain, Error, Transaction,
    arbitrum::{ARB_WASM, ArbWasm},
};

use crate::support::{Node, Reply, dev, operator, wei};

#[test]
fn a_revert_keeps_its_data_whether_it_is_foreseen_or_mined() {
    let node = Node::new();
    let call = ArbWasm::codehashVersionCall { codehash: Default::default() };
    let doomed = Transaction::call(ARB_WASM, &call);
    let send = |it| node.client(async |chain| chain.send(&dev(), it).await.unwrap_err());

    let foreseen = send(doomed.clone());
    assert_eq!(foreseen.to_string(), "reverted with ProgramNotActivated()");
    assert_eq!(node.blocks(), 0);

    let mined = send(doomed.gas(100_000));
    assert!(matches!(mined, Error::TransactionFailed { .. }), "{mined}");
    assert!(mined.decode::<ArbWasm::ProgramNotActivated>().is_some(), "{mined}");
    assert_eq!(node.blocks(), 1);
}

#[test]
fn transactions_sent_together_take_different_nonces() {
    let node = Node::bare();
    let (signer, payee) = (dev(), operator().address());

    node.client(async |chain| {
        let pay = || chain.send(&signer, Transaction::transfer(payee, U256::ONE));
        tokio::try_join!(pay(), pay(), pay()).unwrap();
    });

    assert_eq!(node.balance(payee), U256::from(3));
}

#[test]
fn a_sender_who_cannot_pay_for_gas_is_told_so() {
    let node = Node::bare();
    node.send(&dev(), Transaction::transfer(operator().address(), wei("1 gwei")));

    let transfer = Transaction::transfer(Address::repeat_byte(1), wei("1 gwei"));
    let error = node.client(async |chain| chain.send(&operator(), transfer).await.unwrap_err());

    assert!(matches!(error, Error::InsufficientFunds { .. }), "{error}");
}

#[test]
fn the_wait_for_a_receipt_ends() {
    let node = Node::bare();
    node.intercept(|request, inner| match &*request.method {
        "eth_getTransactionReceipt" => Reply::Result(Value::Null),
        _ => inner(request),
    });

    let error = node.client(async |_| {
        let chain = Chain::connect_with_timeout(&node.url, Duration::from_secs(2)).await.unwrap();
        chain.wait_for_receipt(Default::default()).await.unwrap_err()
    });

    assert!(matches!(error, Error::NotIncluded { .. }), "{error}");
}

#[test]
fn a_clock_moves_or_says_that_it_cannot() {
    let node = Node::bare();
    let now = || node.client(async |chain| chain.timestamp().await.unwrap());
    let advance = || node.client(async |chain| chain.advance_time(500).await.unwrap());
    let start = now();
    assert!(advance());

    node.intercept(|request, inner| match request.method.starts_with("evm_") {
        true => Reply::Error(json!({ "code": -32601, "message": "the method does not exist" })),
        false => inner(request),
    });

    assert!(!advance());
    assert_eq!(now(), start + 500);
}
