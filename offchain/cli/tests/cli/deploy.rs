//! `stile deploy`.

use std::{
    process::Stdio,
    sync::{
        atomic::{AtomicBool, Ordering},
        mpsc,
    },
    time::Duration,
};

use alloy_consensus::Transaction as _;
use alloy_primitives::{Address, Bytes, U64, U256};
use alloy_sol_types::{SolCall, SolValue};
use serde::Deserialize;
use serde_json::{Value, json};
use stile_client::{
    Transaction,
    arbitrum::{ArbOwner, NodeInterface},
    health::Stake,
    release::{Program, Release},
};
use stile_entry_points::{DEV_ADDRESS, Version};
use stile_interface::{IAccountFactory, IAuthProvider};

use crate::support::{Node, Reply, Run, SEPOLIA, dev, operator, wei};

/// Where a plan sends calldata to learn its price.
const NOWHERE: &str = "0x000000000000000000000000000000000000dead";

fn address(deployment: &Value, key: &str) -> Address {
    Address::deserialize(&deployment[key]).unwrap()
}

fn stakes(node: &Node, admin: Address) -> [U256; 2] {
    let factory = Release { admin }.address(Program::AccountFactory);
    let read = |version| node.client(async |chain| Stake::read(chain, version, factory).await);
    Version::ALL.map(|version| read(version).unwrap().unwrap().amount)
}

fn cost(plan: &Value, key: &str) -> U256 {
    plan[key].as_str().unwrap().parse().unwrap()
}

#[test]
fn it_prints_the_addresses_of_a_working_release() {
    let node = Node::new();

    let deployment = node.run(&["deploy", "--json"]).succeeds().json();

    let release = Release { admin: DEV_ADDRESS };
    let provider = address(&deployment, "authProvider");
    let expected = json!({
        "entryPoint": Version::V07.address(),
        "factory": release.address(Program::AccountFactory),
        "account": release.address(Program::Account),
        "passkeyValidator": release.address(Program::PasskeyValidator),
        "p256Verifier": release.address(Program::P256Verifier),
        "crypto2faHook": release.address(Program::Crypto2faHook),
        "authProvider": provider,
    });
    assert_eq!(deployment, expected);
    let implementation =
        node.call(address(&deployment, "factory"), &IAccountFactory::implementationCall {});
    assert_eq!(implementation, address(&deployment, "account"));
    assert_eq!(stakes(&node, DEV_ADDRESS), [wei("0.1 ether"); 2]);
    let from = DEV_ADDRESS;
    assert_eq!(node.call(provider, &IAuthProvider::getValidatorCall { from }), DEV_ADDRESS);
    assert_eq!(node.call(provider, &IAuthProvider::getDefaultValidatorCall {}), Address::ZERO);
}

#[test]
fn a_second_run_sends_nothing() {
    let node = Node::deployed();
    let blocks = node.blocks();

    let run = node.run(&["deploy"]).succeeds();

    assert!(run.stderr.contains("Nothing to do"), "{}", run.stderr);
    assert!(run.stdout.contains(&Version::V07.address().to_string()), "{}", run.stdout);
    assert_eq!(node.blocks(), blocks);
}

#[test]
fn a_bare_chain_is_prepared_once_and_gets_the_same_addresses() {
    let node = Node::bare();
    let priced = AtomicBool::new(true);
    node.intercept(move |request, inner| {
        let zeroing = ArbOwner::setL1PricePerUnitCall { pricePerUnit: U256::ZERO }.abi_encode();
        if let Some(transaction) = request.transaction() {
            assert!(!(transaction.is_create() && priced.load(Ordering::SeqCst)), "out of gas");
            priced.fetch_and(*transaction.input() != zeroing, Ordering::SeqCst);
        }
        if request.calls::<NodeInterface::gasEstimateL1ComponentCall>()
            && priced.load(Ordering::SeqCst)
        {
            return Reply::Result(json!(Bytes::from((1, 1, 1).abi_encode())));
        }
        inner(request)
    });

    let first = node.run(&["deploy", "--json"]).succeeds().json();
    let blocks = node.blocks();
    let second = node.run(&["deploy", "--json"]).succeeds().json();

    assert_eq!(first, Node::deployed().run(&["deploy", "--json"]).succeeds().json());
    assert_eq!((second, node.blocks()), (first, blocks));
    node.run(&["doctor"]).succeeds();
}

