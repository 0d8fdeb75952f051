//! Replays what a real Nitro node (ArbOS 51, L1 price 0) did, and expects the same to the last unit of gas.

use alloy_consensus::TxEip1559;
use alloy_primitives::{Address, Bytes, Log, U64};
use serde::Deserialize;
use serde_json::json;
use stile_entry_points::DEV_ADDRESS;

use crate::fixture::Chain;

#[derive(Deserialize)]
struct Probe {
    name: String,
    steps: Vec<Step>,
}

#[derive(Deserialize)]
struct Step {
    kind: String,
    note: String,
    to: Address,
    data: Bytes,
    #[serde(default)]
    value: U64,
    gas: Option<u64>,
    expect: Outcome,
}

/// A field that is `None` was not recorded.
#[derive(Debug, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Outcome {
    success: bool,
    output: Option<Bytes>,
    gas_used: Option<u64>,
    logs: Option<Vec<Log>>,
}

fn replay(chain: &Chain, step: &Step) -> Outcome {
    let Step { to, data, value, expect, .. } = step;
    let gas_limit = step.gas.unwrap_or(20_000_000);
    let request = json!({ "from": DEV_ADDRESS, "to": to, "data": data, "value": value, "gas": U64::from(gas_limit) });
    let called = chain.call_with(request);
    let receipt = (step.kind != "call").then(|| {
        chain.mine(TxEip1559 { gas_limit, ..chain.transaction(*to, data.clone(), value.to()) })
    });

    let success = receipt.as_ref().map_or(called.is_ok(), |receipt| receipt.status());
    let output = called.unwrap_or_else(|error| error.data.unwrap_or_default());
    let logs =
        receipt.iter().flat_map(|receipt| receipt.logs()).map(|log| log.inner.clone()).collect();
    Outcome {
        success,
        output: expect.output.as_ref().and(Some(output)),
        gas_used: expect.gas_used.and(receipt.map(|receipt| receipt.gas_used)),
        logs: expect.logs.as_ref().and(Some(logs)),
    }
}

#[test]
fn every_probe_gives_the_result_gas_and_logs_that_nitro_gave() {
    let probes: Vec<Probe> = serde_json::from_str(include_str!("probes.json")).unwrap();
    let chain = Chain::new();

    let mut matches = 0;
    let mut differences = String::new();
    for Probe { name, steps } in &probes {
        for step in steps {
            let (found, Step { note, expect, .. }) = (replay(&chain, step), step);
            if found == *expect {
                matches += 1;
            } else {
                differences +=
                    &format!("{name}: {note}\n   nitro {expect:?}\n  devnet {found:?}\n");
            }
        }
    }

    assert_eq!(matches, 290, "\n{differences}");
}
