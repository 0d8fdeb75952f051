//! Signed transactions and messages, byte for byte as they were recorded.

use serde::{Deserialize, Serialize};
use stile_tests::{prelude::*, released::Release};

use crate::state::{Exchange, PAYEE, Programs, State};

pub const FILE: &str = "signatures.json";

/// Calls that succeed in this order, on the recorded storage.
#[derive(Serialize, Deserialize)]
pub struct Case {
    pub calls: Vec<Exchange>,
    /// The wei that the payee has afterwards.
    pub paid: u64,
}

pub async fn check(world: &World, release: &Release) {
    let programs = Programs::revive(world).await;
    State::load(world, &programs, release).await;
    let cases: Vec<Case> = programs.read(release, FILE);

    assert!(!cases.is_empty());
    for case in cases {
        world.and_undo(case.check(world)).await;
    }
}

impl Case {
    async fn check(&self, world: &World) {
        for call in &self.calls {
            call.assert_same_answer(world).await;
            world.submit(call.transaction()).await;
        }
        assert_eq!(world.balance(PAYEE).await, U256::from(self.paid), "{}", self.calls[0].name);
    }
}
