//! Choosing some of the cases.

use std::str::FromStr;

use anyhow::{Error, Result, bail};

use crate::{Case, Scenario, Subject};

/// One thing that a case may be asked to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    /// This subject.
    Subject(Subject),
    /// This scenario.
    Scenario(Scenario),
    /// Stile's programs in the cache, or out of it. Peers match both.
    Cached(bool),
}

impl FromStr for Term {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        Ok(match (word, word.parse(), word.parse()) {
            ("cached", ..) => Self::Cached(true),
            ("uncached", ..) => Self::Cached(false),
            (_, Ok(subject), _) => Self::Subject(subject),
            (_, _, Ok(scenario)) => Self::Scenario(scenario),
            (_, Err(subjects), Err(scenarios)) => bail!("{subjects}; {scenarios}"),
        })
    }
}

/// The cases that match one term of each kind among `terms`.
pub fn select(terms: &[Term]) -> Vec<Case> {
    let is_wanted = |case: &Case| {
        let mut verdicts = [None; 3];
        for term in terms {
            let (kind, matches) = match *term {
                Term::Subject(subject) => (0, case.subject == subject),
                Term::Scenario(scenario) => (1, case.scenario == scenario),
                Term::Cached(cached) => {
                    (2, case.subject != Subject::Stile || case.cached == cached)
                }
            };
            *verdicts[kind].get_or_insert(false) |= matches;
        }
        !verdicts.contains(&Some(false))
    };
    Case::all().filter(is_wanted).collect()
}
