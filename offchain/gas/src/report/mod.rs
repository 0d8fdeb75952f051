//! `docs/gas.md` and its chart. Stile's figures are all in blocks that are generated here, so
//! the prose around the blocks holds whatever the figures are.

mod chart;
mod losses;
mod tables;
mod targets;

use std::{fs, path::Path};

use anyhow::{Context, Result};

pub use self::{
    chart::chart,
    targets::{Limit, TARGETS, Target},
};
use crate::{Case, Figure, ROOT};

/// The page, from the repository's root.
pub const PAGE: &str = "docs/gas.md";
/// Its chart.
pub const CHART: &str = "docs/gas.svg";

/// One of the two things that a case costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    /// See [`Figure::gas`].
    Gas,
    /// See [`Figure::bytes`].
    Bytes,
}

impl Metric {
    /// Its value for `case`, which must be among `figures`.
    pub fn of(self, case: Case, figures: &[Figure]) -> Result<u64> {
        let figure = figures.iter().find(|figure| figure.case == case);
        let figure = figure.with_context(|| format!("there is no figure for {case}"))?;
        Ok(match self {
            Self::Gas => figure.gas,
            Self::Bytes => figure.bytes,
        })
    }
}

/// Writes the page and the chart. `figures` must have every case, as measured on `chain`.
pub fn write(figures: &[Figure], chain: &str) -> Result<()> {
    let page = fill(&read(PAGE)?, figures)?;
    let page =
        replace_block(&page, "chain", &format!("These figures were measured on {chain}.\n"))?;
    for (file, text) in [(CHART, chart(figures)?), (PAGE, page)] {
        fs::write(Path::new(ROOT).join(file), text)
            .with_context(|| format!("could not write {file}"))?;
    }
    Ok(())
}

/// The text of [`PAGE`] or [`CHART`].
pub fn read(file: &str) -> Result<String> {
    fs::read_to_string(Path::new(ROOT).join(file)).with_context(|| format!("could not read {file}"))
}

/// `page` with `figures` in its tables.
pub fn fill(page: &str, figures: &[Figure]) -> Result<String> {
    let blocks = [
        ("gas", tables::render(Metric::Gas, figures)?),
        ("bytes", tables::render(Metric::Bytes, figures)?),
        ("targets", targets::render(figures)?),
        ("losses", losses::render(figures)?),
    ];
    blocks.iter().try_fold(page.to_owned(), |page, (name, text)| replace_block(&page, name, text))
}

/// The figure of every case, as the tables of `page` give it.
pub fn figures_in(page: &str) -> Result<Vec<Figure>> {
    let ([_, gas, _], [_, bytes, _]) =
        (split_at_block(page, "gas")?, split_at_block(page, "bytes")?);
    let figure = |case| {
        Ok(Figure { case, gas: tables::cell(gas, case)?, bytes: tables::cell(bytes, case)? })
    };
    Case::all().map(figure).collect()
}

fn replace_block(page: &str, name: &str, text: &str) -> Result<String> {
    let [before, _, after] = split_at_block(page, name)?;
    Ok(format!("{before}\n\n{text}\n{after}"))
}

/// What comes before the block, in it, and after it. Its markers stay outside.
fn split_at_block<'a>(page: &'a str, name: &str) -> Result<[&'a str; 3]> {
    let (opening, closing) =
        (format!("<!-- generated: {name} -->"), format!("<!-- end: {name} -->"));
    let start = page.find(&opening).with_context(|| format!("{PAGE} lacks {opening}"))?;
    let (before, rest) = page.split_at(start + opening.len());
    let (block, after) =
        rest.split_at(rest.find(&closing).with_context(|| format!("{PAGE} lacks {closing}"))?);
    Ok([before, block, after])
}

/// One line of a Markdown table.
fn row(cells: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let cells: String = cells.into_iter().map(|cell| format!(" {} |", cell.as_ref())).collect();
    format!("|{cells}\n")
}

/// `1234567` as `1,234,567`.
fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}
