//! Storage, behind the cache that each call of a program has. Writes that are not flushed are lost.

use std::collections::BTreeMap;

use alloy_primitives::U256;
use revm::{bytecode::opcode, context_interface::JournalTr};

use super::{Host, Stop, table};
use crate::{stylus::INK_PER_GAS, trace::Step};

const WARM_GAS: u64 = 100;
const COLD_GAS: u64 = 2_100;
/// A write needs more gas than a call's stipend (EIP-2200).
const STIPEND: u64 = 2_300;
const MAX_CACHE_GAS: u64 = 10;
const CACHE_MISS_GAS: u64 = table::EVM / INK_PER_GAS;

#[derive(Default)]
pub struct Cache {
    slots: BTreeMap<U256, Slot>,
    reads: u32,
    writes: u32,
}

struct Slot {
    value: U256,
    /// What the chain holds, if the program has read or flushed it.
    stored: Option<U256>,
}

impl Cache {
    /// Counts a read and returns its gas, which rises with their number.
    fn count_read(&mut self) -> u64 {
        self.reads += 1;
        match self.reads {
            ..=32 => 0,
            33..=128 => 2,
            _ => MAX_CACHE_GAS,
        }
    }

    /// The same for a write.
    fn count_write(&mut self) -> u64 {
        self.writes += 1;
        match self.writes {
            ..=8 => 0,
            9..=64 => 7,
            _ => MAX_CACHE_GAS,
        }
    }

    /// Returns the slots that the chain may not hold yet, and from now on takes them as stored.
    fn take_changes(&mut self) -> Vec<(U256, U256)> {
        let mut changes = Vec::new();
        for (key, slot) in &mut self.slots {
            if slot.stored.replace(slot.value) != Some(slot.value) {
                changes.push((*key, slot.value));
            }
        }
        changes
    }
}

impl Host<'_> {
    pub(super) fn storage_load_bytes32(&mut self, key: u32, destination: u32) -> Result<(), Stop> {
        self.require_gas(COLD_GAS + MAX_CACHE_GAS + CACHE_MISS_GAS)?;
        let key = self.read_word(key)?;
        let gas = self.frame.storage.count_read();
        self.spend_gas(gas)?;
        let value = match self.frame.storage.slots.get(&key) {
            Some(slot) => slot.value,
            None => self.load(key)?,
        };
        self.write_word(destination, value)
    }

    pub(super) fn storage_cache_bytes32(&mut self, key: u32, value: u32) -> Result<(), Stop> {
        self.require_gas(STIPEND + MAX_CACHE_GAS)?;
        let (key, value) = (self.read_word(key)?, self.read_word(value)?);
        let cache = &mut self.frame.storage;
        cache.slots.entry(key).or_insert(Slot { value, stored: None }).value = value;
        let gas = cache.count_write();
        self.spend_gas(gas)
    }

    pub(super) fn storage_flush_cache(&mut self, clear: u32) -> Result<(), Stop> {
        self.require_gas(STIPEND)?;
        for (key, value) in self.frame.storage.take_changes() {
            self.store(key, value)?;
        }
        if clear != 0 {
            self.frame.storage.slots.clear();
        }
        Ok(())
    }

    pub(super) fn transient_load_bytes32(
        &mut self,
        key: u32,
        destination: u32,
    ) -> Result<(), Stop> {
        self.spend_gas(WARM_GAS)?;
        let slot = self.read_word(key)?;
        self.record(Step::Storage { opcode: opcode::TLOAD, slot, gas: WARM_GAS });
        let value = self.context.journaled_state.tload(self.frame.address, slot);
        self.write_word(destination, value)
    }

    pub(super) fn transient_store_bytes32(&mut self, key: u32, value: u32) -> Result<(), Stop> {
        self.spend_gas(WARM_GAS)?;
        let (slot, value) = (self.read_word(key)?, self.read_word(value)?);
        self.require_writable()?;
        self.record(Step::Storage { opcode: opcode::TSTORE, slot, gas: WARM_GAS });
        self.context.journaled_state.tstore(self.frame.address, slot, value);
        Ok(())
    }

    fn load(&mut self, slot: U256) -> Result<U256, Stop> {
        let Ok(loaded) = self.context.journaled_state.sload(self.frame.address, slot);
        let gas = if loaded.is_cold { COLD_GAS } else { WARM_GAS };
        self.record(Step::Storage { opcode: opcode::SLOAD, slot, gas });
        self.spend_gas(gas + CACHE_MISS_GAS)?;
        let value = loaded.data;
        self.frame.storage.slots.insert(slot, Slot { value, stored: Some(value) });
        Ok(value)
    }

    fn store(&mut self, slot: U256, value: U256) -> Result<(), Stop> {
        self.require_writable()?;
        let Ok(change) = self.context.journaled_state.sstore(self.frame.address, slot, value);
        let prices = &self.context.cfg.gas_params;
        let gas =
            prices.sstore_static_gas() + prices.sstore_dynamic_gas(true, &change, change.is_cold);
        self.frame.refund += prices.sstore_refund(true, &change);
        self.record(Step::Storage { opcode: opcode::SSTORE, slot, gas });
        self.spend_gas(gas)
    }
}
