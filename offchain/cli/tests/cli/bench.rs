//! What `scripts/bench` runs.

use clap::Parser;
use stile_bench::Plan;

#[test]
fn the_benchmark_makes_every_trip_that_it_counts() {
    let sizes = ["--clients=2", "--stored=8", "--relayed=8", "--approvals=4"];
    let plan = Plan::parse_from(["bench", env!("CARGO_BIN_EXE_stile")].into_iter().chain(sizes));
    let mut runs = Vec::new();

    plan.run(|figures| runs.push(figures)).unwrap();

    let runs: Vec<_> =
        runs.iter().map(|run| (&*run.name, run.trips.len(), run.http_requests)).collect();
    let expected = [
        ("Relay, from 8 stored requests", 8, 32),
        ("Relay, from 80 stored requests", 8, 32),
        ("Code service", 4, 8),
    ];
    assert_eq!(runs, expected);
}
