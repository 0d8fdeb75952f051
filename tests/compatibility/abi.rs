//! The programs' ABI: a line for each item, then a tab and the programs that have it.

use std::collections::BTreeMap;

use alloy_json_abi::{Event, JsonAbi};
use stile_client::release::Program;
use stile_interface::export::Interface;
use stile_tests::released::Release;

pub const FILE: &str = "abi.txt";

pub fn record() -> String {
    today().iter().map(|(item, programs)| format!("{item}\t{}\n", programs.join(" "))).collect()
}

pub fn check(release: &Release) {
    let (today, released) = (today(), release.read(FILE));
    assert_ne!(released, "");
    for (item, programs) in released.lines().map(|line| line.split_once('\t').unwrap()) {
        for program in programs.split(' ') {
            let is_kept = today.get(item).is_some_and(|now| now.contains(&program));
            assert!(is_kept, "{program} no longer has {item}");
        }
    }
}

fn today() -> BTreeMap<String, Vec<&'static str>> {
    let mut programs = BTreeMap::<_, Vec<_>>::new();
    for name in Program::ALL.iter().map(|program| program.name()) {
        for item in items(&Interface::of_program(name).unwrap().abi()) {
            programs.entry(item).or_default().push(name);
        }
    }
    programs
}

/// Parameters' names are left out: no caller depends on them.
fn items(abi: &JsonAbi) -> Vec<String> {
    let functions = abi.functions().map(|it| {
        format!("function {} {}", it.signature_with_outputs(), it.state_mutability.as_json_str())
    });
    let errors = abi.errors().map(|it| format!("error {}", it.signature()));
    let fallback = abi.fallback.map(|_| "fallback".to_owned());
    functions.chain(abi.events().map(event)).chain(errors).chain(fallback).collect()
}

fn event(event: &Event) -> String {
    let inputs = event.inputs.iter();
    let inputs = inputs.map(|it| it.selector_type() + if it.indexed { " indexed" } else { "" });
    format!("event {}({})", event.name, Vec::from_iter(inputs).join(","))
}
