//! Random steps on the real programs, beside a model that says what each must do.

mod draw;
mod life;
mod replay;
mod rules;
mod stage;
mod steps;
mod tally;

use std::env;

use stile_tests::World;

use crate::{life::Life, replay::replay, stage::Cast, tally::Tally};

/// That of the first account. Each further account takes the next.
const SEED: &str = "STILE_MODEL_SEED";
const STEPS: &str = "STILE_MODEL_STEPS";
const STEPS_PER_ACCOUNT: usize = 80;
/// How many lives are drawn at a time, to find one that shows what a run still lacks.
const CANDIDATES: usize = 24;

fn setting(name: &str, default: u64) -> u64 {
    let parse = |text: String| text.parse().unwrap_or_else(|_| panic!("{name} is not a number"));
    env::var(name).map_or(default, parse)
}

#[tokio::test]
async fn funds_move_only_with_approval_no_lock_is_skipped_and_the_policy_can_always_be_met() {
    let Some(world) = World::on_devnet().await else { return };
    let (cast, now) = (Cast::new(&world).await, world.now().await);
    let mut lives = (setting(SEED, 0)..).map(|seed| Life::draw(seed, now, STEPS_PER_ACCOUNT));
    let (steps, mut taken, mut tally) = (setting(STEPS, 100) as usize, 0, Tally::default());

    while taken < steps || !tally.lacking().is_empty() {
        let candidates = lives.by_ref().take(if taken < steps { 1 } else { CANDIDATES });
        let life = candidates.max_by_key(|life| tally.gain_from(&life.tally)).unwrap();
        assert!(taken < steps + 5_000, "no life shows {:?}", tally.lacking());

        // So a seed stands alone, and memory stays flat.
        world.and_undo(replay(&world, &cast, &life)).await;

        tally.add(&life.tally);
        taken += life.steps.len();
        println!("seed {} agrees: {taken} steps so far", life.seed);
    }
    tally.print();
}
