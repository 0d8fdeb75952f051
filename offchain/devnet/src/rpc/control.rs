//! The methods that only a test chain has: moving the clock, mining, and snapshots.

use std::collections::BTreeMap;

use alloy_primitives::U64;
use serde_json::Value;

use super::{Result, RpcError, json};
use crate::{Node, chain::Chain};

/// The greatest `uint48`, which is how ERC-4337 holds a time.
const MAX_TIMESTAMP: u64 = (1 << 48) - 1;

#[derive(Default)]
pub struct Snapshots {
    chains: BTreeMap<U64, Chain>,
    last_id: U64,
}

/// Moves the clock on, and mines nothing.
pub fn increase_time(chain: &mut Chain, seconds: U64) -> Result {
    let seconds = seconds.to();
    check_timestamp(chain, chain.now().saturating_add(seconds))?;
    chain.clock.advance(seconds);
    json(seconds)
}

pub fn set_next_timestamp(chain: &mut Chain, timestamp: U64) -> Result {
    check_timestamp(chain, timestamp.to())?;
    chain.clock.hold_at(timestamp.to());
    Ok(Value::Null)
}

pub fn mine(chain: &mut Chain, timestamp: Option<U64>) -> Result {
    if let Some(timestamp) = timestamp {
        set_next_timestamp(chain, timestamp)?;
    }
    chain.mine_change(|_| ());
    json(U64::ZERO)
}

pub fn snapshot(node: &mut Node) -> U64 {
    let snapshots = &mut node.snapshots;
    snapshots.last_id += U64::ONE;
    snapshots.chains.insert(snapshots.last_id, node.chain.clone());
    snapshots.last_id
}

/// Goes back to a snapshot, which uses up that one and all later ones.
pub fn revert(node: &mut Node, id: U64) -> bool {
    let Some(chain) = node.snapshots.chains.remove(&id) else {
        return false;
    };
    node.snapshots.chains.retain(|other, _| *other < id);
    node.filters.rewind(&chain);
    node.chain = chain;
    true
}

fn check_timestamp(chain: &Chain, timestamp: u64) -> Result<()> {
    let earliest = chain.head().header.timestamp;
    if !(earliest..=MAX_TIMESTAMP).contains(&timestamp) {
        return Err(RpcError::invalid_params(format!(
            "timestamp {timestamp} is not between the latest block's, {earliest}, and {MAX_TIMESTAMP}"
        )));
    }
    Ok(())
}