/// Every run prices all the steps that are left, which takes several activations of each program. A price only
/// fills the plan, so here it is made up. Whatever enters a transaction is still the chain's own answer.
fn price_cheaply(node: &Node) {
    let devnet = node.devnet.clone();
    node.intercept(move |request, inner| {
        let overrides = request.params[2].as_object();
        let is_deployed =
            |address| devnet.request("eth_getCode", json!([address, "latest"])).unwrap() != "0x";
        let is_for_a_plan = overrides.is_some() || request.params[0]["to"] == NOWHERE;
        match &*request.method {
            "eth_estimateGas" if is_for_a_plan => Reply::Result(json!(U64::from(100_000))),
            "eth_call" if overrides.is_some_and(|state| !state.keys().any(is_deployed)) => {
                Reply::Result(json!(Bytes::from((1, 1).abi_encode())))
            }
            _ => inner(request),
        }
    });
}

#[test]
fn killed_after_each_transaction_it_resumes_to_the_same_addresses() {
    let node = Node::bare();
    price_cheaply(&node);
    let plan = node.run(&["deploy", "--dry-run", "--json"]).succeeds().json();
    let steps = plan["steps"].as_array().unwrap().len() as u64;
    let (report, mined) = mpsc::channel();
    node.intercept(move |request, inner| match (request.transaction(), inner(request)) {
        (Some(_), Reply::Result(_)) => report.send(()).map(|()| Reply::Silence).unwrap(),
        (_, reply) => reply,
    });

    for step in 1..=steps {
        let mut child = node.stile(&["deploy"]).stderr(Stdio::null()).spawn().unwrap();
        while mined.recv_timeout(Duration::from_millis(100)).is_err() {
            assert_eq!(child.try_wait().unwrap(), None, "it ended before step {step}");
        }
        child.kill().unwrap();
        child.wait().unwrap();
    }

    let resumed = node.run(&["deploy", "--json"]).succeeds().json();
    assert_eq!(resumed, Node::deployed().run(&["deploy", "--json"]).succeeds().json());
    assert_eq!(node.blocks(), steps);
    assert_eq!(stakes(&node, DEV_ADDRESS), [wei("0.1 ether"); 2]);
}

#[test]
fn a_dry_run_needs_no_key_and_its_reserve_is_enough() {
    let admin = operator().address();
    let empty = Node::new().posing_as_sepolia(U256::ZERO);
    let blocks = empty.blocks();
    let dry_run = ["deploy", "--dry-run", "--json", "--admin", &admin.to_string()];
    let plan = empty.run(&dry_run).succeeds().json();
    assert_eq!((empty.blocks(), &plan["chainId"]), (blocks, &json!(SEPOLIA)));

    let reserve = cost(&plan, "reserveWei");
    let node = Node::new().posing_as_sepolia(reserve);
    let run = node.run_as_operator(&["deploy", "--chain", "arbitrum-sepolia", "--yes", "--json"]);

    assert_eq!(run.succeeds().json().get("authProvider"), None);
    let staked = wei("0.2 ether");
    let (fees, estimate) =
        (reserve - node.balance(admin) - staked, cost(&plan, "costWei") - staked);
    assert!(estimate.abs_diff(fees) < fees / U256::from(4), "{fees} against {estimate}");
}

