//! Adding, replacing and removing factors, and setting thresholds.

mod changes;
mod refusals;

use stile_tests::prelude::*;

/// Each factor of the account, with its id and role.
async fn factors(account: &Account) -> Vec<(u32, Role, Factor)> {
    let factors = account.read(&IAccountViews::getAuthFactorsCall {}).await.unwrap();
    factors.into_iter().map(|it| (it.id, Role::new(it.role).unwrap(), it.factor)).collect()
}

fn thresholds(first: u8, second: u8) -> Thresholds {
    Thresholds { first, second, guardians: 0 }
}
