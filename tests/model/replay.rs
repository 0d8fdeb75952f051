//! Holds the chain to a life that the model has told.

use std::thread;

use stile_client::{account::Execution, revert::describe};
use stile_tests::World;

use crate::{
    SEED,
    life::Life,
    rules::{Fate, Rule, Verdict},
    stage::{Answer, Cast, Stage},
    steps::Step,
};

pub async fn replay(world: &World, cast: &Cast, life: &Life) {
    let mut progress = Progress { life, steps: 0 };
    let mut stage = Stage::open(world, cast, &life.opening).await;
    stage.assert_matches(&life.start);

    for (step, verdict, model) in &life.steps {
        progress.steps += 1;
        let answer = stage.take(step).await;

        let shown = answer.as_ref().map_err(|data| describe(data));
        assert!(agree(verdict, &answer), "the model says {verdict:?}, and the chain {shown:?}");
        // A transaction that reverts, like a view, leaves nothing behind.
        if answer.is_ok() && !matches!(step, Step::AskErc1271(_)) {
            stage.assert_matches(model);
        }
    }
}

/// Prints the steps so far when one of them fails.
struct Progress<'a> {
    life: &'a Life,
    steps: usize,
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            let Life { seed, opening, start, steps, .. } = self.life;
            eprintln!("At {}: {opening:?}", start.now);
            for (place, (step, verdict, _)) in (1..=self.steps).zip(steps) {
                eprintln!("{place}. {step:?}\n   The model says {verdict:?}.");
            }
            eprintln!("To take these steps again, set {SEED}={seed}.");
        }
    }
}

/// The model names one broken rule of perhaps several, so errors are not compared. But only a want
/// of gas or ETH may fail without one: anything else would be an accident, and not a refusal.
fn agree(verdict: &Verdict<Vec<Fate>>, answer: &Answer) -> bool {
    let is_refusal = |rule: &Rule, data: &[u8]| {
        !data.is_empty() || matches!(rule, Rule::OutOfGas | Rule::TooLittleFunds)
    };
    let is_same = |pair| match pair {
        (&Fate::Ran, &Execution::Executed) | (Fate::Stopped, Execution::NotExecuted) => true,
        (Fate::Reverted(rule), Execution::Reverted(data)) => is_refusal(rule, data),
        _ => false,
    };
    match (verdict, answer) {
        (Ok(fates), Ok(ends)) => fates.len() == ends.len() && fates.iter().zip(ends).all(is_same),
        (Err(rule), Err(data)) => is_refusal(rule, data),
        _ => false,
    }
}
