//! Searching for logs, and the filters that clients poll.

use std::{collections::BTreeMap, ops::RangeInclusive};

use alloy_primitives::U64;
use alloy_rpc_types_eth::{Filter, FilterBlockOption, Log};

use super::{Result, RpcError, blocks, json};
use crate::chain::Chain;

pub fn find(chain: &Chain, filter: &Filter) -> Result<Vec<Log>> {
    let range = match filter.block_option {
        FilterBlockOption::AtBlockHash(hash) => {
            let number = blocks::require(chain, hash.into())?.header.number;
            number..=number
        }
        FilterBlockOption::Range { from_block, to_block } => {
            let [from, to] =
                [from_block, to_block].map(|tag| blocks::number(chain, tag.unwrap_or_default()));
            if from > to && to_block.is_some_and(|tag| tag.is_number()) {
                return Err(RpcError::invalid_params("invalid block range params"));
            }
            from..=to
        }
    };
    Ok(matching(chain, filter, range))
}

fn matching(chain: &Chain, filter: &Filter, range: RangeInclusive<u64>) -> Vec<Log> {
    let logs = range.map_while(|number| chain.block(number)).flat_map(blocks::logs);
    logs.filter(|log| filter.matches(&log.inner)).collect()
}

#[derive(Default)]
pub struct Filters {
    watches: BTreeMap<U64, Watch>,
    last_id: U64,
}

struct Watch {
    /// Without one, it watches for blocks.
    filter: Option<Filter>,
    /// The first block that it has not reported.
    next_block: u64,
}

impl Filters {
    pub fn watch_logs(&mut self, chain: &Chain, filter: Filter) -> U64 {
        self.add(chain, Some(filter))
    }

    pub fn watch_blocks(&mut self, chain: &Chain) -> U64 {
        self.add(chain, None)
    }

    pub fn remove(&mut self, id: U64) -> bool {
        self.watches.remove(&id).is_some()
    }

    /// What is new since the last poll.
    pub fn changes(&mut self, chain: &Chain, id: U64) -> Result {
        let watch = self.watches.get_mut(&id).ok_or_else(not_found)?;
        let (first, last) = (watch.next_block, chain.head().header.number);
        watch.next_block = first.max(last + 1);
        let Some(filter) = &watch.filter else {
            let blocks = (first..=last).filter_map(|number| chain.block(number));
            return json(Vec::from_iter(blocks.map(|block| block.header.hash())));
        };
        let first = first.max(filter.get_from_block().unwrap_or(first));
        let last = last.min(filter.get_to_block().unwrap_or(last));
        json(matching(chain, filter, first..=last))
    }

    /// Every log that a filter matches.
    pub fn logs(&self, chain: &Chain, id: U64) -> Result {
        let filter = self.watches.get(&id).and_then(|watch| watch.filter.as_ref());
        json(find(chain, filter.ok_or_else(not_found)?)?)
    }

    /// Makes the filters report the blocks that will follow `chain`, which the node has gone back to.
    pub fn rewind(&mut self, chain: &Chain) {
        for watch in self.watches.values_mut() {
            watch.next_block = watch.next_block.min(chain.head().header.number + 1);
        }
    }

    fn add(&mut self, chain: &Chain, filter: Option<Filter>) -> U64 {
        self.last_id += U64::ONE;
        self.watches
            .insert(self.last_id, Watch { filter, next_block: chain.head().header.number + 1 });
        self.last_id
    }
}

fn not_found() -> RpcError {
    RpcError::refused("filter not found")
}
