//! What a run measures.

use stile_client::Transaction;
use stile_gas::{Bench, Case, Figure, Scenario, Subject, calldata, report::Metric};

use crate::{committed, only};

/// Measured on a real Nitro node (dev mode, ArbOS 51, L1 price 0).
const ON_NITRO: [(Subject, Scenario, u64); 6] = [
    (Subject::Solady, Scenario::Passkey, 96_921),
    (Subject::Solady, Scenario::PasskeyEcdsa, 103_602),
    (Subject::OpenZeppelin, Scenario::Passkey, 103_426),
    (Subject::Safe, Scenario::Passkey, 133_984),
    (Subject::Safe, Scenario::PasskeyEcdsa, 140_907),
    (Subject::Simple, Scenario::Ecdsa, 85_663),
];

async fn measure(names: &str) -> Vec<Figure> {
    let cases = only(names);
    let figures = Bench::on_devnet().await.unwrap().figures(&cases).await.unwrap();
    assert_eq!(Vec::from_iter(figures.iter().map(|figure| figure.case)), cases);
    figures
}

#[tokio::test]
async fn no_figure_of_stile_is_above_the_committed_table() {
    let (figures, table) = (measure("stile").await, committed());

    let mut risen = Vec::new();
    for Figure { case, .. } in figures.iter().copied() {
        for metric in [Metric::Gas, Metric::Bytes] {
            let [now, before] = [&figures, &table].map(|it| metric.of(case, it).unwrap());
            if now > before {
                risen.push(format!("{case}: {metric:?} rose from {before} to {now}"));
            }
        }
    }
    assert_eq!(figures.len(), 2 * Scenario::ALL.len());
    assert!(risen.is_empty(), "{}\nIf that is meant, run scripts/gas.", risen.join("\n"));
}

#[tokio::test]
async fn the_peers_cost_what_the_table_says_and_within_a_percent_of_a_real_node() {
    let (figures, table) = (measure("solady,openzeppelin,safe,simple").await, committed());

    for (subject, scenario, expected) in ON_NITRO {
        let case = Case { scenario, subject, cached: false };
        let gas = Metric::Gas.of(case, &figures).unwrap();
        assert!(gas.abs_diff(expected) * 100 <= expected, "{case}: {gas}, against {expected}");
    }
    let listed = table.into_iter().filter(|figure| figure.case.subject != Subject::Stile);
    assert_eq!(figures, Vec::from_iter(listed), "if that is meant, run scripts/gas");
}

#[tokio::test]
async fn a_figure_repeats_exactly_whatever_else_is_measured() {
    let alone = measure("stile,uncached,create").await;

    let among_others = measure("stile,passkey,create").await;

    assert_eq!(alone.last(), among_others.last());
}

#[tokio::test]
async fn the_profile_is_of_the_measured_transaction_and_shows_the_cache_as_claimed() {
    let bench = Bench::on_devnet().await.unwrap();

    let measured = bench.measure(&only("stile,hook,create"), true).await.unwrap();

    assert_eq!(measured.len(), 4);
    for measurement in measured {
        let (figure, profile) = (measurement.figure, measurement.profile.unwrap());
        let programs = Vec::from_iter(profile.frames.iter().filter_map(|it| it.program.as_ref()));
        assert_eq!(profile.gas_used, figure.gas, "{}", figure.case);
        assert!(programs.len() > 2, "{profile}");
        assert!(programs.iter().all(|program| program.cached == figure.case.cached), "{profile}");
    }
}

#[test]
fn the_draft_with_the_fewest_zero_bytes_is_sent_and_the_median_length_counts() {
    let short = vec![0; 64];
    let middling = [vec![7; 32], Vec::from_iter(1..=32)].concat();
    let long = Vec::from_iter(0..64);
    let drafts =
        [&short, &middling, &long].map(|data| Transaction::new([1; 20].into(), data.clone()));
    let lengths = [&short, &middling, &long].map(|data| calldata::compressed_length(data).unwrap());
    let mut sorted = lengths;
    sorted.sort_unstable();

    let (sent, bytes) = calldata::choose(drafts.to_vec()).unwrap();

    assert_eq!((sent.data.to_vec(), bytes), (middling, sorted[1]));
    assert!(sorted[0] < sorted[2], "{lengths:?}");
}
