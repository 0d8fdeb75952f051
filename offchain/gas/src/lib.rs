//! Measures the gas of Stile and its peers on one chain. `docs/gas.md` has the method.

mod bench;
pub mod calldata;
mod figure;
mod filter;
mod keys;
mod operation;
mod payments;
mod peers;
pub mod report;
mod stile;
mod verifier;

use anyhow::{Context, Result, ensure};
use stile_devnet::Profile;

pub use self::{
    bench::Bench,
    figure::{Case, Figure, Scenario, Subject},
    filter::{Term, select},
};
use self::{
    peers::{LibraryAccount, OpenZeppelin, Safe, Simple, Solady},
    stile::Stile,
};

/// The repository.
const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// What one case gave.
#[derive(Clone, Debug)]
pub struct Measurement {
    /// What it cost.
    pub figure: Figure,
    /// Where its gas went, if that was asked for.
    pub profile: Option<Profile>,
}

impl Bench {
    /// The figure of each of `cases`, in their order.
    pub async fn figures(&self, cases: &[Case]) -> Result<Vec<Figure>> {
        Ok(self.measure(cases, false).await?.into_iter().map(|it| it.figure).collect())
    }

    /// Measures `cases`, in their order. Stile's programs are in the cache afterwards.
    pub async fn measure(&self, cases: &[Case], profile: bool) -> Result<Vec<Measurement>> {
        let needs_eviction = |case: &Case| case.subject == Subject::Stile && !case.cached;
        let (uncached, others): (Vec<_>, Vec<_>) = cases.iter().copied().partition(needs_eviction);

        self.set_cached(true).await?;
        let mut measured = self.measure_each(&others, profile).await?;
        if !uncached.is_empty() {
            self.set_cached(false).await?;
            let result = self.measure_each(&uncached, profile).await;
            self.set_cached(true).await?;
            measured.extend(result?);
        }
        measured.sort_by_key(|it| cases.iter().position(|case| *case == it.figure.case));
        Ok(measured)
    }

    async fn measure_each(&self, cases: &[Case], profile: bool) -> Result<Vec<Measurement>> {
        let mut measured = Vec::new();
        for &case in cases {
            ensure!(case.subject.runs(case.scenario), "there is no case {case}");
            let result = self.measure_one(case, profile).await;
            measured.push(result.with_context(|| format!("could not measure {case}"))?);
        }
        Ok(measured)
    }

    async fn measure_one(&self, case: Case, profile: bool) -> Result<Measurement> {
        use operation::measure;
        match case.subject {
            _ if case.scenario == Scenario::P256Verifier => {
                verifier::measure(self, case, profile).await
            }
            Subject::Stile => measure::<Stile>(self, case, profile).await,
            Subject::Solady => measure::<LibraryAccount<Solady>>(self, case, profile).await,
            Subject::OpenZeppelin => {
                measure::<LibraryAccount<OpenZeppelin>>(self, case, profile).await
            }
            Subject::Safe => measure::<Safe>(self, case, profile).await,
            Subject::Simple => measure::<Simple>(self, case, profile).await,
        }
    }
}
