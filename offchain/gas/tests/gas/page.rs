//! What is written into the docs.

use stile_gas::{
    Figure, Scenario, Subject,
    report::{self, CHART, PAGE, TARGETS},
};

use crate::committed;

/// Stile's `passkey` at this gas and 500 bytes, and everything else at 100,000 and 500.
fn with_passkey_at(gas: u64) -> Vec<Figure> {
    let figure = |Figure { case, .. }| {
        let is_it = (case.subject, case.scenario) == (Subject::Stile, Scenario::Passkey);
        Figure { case, gas: if is_it { gas } else { 100_000 }, bytes: 500 }
    };
    committed().into_iter().map(figure).collect()
}

fn page_of(figures: &[Figure]) -> String {
    report::fill(&report::read(PAGE).unwrap(), figures).unwrap()
}

#[test]
fn the_committed_ratios_losses_and_chart_follow_from_the_committed_tables() {
    let figures = committed();

    assert_eq!(page_of(&figures), report::read(PAGE).unwrap(), "run scripts/gas");
    assert_eq!(report::chart(&figures).unwrap(), report::read(CHART).unwrap(), "run scripts/gas");
}

#[test]
fn the_committed_figures_meet_every_target() {
    for target in TARGETS {
        assert_eq!(target.excess(&committed()).unwrap(), 0, "{}", target.name);
    }
}

#[test]
fn figures_read_back_as_they_were_written() {
    let distinct =
        |(index, Figure { case, .. })| Figure { case, gas: index * 100_003, bytes: index };
    let figures = Vec::from_iter((0..).zip(committed()).map(distinct));

    assert_eq!(report::figures_in(&page_of(&figures)).unwrap(), figures);
}

#[test]
fn a_target_is_met_at_its_limit_and_missed_one_gas_above() {
    let (at_limit, above) = (with_passkey_at(98_000), with_passkey_at(98_001));
    let target = TARGETS[0];

    assert_eq!([&at_limit, &above].map(|figures| target.excess(figures).unwrap()), [0, 1]);
    assert!(page_of(&at_limit).contains(&format!("{} | 0.9800 × | 0.98 × | yes |", target.name)));
    assert!(page_of(&above).contains("| 0.9800 × | 0.98 × | **no**, by 1 gas |"));
}

#[test]
fn every_peer_that_costs_less_is_named_and_a_tie_is_no_loss() {
    let winners = "Solady +2.5%, OpenZeppelin +2.5%, Safe +2.5%";

    let (dearer, tied) = (page_of(&with_passkey_at(102_500)), page_of(&with_passkey_at(100_000)));

    assert!(dearer.contains(&format!("| `passkey` | {winners} | {winners} | none |")));
    assert!(tied.contains("| `passkey` | none | none | none |"));
}

#[test]
fn a_page_without_a_row_or_a_marker_is_refused() {
    let page = report::read(PAGE).unwrap();
    let error = |page: String| report::figures_in(&page).unwrap_err().to_string();

    assert_eq!(
        error(page.replace("| `hook` |", "| hook |")),
        "docs/gas.md has no figure for hook: stile, cached: run scripts/gas"
    );
    assert_eq!(
        error(page.replace("<!-- end: bytes -->", "")),
        "docs/gas.md lacks <!-- end: bytes -->"
    );
}

#[test]
fn a_page_is_not_made_from_some_of_the_figures() {
    let error = report::fill(&report::read(PAGE).unwrap(), &committed()[1..]).unwrap_err();

    assert_eq!(error.to_string(), "there is no figure for passkey: stile, cached");
}