#[test]
fn outside_a_dev_chain_it_shows_the_plan_and_spends_only_after_a_yes() {
    let node = Node::deployed().posing_as_sepolia(wei("1 ether"));
    let blocks = node.blocks();
    let answer = |text| Run::answering(&mut node.stile_as_operator(&["deploy"]), text);

    for refusal in ["", "\n", "no\n"] {
        let run = answer(refusal).exits(7);
        assert!(run.stderr.contains("Plan for Arbitrum Sepolia (421614)"), "{}", run.stderr);
        assert!(run.stderr.contains("deploy account-factory"), "{}", run.stderr);
        assert_eq!(node.blocks(), blocks);
    }

    answer("y\n").succeeds();
    // The programs are shared, so a second admin adds only a factory and its two stakes.
    assert_eq!(node.blocks(), blocks + 3);
}

#[test]
fn anyone_can_deploy_for_an_admin_who_alone_can_stake() {
    let node = Node::deployed();
    let admin = operator().address();
    node.send(&dev(), Transaction::transfer(admin, wei("2 ether")));

    let run = node.run(&["deploy", "--json", "--admin", &admin.to_string()]).succeeds();

    assert_eq!(node.call(address(&run.json(), "factory"), &IAccountFactory::adminCall {}), admin);
    assert!(run.stderr.contains("Only the admin can stake"), "{}", run.stderr);
    assert_eq!(stakes(&node, admin), [U256::ZERO; 2]);
    node.run_as_operator(&["deploy", "--stake", "0.5eth"]).succeeds();
    assert_eq!(stakes(&node, admin), [wei("0.5 ether"); 2]);
}

#[test]
fn a_larger_stake_is_topped_up_and_a_smaller_one_changes_nothing() {
    let node = Node::deployed();

    node.run(&["deploy", "--stake", "0.25 ether"]).succeeds();
    node.run(&["deploy", "--stake", "5 gwei"]).succeeds();

    assert_eq!(stakes(&node, DEV_ADDRESS), [wei("0.25 ether"); 2]);
}

/// Makes `node` want 2,000 more gas for each byte of calldata, as Nitro does when L1 is dear.
fn charge_an_l1_fee(node: &Node) {
    let l1_gas = |calldata: &[u8]| 2_000 * calldata.len() as u64;
    node.intercept(move |request, inner| {
        if request.transaction().is_some_and(|sent| sent.gas_limit() < l1_gas(sent.input())) {
            return Reply::Error(json!({ "code": -32000, "message": "intrinsic gas too low" }));
        }
        match inner(request.clone()) {
            Reply::Result(gas) if request.method == "eth_estimateGas" => {
                let gas = U64::deserialize(gas).unwrap() + U64::from(l1_gas(&request.calldata()));
                Reply::Result(json!(gas))
            }
            reply => reply,
        }
    });
}

#[test]
fn an_l1_fee_enters_the_cost_and_the_gas_limits() {
    let node = Node::deployed().posing_as_sepolia(wei("1 ether"));
    let price =
        || cost(&node.run_as_operator(&["deploy", "--dry-run", "--json"]).json(), "costWei");
    let without = price();

    charge_an_l1_fee(&node);

    assert!(price() > without);
    node.run_as_operator(&["deploy", "--yes"]).succeeds();
}

#[test]
fn the_presigned_transaction_is_not_paid_for_where_it_would_run_out_of_gas() {
    let node = Node::bare().posing_as_sepolia(wei("1 ether"));
    node.run_as_operator(&["deploy", "--dry-run"]).succeeds();
    let blocks = node.blocks();

    charge_an_l1_fee(&node);

    node.run_as_operator(&["deploy", "--yes"]).fails_in_one_line(1, "no CREATE2 deployer");
    assert_eq!(node.blocks(), blocks);
}

#[test]
fn other_code_at_a_programs_address_is_never_reported_as_deployed() {
    let node = Node::deployed();
    let account = json!(Release { admin: DEV_ADDRESS }.address(Program::Account));
    node.intercept(move |request, inner| match &*request.method {
        "eth_getCode" if request.params[0] == account => Reply::Result(json!("0x00")),
        _ => inner(request),
    });

    node.run(&["deploy", "--json"]).fails_in_one_line(1, "is not the released code");
    assert!(node.run(&["doctor"]).exits(3).stderr.contains("other code in place of account"));
}
