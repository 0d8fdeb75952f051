//! What a dApp chooses when it asks authenticators.

use std::time::Duration;

use super::SeatedProof;

/// How authenticators are asked.
#[derive(Clone)]
pub struct Asking {
    /// What the dApp calls itself. Authenticators show it as a claim.
    pub origin: Option<String>,
    /// For every authenticator whose schema asks for one.
    pub access_token: Option<String>,
    /// Proofs that the caller has itself. They count first.
    pub at_hand: Vec<SeatedProof>,
    /// For everything: 5 minutes by default.
    pub timeout: Duration,
    /// How long a relay may bring no answer before the next is tried too: 30 seconds by default.
    pub patience: Duration,
}

impl Default for Asking {
    fn default() -> Self {
        let (timeout, patience) = (Duration::from_secs(300), Duration::from_secs(30));
        Self { origin: None, access_token: None, at_hand: Vec::new(), timeout, patience }
    }
}
