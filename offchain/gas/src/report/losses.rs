//! The table of every comparison that Stile loses.

use anyhow::Result;

use super::{Metric, row, tables::heading};
use crate::{Case, Figure, Scenario, Subject};

pub(super) fn render(figures: &[Figure]) -> Result<String> {
    let headings =
        ["Scenario", "Cached, more gas than", "Uncached, more gas than", "More bytes than"];
    let mut table = row(headings) + "|---|---|---|---|\n";
    for &scenario in Scenario::ALL.iter().filter(|&&scenario| !rivals(scenario).is_empty()) {
        let mut cells = vec![format!("`{scenario}`")];
        for (metric, cached) in [(Metric::Gas, true), (Metric::Gas, false), (Metric::Bytes, true)] {
            cells.push(winners(
                metric,
                Case { scenario, subject: Subject::Stile, cached },
                figures,
            )?);
        }
        table += &row(cells);
    }
    Ok(table)
}

/// The peers whose operation in `scenario` has the same signers as Stile's.
fn rivals(scenario: Scenario) -> Vec<Subject> {
    let is_alike = |peer: &Subject| match peer {
        Subject::Stile => false,
        Subject::Simple => scenario == Scenario::Ecdsa,
        _ => peer.runs(scenario),
    };
    Subject::ALL.iter().copied().filter(is_alike).collect()
}

fn winners(metric: Metric, case: Case, figures: &[Figure]) -> Result<String> {
    let ours = metric.of(case, figures)?;
    let mut winners = Vec::new();
    for subject in rivals(case.scenario) {
        let theirs = metric.of(Case { subject, cached: false, ..case }, figures)?;
        if theirs < ours {
            let percent = (ours - theirs) as f64 * 100.0 / theirs as f64;
            winners.push(format!("{} +{percent:.1}%", heading((subject, false))));
        }
    }
    Ok(if winners.is_empty() { "none".to_owned() } else { winners.join(", ") })
}
