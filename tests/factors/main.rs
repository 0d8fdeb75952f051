//! Factors of every kind, the providers and their cache, and the messages that an account signs.

mod cache;
mod client;
mod contract_factors;
mod counting;
mod erc7562;
mod erc7821;
mod fee_terms;
mod formats;
mod messages;
mod metadata;
mod mocks;
mod provider_factors;
mod reachability;
mod registry;
mod relayed;
mod replay;
mod revoked;
mod strangers;
mod support;
mod thresholds;
mod unreliable_providers;
mod windows;
