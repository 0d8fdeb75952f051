//! Factors by id: a [`Record`], then the key in the slots after it.

use alloc::vec::Vec;

use alloy_primitives::{B256, U256};
use stile_core::{
    approval::Roster,
    factor::{Kind, Record},
    header::Header,
    policy::{Member, Policy},
};
use stile_interface::Thresholds;
use stile_runtime::Slot;

use super::{FACTORS, REMOVED_FACTORS, hooks, number_key, recovery::RecoveryState};

/// Where one factor, or one session's key, is kept.
#[derive(Clone, Copy, Debug)]
pub struct Entry(pub Slot);

impl Entry {
    /// `None` if it is empty.
    pub fn record(self) -> Option<Record> {
        Record::unpack(&self.0.get())
    }

    /// An address is its own fingerprint, so it takes no further slot.
    pub fn key(self, record: &Record) -> Vec<u8> {
        match record.kind {
            Kind::Ecdsa => record.fingerprint.to_vec(),
            _ => self.0.plus(1).get_bytes(record.key_length),
        }
    }

    /// Fills it.
    pub fn write(self, record: &Record, key: &[u8]) {
        self.0.set(record.pack());
        if record.kind != Kind::Ecdsa {
            self.0.plus(1).set_bytes(key);
        }
    }

    /// Empties it. What follows the record is never read again, since ids are not reused.
    pub fn clear(self) {
        self.0.set(B256::ZERO);
    }
}

/// The account's factors and guardians.
#[derive(Clone, Copy, Debug)]
pub struct Factors;

impl Roster for Factors {
    fn record(&self, id: u32) -> Option<Record> {
        entry(id).record()
    }

    fn key(&self, id: u32, record: &Record) -> Vec<u8> {
        entry(id).key(record)
    }
}

fn entry(id: u32) -> Entry {
    Entry(FACTORS.entry(number_key(id)))
}

/// A bit for each removed id, so that listing the rest does not read every id that was ever used,
/// and a new account writes no list at all.
fn removed_bit(id: u32) -> (Slot, usize) {
    (REMOVED_FACTORS.entry(number_key(id / 256)), id as usize % 256)
}

/// The factor with this id.
pub fn member(id: u32) -> Option<Member> {
    let entry = entry(id);
    entry.record().map(|record| Member { id, record, key: entry.key(&record) })
}

/// Stores a new factor.
pub fn insert(member: &Member) {
    entry(member.id).write(&member.record, &member.key);
}

/// Removes a factor for good.
pub fn remove(id: u32) {
    entry(id).clear();
    let (slot, bit) = removed_bit(id);
    let mut removed: U256 = slot.get().into();
    removed.set_bit(bit, true);
    slot.set(removed.into());
}

/// Every factor, by rising id.
pub fn members(header: &Header) -> Vec<Member> {
    let (mut members, mut removed) = (Vec::new(), U256::ZERO);
    for id in 0..u32::from(header.next_id) {
        if id % 256 == 0 {
            removed = removed_bit(id).0.get().into();
        }
        if !removed.bit(id as usize % 256) {
            members.extend(member(id));
        }
    }
    members
}

/// How many of each role must approve.
pub fn thresholds(header: &Header) -> Thresholds {
    Thresholds {
        first: header.first_threshold,
        second: header.second_threshold,
        guardians: RecoveryState::load().guardian_threshold,
    }
}

/// The whole policy.
pub fn policy(header: &Header) -> Policy {
    Policy {
        members: members(header),
        thresholds: thresholds(header),
        hooks: hooks::addresses(header),
        next_id: header.next_id,
    }
}
