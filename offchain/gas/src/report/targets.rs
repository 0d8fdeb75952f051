//! What Stile aims for.

use anyhow::Result;

use super::{Metric, grouped, row};
use crate::{
    Case, Figure,
    Scenario::{
        self, Create, Factors3, Factors30, Factors30Newest, P256Verifier, Passkey, PasskeyEcdsa,
    },
    Subject::{self, Safe, Solady},
};

/// The most that a figure should be.
#[derive(Clone, Copy, Debug)]
pub enum Limit {
    /// So many hundredths of another case's.
    Percent(u64, Case),
    /// This much.
    Fixed(u64),
}

/// A limit on one of Stile's figures.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// How the page names it.
    pub name: &'static str,
    /// Which of the figure's two parts it limits.
    pub metric: Metric,
    /// The figure's case.
    pub case: Case,
    /// The limit.
    pub limit: Limit,
}

/// Every target.
pub const TARGETS: &[Target] = &[
    gas("`passkey`, cached, against Solady", cached(Passkey), 98, peer(Solady, Passkey)),
    gas(
        "`passkey+ecdsa`, cached, against Solady",
        cached(PasskeyEcdsa),
        96,
        peer(Solady, PasskeyEcdsa),
    ),
    gas(
        "`passkey+ecdsa`, cached, against Safe",
        cached(PasskeyEcdsa),
        72,
        peer(Safe, PasskeyEcdsa),
    ),
    gas(
        "`passkey+ecdsa`, uncached, against Safe",
        Case { cached: false, ..cached(PasskeyEcdsa) },
        92,
        peer(Safe, PasskeyEcdsa),
    ),
    gas("`create`, cached, against Safe", cached(Create), 75, peer(Safe, Create)),
    Target {
        name: "`passkey`, compressed bytes, against Solady",
        metric: Metric::Bytes,
        case: cached(Passkey),
        limit: Limit::Percent(100, peer(Solady, Passkey)),
    },
    gas("`30-factors` against `3-factors`, cached", cached(Factors30), 106, cached(Factors3)),
    gas(
        "`30-factors-newest` against `3-factors`, cached",
        cached(Factors30Newest),
        106,
        cached(Factors3),
    ),
    Target {
        name: "`p256-verifier`, cached",
        metric: Metric::Gas,
        case: cached(P256Verifier),
        limit: Limit::Fixed(460_000),
    },
];

const fn gas(name: &'static str, case: Case, percent: u64, other: Case) -> Target {
    Target { name, metric: Metric::Gas, case, limit: Limit::Percent(percent, other) }
}

const fn cached(scenario: Scenario) -> Case {
    Case { scenario, subject: Subject::Stile, cached: true }
}

const fn peer(subject: Subject, scenario: Scenario) -> Case {
    Case { scenario, subject, cached: false }
}

impl Target {
    /// By how much `figures` exceed it: zero if it is met.
    pub fn excess(&self, figures: &[Figure]) -> Result<u64> {
        let most = match self.limit {
            Limit::Percent(percent, other) => self.metric.of(other, figures)? * percent / 100,
            Limit::Fixed(most) => most,
        };
        Ok(self.metric.of(self.case, figures)?.saturating_sub(most))
    }
}

pub(super) fn render(figures: &[Figure]) -> Result<String> {
    let mut table = row(["Stile", "Measured", "At most", "Met"]) + "|---|--:|--:|---|\n";
    for target in TARGETS {
        let value = target.metric.of(target.case, figures)?;
        let (measured, limit) = match target.limit {
            Limit::Percent(percent, other) => {
                let ratio = value as f64 / target.metric.of(other, figures)? as f64;
                (format!("{ratio:.4} ×"), format!("{:.2} ×", percent as f64 / 100.0))
            }
            Limit::Fixed(most) => (grouped(value), grouped(most)),
        };
        let verdict = match (target.excess(figures)?, target.metric) {
            (0, _) => "yes".to_owned(),
            (excess, Metric::Gas) => format!("**no**, by {} gas", grouped(excess)),
            (excess, Metric::Bytes) => format!("**no**, by {} bytes", grouped(excess)),
        };
        table += &row([target.name, &measured, &limit, &verdict]);
    }
    Ok(table)
}
