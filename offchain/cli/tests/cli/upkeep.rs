//! `stile doctor` and `stile keepalive`.

use serde_json::{Value, json};
use stile_client::{
    Transaction,
    release::{Program, Release},
};
use stile_devnet::Config;
use stile_entry_points::{DEV_ADDRESS, Version};
use stile_interface::IAccountFactory;

use crate::support::{Node, Reply, dev, operator, wei};

/// Runs the doctor, and asserts its exit code and that `field` is `expected` for every program.
#[track_caller]
fn examine(node: &Node, code: i32, field: &str, expected: Value) -> Value {
    let report =
        node.run(&["doctor", "--json", "--admin", &DEV_ADDRESS.to_string()]).exits(code).json();
    let programs = report["programs"].as_array().unwrap();
    assert_eq!(programs.len(), Program::ALL.len());
    assert!(programs.iter().all(|program| program[field] == expected), "{report:#}");
    report
}

#[test]
fn a_fresh_deployment_needs_nothing() {
    let node = Node::deployed();
    let blocks = node.blocks();

    let report = examine(&node, 0, "cached", json!(true));
    let renewal = node.run(&["keepalive", "--json", "--min-days", "400"]).succeeds().json();

    assert_eq!((&report["p256Precompile"], &report["actions"]), (&json!(true), &json!([])));
    assert_eq!(report["entryPoints"][1]["stakeWei"], wei("0.1 ether").to_string());
    assert_eq!((&renewal["transactions"], node.blocks()), (&json!([]), blocks));
    assert!(node.run(&["doctor"]).stdout.contains("days left, cached"));
}

#[test]
fn after_a_year_the_doctor_fails_and_a_strangers_keepalive_mends_it() {
    let node = Node::deployed().posing_as_sepolia(wei("1 ether"));
    let admin = DEV_ADDRESS.to_string();
    node.wait_days(366);
    let report = examine(&node, 3, "status", json!("expired"));
    assert!(report["actions"][0].as_str().unwrap().contains("stile keepalive"), "{report}");

    node.run(&["keepalive", "--admin", &admin, "--dry-run"]).succeeds();
    node.run_as_operator(&["keepalive", "--admin", &admin]).exits(7);
    assert_eq!(node.balance(operator().address()), wei("1 ether"));
    node.run_as_operator(&["keepalive", "--admin", &admin, "--yes"]).succeeds();

    examine(&node, 0, "status", json!("active"));
    let factory = Release { admin: DEV_ADDRESS }.address(Program::AccountFactory);
    assert_eq!(node.call(factory, &IAccountFactory::adminCall {}), DEV_ADDRESS);
}

#[test]
fn programs_are_renewed_before_they_stop() {
    let node = Node::deployed();
    node.wait_days(340);
    examine(&node, 3, "status", json!("active"));
    node.run(&["doctor", "--min-days", "20"]).succeeds();

    let renewal = node.run(&["keepalive", "--json"]).succeeds().json();

    assert_eq!(renewal["transactions"].as_array().unwrap().len(), Program::ALL.len());
    assert!(renewal["daysLeft"].as_u64().unwrap() >= 364, "{renewal}");
    node.wait_days(300);
    examine(&node, 0, "status", json!("active"));
}

#[test]
fn programs_that_a_stylus_upgrade_stopped_are_reactivated() {
    let node = Node::deployed();
    node.devnet.bump_stylus_version();
    examine(&node, 3, "status", json!("needsUpgrade"));

    node.run(&["keepalive"]).succeeds();

    examine(&node, 0, "status", json!("active"));
}

#[test]
fn a_renewal_that_the_chain_does_not_show_is_not_reported_as_done() {
    let node = Node::deployed();
    node.wait_days(340);
    // Transactions, and their receipts, live on a copy that no read ever sees.
    let elsewhere = node.devnet.fork();
    node.intercept(move |request, inner| match &*request.method {
        method @ ("eth_sendRawTransaction" | "eth_getTransactionReceipt") => {
            Reply::Result(elsewhere.request(method, request.params).unwrap())
        }
        _ => inner(request),
    });

    let run = node.run(&["keepalive", "--timeout", "5"]).exits(1);

    assert!(run.stderr.contains("does not show its effect"), "{}", run.stderr);
    assert_eq!(run.stdout, "");
}

#[test]
fn an_unlocked_stake_needs_action_and_deploy_locks_it_again() {
    let node = Node::deployed();
    let factory = Release { admin: DEV_ADDRESS }.address(Program::AccountFactory);
    let unlock = IAccountFactory::unlockStakeCall { entryPoint: Version::V08.address() };
    node.send(&dev(), Transaction::call(factory, &unlock));

    let run = node.run(&["doctor"]).exits(3);
    assert!(run.stderr.ends_with("stake the factory on EntryPoint 0.8\n"), "{}", run.stderr);
    node.run(&["doctor", "--min-stake", "0"]).succeeds();

    node.run(&["deploy"]).succeeds();
    node.run(&["doctor"]).succeeds();
    node.run(&["doctor", "--min-stake", "1 ether"]).exits(3);
}

#[test]
fn an_empty_chain_is_told_to_deploy_and_a_missing_precompile_is_noted() {
    let node = Node::with(Config { bare: true, p256_precompile: false, ..Config::default() });

    let report = examine(&node, 3, "status", json!("missing"));

    assert_eq!(report["p256Precompile"], false);
    assert_eq!(report["entryPoints"][0]["deployed"], false);
    assert_eq!(report["actions"].as_array().unwrap().len(), 1);
    node.run(&["keepalive"]).fails_in_one_line(1, "is not deployed");
}
