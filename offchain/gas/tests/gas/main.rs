//! Holds Stile to the figures in `docs/gas.md`, and the peers to those of a real node.

mod command;
mod figures;
mod page;

use stile_gas::{Case, Figure, report, select};

/// The figures in the committed page.
fn committed() -> Vec<Figure> {
    report::figures_in(&report::read(report::PAGE).unwrap()).unwrap()
}

/// The cases that `--only` would choose.
fn only(names: &str) -> Vec<Case> {
    select(&Vec::from_iter(names.split(',').map(|name| name.parse().unwrap())))
}
