//! What ArbOS remembers of each activated code hash, and when that lets it run.

use alloy_primitives::{B256, U256};

use super::{
    call::{Call, Failure},
    storage::{self, Slot},
};
use crate::{context::Context, stylus::Entry};

pub const DAY: u64 = 24 * HOUR;
pub const EXPIRY_DAYS: u64 = 365;
pub const KEEPALIVE_DAYS: u64 = 31;
/// The fixed gas of every entry.
pub const CACHED_ENTRY_GAS: u64 = 352;
/// The fixed gas that an entry costs on top when the program is not cached.
pub const UNCACHED_ENTRY_GAS: u64 = 8_832;

const HOUR: u64 = 3_600;

/// Why a program cannot run. The messages are Nitro's.
#[derive(Debug, thiserror::Error)]
pub enum Inactive {
    #[error("ProgramNotActivated()")]
    NotActivated,
    #[error("ProgramNeedsUpgrade({version}, {current})")]
    NeedsUpgrade { version: u16, current: u16 },
    #[error("ProgramExpired({age})")]
    Expired { age: u64 },
}

/// All zero for a code hash that was never activated.
#[derive(Clone, Copy)]
pub struct Record {
    pub version: u16,
    pub cached_entry: u16,
    pub uncached_entry: u16,
    pub pages: u16,
    pub native_bytes: u32,
    pub renewed_at: u64,
    pub cached: bool,
}

impl Record {
    pub fn load(call: &mut Call, code_hash: B256) -> Result<Self, Failure> {
        call.read(Slot::Program(code_hash)).map(Self::unpack)
    }

    pub fn save(self, call: &mut Call, code_hash: B256) -> Result<(), Failure> {
        call.write(Slot::Program(code_hash), self.pack())
    }

    /// Starts its life again. ArbOS keeps only the hour.
    pub fn renewed(self, now: u64) -> Self {
        Self { renewed_at: now - now % HOUR, ..self }
    }

    pub fn age(self, now: u64) -> u64 {
        now.saturating_sub(self.renewed_at)
    }

    /// The record, if its program can run under Stylus version `current`.
    pub fn if_active(self, current: u16, now: u64) -> Result<Self, Inactive> {
        match (self.version, self.age(now)) {
            (0, _) => Err(Inactive::NotActivated),
            (version, _) if version != current => Err(Inactive::NeedsUpgrade { version, current }),
            (_, age) if age > EXPIRY_DAYS * DAY => Err(Inactive::Expired { age }),
            _ => Ok(self),
        }
    }

    /// The gas of entering the program, not counting its memory.
    pub fn entry_gas(self) -> u64 {
        let uncached = UNCACHED_ENTRY_GAS + u64::from(self.uncached_entry);
        CACHED_ENTRY_GAS + u64::from(self.cached_entry) + if self.cached { 0 } else { uncached }
    }

    fn pack(self) -> U256 {
        let shorts = [self.version, self.cached_entry, self.uncached_entry, self.pages];
        let shorts = shorts.into_iter().fold(0, |limb, short| limb << 16 | u64::from(short));
        U256::from_limbs([shorts, self.native_bytes.into(), self.renewed_at, self.cached.into()])
    }

    fn unpack(word: U256) -> Self {
        let [shorts, native_bytes, renewed_at, cached] = word.into_limbs();
        let [version, cached_entry, uncached_entry, pages] =
            [48, 32, 16, 0].map(|shift| (shorts >> shift) as u16);
        let (native_bytes, cached) = (native_bytes as u32, cached != 0);
        Self { version, cached_entry, uncached_entry, pages, native_bytes, renewed_at, cached }
    }
}

/// The price of a program that is about to run. Reading it is free.
pub fn active_program(context: &mut Context, code_hash: B256) -> Result<Entry, Inactive> {
    let version = storage::read(context, Slot::StylusVersion).saturating_to();
    let record = Record::unpack(storage::read(context, Slot::Program(code_hash)));
    let record = record.if_active(version, context.block.timestamp.saturating_to())?;
    Ok(Entry { gas: record.entry_gas(), pages: record.pages, cached: record.cached })
}

/// The Stylus version. It shares a word with the other parameters, which ArbOS prices as a warm read.
pub fn stylus_version(call: &mut Call) -> Result<u16, Failure> {
    call.spend(100)?;
    Ok(storage::read(call.context, Slot::StylusVersion).saturating_to())
}
