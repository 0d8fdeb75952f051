//! Bringing the cache in line with a provider.

use alloy_primitives::Address;
use stile_account_common::{
    provider::is_validator,
    storage::cache::{Cache, Standing},
};
use stile_core::{Result, factor::ProviderKey};
use stile_interface::ApprovalErrors::InvalidSigner;

/// What `setValidator` returns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Default = 0,
    Kept = 1,
    Cached = 2,
    Evicted = 3,
}

/// Asks the provider about `signer`, and stores the answer. Either answer clears an in-flight mark.
pub fn refresh(key: &ProviderKey, signer: Address) -> Result<Outcome> {
    if key.is_default(signer) {
        return Ok(Outcome::Default);
    }
    let cache = Cache { provider: key.provider };
    let is_cached = cache.standing(signer) != Standing::Absent;
    let (outcome, standing) = match (is_validator(key.provider, signer)?, is_cached) {
        (true, true) => (Outcome::Kept, Standing::Cached),
        (true, false) => (Outcome::Cached, Standing::Cached),
        (false, true) => (Outcome::Evicted, Standing::Absent),
        (false, false) => return Err(InvalidSigner {}.into()),
    };
    cache.set(signer, standing);
    Ok(outcome)
}
