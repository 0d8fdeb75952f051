//! `--bundler`, against a mock that reads operations as ERC-7769 says and calls the real EntryPoint.

use std::sync::Mutex;

use alloy_primitives::{Address, B256, Bytes, U64, U128, U256};
use serde::Deserialize;
use serde_json::{Value, json};
use stile_client::{
    Chain, Transaction,
    account::{Bundle, EntryPoint},
};
use stile_entry_points::DEV_CHAIN_ID;
use stile_interface::PackedUserOperation;
use tokio::runtime::Handle;

use crate::support::{Desk, Node, OPERATOR_KEY, Reply, Request, Run, dev, wei};

/// Far above the command's own estimate.
const PRE_VERIFICATION_GAS: u64 = 300_000;

fn pack(json: &Value) -> PackedUserOperation {
    let bytes = |key: &str| Bytes::deserialize(&json[key]).unwrap_or_default();
    let half = |key: &str| U128::deserialize(&json[key]).unwrap().to_be_bytes::<16>();
    let word = |high, low| B256::from_slice(&[half(high), half(low)].concat());
    PackedUserOperation {
        sender: Address::deserialize(&json["sender"]).unwrap(),
        nonce: U256::deserialize(&json["nonce"]).unwrap(),
        initCode: [bytes("factory"), bytes("factoryData")].concat().into(),
        callData: bytes("callData"),
        accountGasLimits: word("verificationGasLimit", "callGasLimit"),
        preVerificationGas: U256::deserialize(&json["preVerificationGas"]).unwrap(),
        gasFees: word("maxPriorityFeePerGas", "maxFeePerGas"),
        paymasterAndData: Bytes::new(),
        signature: bytes("signature"),
    }
}

/// It includes an operation only after it has once been asked for its receipt.
fn bundler(node: &Node) -> Node {
    let (server, url, waiting) = (Node::bare(), node.url.clone(), Mutex::new(None));
    server.intercept(move |Request { method, params, .. }, _| {
        let mut waiting = waiting.lock().unwrap();
        Reply::Result(match &*method {
            "eth_chainId" => json!(U64::from(DEV_CHAIN_ID)),
            "eth_supportedEntryPoints" => json!(EntryPoint::ALL.map(EntryPoint::address)),
            "eth_estimateUserOperationGas" => json!({
                "preVerificationGas": U64::from(PRE_VERIFICATION_GAS),
                "verificationGasLimit": "0x1",
                "callGasLimit": "0x1",
            }),
            "eth_sendUserOperation" => {
                let entry_point =
                    EntryPoint::at(Address::deserialize(&params[1]).unwrap()).unwrap();
                let operation = pack(&params[0]);
                assert_eq!(operation.preVerificationGas, U256::from(PRE_VERIFICATION_GAS));
                *waiting = Some((Bundle { entry_point, operations: vec![operation] }, false));
                json!(B256::ZERO)
            }
            "eth_getUserOperationReceipt" => match waiting.as_mut().unwrap() {
                (_, was_asked @ false) => {
                    *was_asked = true;
                    Value::Null
                }
                (bundle, true) => Handle::current().block_on(async {
                    let outcomes = bundle.send(&Chain::connect(&url).await.unwrap(), &dev()).await;
                    json!({ "success": true, "receipt": outcomes.unwrap()[0].receipt })
                }),
            },
            other => panic!("a bundler has no {other}"),
        })
    });
    server
}

#[test]
fn a_bundler_deploys_an_account_and_pays_from_it_while_no_key_here_has_eth() {
    let desk = Desk::new();
    let bundler = bundler(&desk.node);
    let without_eth = |line: &str| {
        let mut command = desk.command(&format!("account {line} --bundler {}", bundler.url));
        Run::of(command.env("STILE_PRIVATE_KEY", OPERATOR_KEY.to_string())).succeeds()
    };

    for version in ["0.7", "0.8"] {
        desk.write(
            "policy.toml",
            &format!("entry-point = '{version}'\nfirst.factors = ['$ALICE']"),
        );
        let account =
            Address::deserialize(&desk.ok("account show --policy policy.toml")["account"]).unwrap();
        desk.node.send(&dev(), Transaction::transfer(account, wei("1 ether")));

        without_eth("send $PAYEE 1wei --policy policy.toml -s env:ALICE --priority-fee 1wei");
        without_eth(&format!(
            "send $PAYEE 2wei --account {account} -s env:ALICE --write {version}.json"
        ));
        without_eth(&format!("submit {version}.json"));
    }

    assert_eq!(desk.paid(), 6);
}

#[test]
fn a_bundler_that_is_wrong_greedy_slow_or_lying_gives_one_line() {
    let desk = Desk::with_account("--first $ALICE");
    let unrelated = desk.ok("account send $PAYEE 1wei -s env:ALICE")["transaction"].clone();
    let greedy = json!({ "preVerificationGas": "0xffffffff", "verificationGasLimit": "0x1", "callGasLimit": "0x1" });
    let refusal = json!({ "code": -32602, "message": "the tip is too low" });

    for (method, answer, code, words) in [
        ("eth_chainId", Ok(json!("0xa4b1")), 4, "the bundler serves Arbitrum One"),
        ("eth_supportedEntryPoints", Ok(json!([])), 4, "the bundler lacks EntryPoint"),
        ("eth_estimateUserOperationGas", Ok(greedy), 7, "--max-fee is 0.01 ETH"),
        ("eth_sendUserOperation", Ok(json!(true)), 4, "may still run"),
        ("eth_sendUserOperation", Err(refusal), 1, "the tip is too low"),
        (
            "eth_getUserOperationReceipt",
            Ok(Value::Null),
            4,
            "may still run: it was not included within 3s",
        ),
        (
            "eth_getUserOperationReceipt",
            Ok(json!({ "receipt": { "transactionHash": unrelated } })),
            4,
            "as the bundler claims",
        ),
    ] {
        let bundler = bundler(&desk.node);
        bundler.intercept(move |request, inner| match request.method == method {
            true => answer.clone().map_or_else(Reply::Error, Reply::Result),
            false => inner(request),
        });
        let timeout = if words.contains("within") { 3 } else { 30 };

        let options = format!("--max-fee 0.01eth --timeout {timeout} --bundler {}", bundler.url);
        desk.refuses(&format!("account send $PAYEE 1wei -s env:ALICE {options}"), code, words);
    }
}
