//! `stile demo`.

use alloy_primitives::{Address, U256};
use serde_json::{Value, json};

use crate::support::{Node, Reply, Run, stile, wei};

const SCENARIOS: [&str; 7] =
    ["passkey", "provider", "email", "multisig", "recovery", "session", "relay"];

fn steps<'a>(story: &'a Value, verdict: &'a str) -> impl Iterator<Item = &'a str> {
    let steps = story["steps"].as_array().unwrap().iter();
    steps.filter(move |step| step["verdict"] == verdict).map(|step| step["text"].as_str().unwrap())
}

#[test]
fn without_arguments_it_starts_a_chain_and_tells_each_story_in_a_screenful() {
    let told = Run::of(&mut stile(&["demo"])).succeeds().stdout;

    let stories: Vec<_> = told.trim().split("\n\n").collect();
    for (story, name) in stories.iter().zip(SCENARIOS) {
        assert!(story.starts_with(&format!("{name}: ")), "{told}");
        assert!(story.contains("paid") && story.contains("refused"), "{story}");
        assert!(story.lines().count() <= 24 && !story.contains("skipped"), "{story}");
    }
    assert_eq!(stories[SCENARIOS.len()..], ["Everything went as told."]);
}

#[test]
fn it_runs_twice_on_one_node_and_the_chain_bears_it_out() {
    let node = Node::deployed();

    for _ in 0..2 {
        let result = node.run(&["demo", "--json"]).succeeds().json();

        let stories = result["scenarios"].as_array().unwrap();
        assert_eq!(Vec::from_iter(stories.iter().map(|story| &story["scenario"])), SCENARIOS);
        for story in stories {
            let payee: Address = steps(story, "payee").next().unwrap().parse().unwrap();
            let amount = |text: &str| wei(&format!("{} ETH", text.split(' ').next().unwrap()));
            let paid: U256 = steps(story, "paid").map(amount).sum();
            assert!(!paid.is_zero());
            assert_eq!(node.balance(payee), paid, "{story}");
        }
    }
}

#[test]
fn where_the_clock_cannot_move_it_says_that_it_skips_the_wait() {
    let node = Node::deployed();
    node.intercept(|request, inner| match request.method.starts_with("evm_") {
        true => Reply::Error(json!({ "code": -32601, "message": "the method does not exist" })),
        false => inner(request),
    });

    for scenario in ["passkey", "recovery", "session"] {
        let told = node.run(&["demo", scenario]).succeeds().stdout;

        assert!(told.contains("skipped   the wait of") && !told.contains("waited"), "{told}");
    }
}

#[test]
fn a_clock_that_only_pretends_to_move_is_a_surprise() {
    let node = Node::deployed();
    node.intercept(|request, inner| match request.method.as_str() {
        "evm_increaseTime" => Reply::Result(json!(0)),
        _ => inner(request),
    });

    let run = node.run(&["demo", "passkey"]).exits(1);

    assert!(run.stderr.contains("Time lock not expired"), "{}", run.stderr);
    assert!(!run.stdout.contains("Everything went as told"), "{}", run.stdout);
}

#[test]
fn it_spends_nothing_on_a_chain_where_eth_counts() {
    let node = Node::new().posing_as_sepolia(wei("1 ether"));
    let blocks = node.blocks();

    node.run_as_operator(&["demo"]).fails_in_one_line(4, "needs a dev chain");

    assert_eq!(node.blocks(), blocks);
}
