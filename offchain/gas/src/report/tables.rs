//! The tables of all figures, written and read back.

use anyhow::{Context, Result};

use super::{Metric, PAGE, grouped, row};
use crate::{Case, Figure, Scenario, Subject};

/// Each column's subject, and whether it is cached.
pub(super) const COLUMNS: [(Subject, bool); 6] = [
    (Subject::Stile, true),
    (Subject::Stile, false),
    (Subject::Solady, false),
    (Subject::OpenZeppelin, false),
    (Subject::Safe, false),
    (Subject::Simple, false),
];

pub(super) fn heading((subject, cached): (Subject, bool)) -> &'static str {
    match subject {
        Subject::Stile if cached => "Stile, cached",
        Subject::Stile => "Stile, uncached",
        Subject::Solady => "Solady",
        Subject::OpenZeppelin => "OpenZeppelin",
        Subject::Safe => "Safe",
        Subject::Simple => "SimpleAccount (ECDSA)",
    }
}

pub(super) fn render(metric: Metric, figures: &[Figure]) -> Result<String> {
    let mut table = row(["Scenario"].into_iter().chain(COLUMNS.map(heading)));
    table += &format!("|---|{}\n", "--:|".repeat(COLUMNS.len()));
    for &scenario in Scenario::ALL {
        let mut cells = vec![format!("`{scenario}`")];
        for (subject, cached) in COLUMNS {
            cells.push(match subject.runs(scenario) {
                true => grouped(metric.of(Case { scenario, subject, cached }, figures)?),
                false => String::new(),
            });
        }
        table += &row(cells);
    }
    Ok(table)
}

/// The number that `table` has for `case`.
pub(super) fn cell(table: &str, case: Case) -> Result<u64> {
    let find = || {
        let start = format!("| `{}` |", case.scenario);
        let cells = table.lines().find_map(|line| line.strip_prefix(&start))?;
        let column = COLUMNS.iter().position(|&column| column == (case.subject, case.cached))?;
        cells.split('|').nth(column)?.trim().replace(',', "").parse().ok()
    };
    find().with_context(|| format!("{PAGE} has no figure for {case}: run scripts/gas"))
}
