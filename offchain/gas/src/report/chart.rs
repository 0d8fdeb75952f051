//! A bar chart of the scenarios that the peers share, on one scale from zero.

use anyhow::Result;

use super::{
    Metric, grouped,
    tables::{COLUMNS, heading},
};
use crate::{Case, Figure, Scenario, Subject};

const PANELS: [(Scenario, &str); 5] = [
    (Scenario::Passkey, "an ETH transfer, signed by a passkey"),
    (Scenario::PasskeyEcdsa, "the same, with a second factor"),
    (Scenario::Erc20, "a token transfer, signed by a passkey"),
    (Scenario::Batch, "ten ETH transfers, signed by a passkey"),
    (Scenario::Create, "deployment and a first transfer, with two factors"),
];

const WIDTH: u64 = 760;
const MARGIN: u64 = 20;
/// Where the bars start.
const AXIS: u64 = 130;
const LONGEST_BAR: u64 = 550;
const LINE: u64 = 20;

/// The chart, as SVG. SimpleAccount is left out, since it has no passkey.
pub fn chart(figures: &[Figure]) -> Result<String> {
    let columns = COLUMNS.into_iter().filter(|&(subject, _)| subject != Subject::Simple);
    let mut panels = Vec::new();
    for (scenario, about) in PANELS {
        let case = |(subject, cached)| Case { scenario, subject, cached };
        let bars = columns.clone().map(case).map(|case| Ok((case, Metric::Gas.of(case, figures)?)));
        panels.push((scenario, about, bars.collect::<Result<Vec<_>>>()?));
    }
    let most = panels.iter().flat_map(|(.., bars)| bars).fold(1, |most, &(_, gas)| most.max(gas));

    let mut y = MARGIN + LINE / 2;
    let title = "Gas of one operation: less is better";
    let mut shapes = vec![format!(
        r#"<text x="{MARGIN}" y="{y}" font-size="16" font-weight="bold">{title}</text>"#
    )];
    for (scenario, about, bars) in panels {
        y += LINE * 7 / 4;
        shapes.push(format!(
            r#"<text x="{MARGIN}" y="{y}"><tspan font-weight="bold">{scenario}</tspan>: {about}</text>"#
        ));
        for (case, gas) in bars {
            y += LINE;
            shapes.extend(bar(case, gas, gas * LONGEST_BAR / most, y));
        }
    }
    let (height, shapes) = (y + MARGIN, shapes.join("\n"));
    Ok(format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="sans-serif" font-size="13" fill="#1f2328">
<title>{title}</title>
<rect width="{WIDTH}" height="{height}" fill="#ffffff"/>
{shapes}
</svg>
"##
    ))
}

/// A name, a bar and a figure, with their baseline at `y`.
fn bar(case: Case, gas: u64, length: u64, y: u64) -> [String; 3] {
    const GAP: u64 = 6;
    let colour = match (case.subject, case.cached) {
        (Subject::Stile, true) => "#0b5cad",
        (Subject::Stile, false) => "#8ab8e6",
        _ => "#b4b9bf",
    };
    let name = heading((case.subject, case.cached));
    [
        format!(r#"<text x="{}" y="{y}" text-anchor="end">{name}</text>"#, AXIS - GAP),
        format!(
            r#"<rect x="{AXIS}" y="{}" width="{length}" height="15" fill="{colour}"/>"#,
            y - 12
        ),
        format!(r#"<text x="{}" y="{y}">{}</text>"#, AXIS + length + GAP, grouped(gas)),
    ]
}
