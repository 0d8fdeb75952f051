//! Sessions. One slot says which ids are live, as `first (4) ‖ next (4)`, and each session has these:
//!
//! | Slots from its first | Content |
//! |---|---|
//! | 0 to 16 | its key, as a factor is kept |
//! | 17 | `fees left (16) ‖ permissions (1) ‖ limits (1)` |
//! | 32 on | `target (20) ‖ selector (4)` for each permission |
//! | 64 on | `token (20) ‖ period (4) ‖ its start (5)`, then `amount (16) ‖ spent (16)`, for each limit |

use alloc::vec::Vec;
use core::ops::Range;

use stile_core::{
    Result,
    approval::Roster,
    factor::Record,
    packed::{Unpack, pack, time_bytes},
    session::Meter,
};
use stile_interface::{
    Factor,
    IAccountSessions::{SessionNotFound, SessionsEnded},
    Limit, Permission, Session,
};
use stile_runtime::{Slot, host};

use super::{SESSION_RANGE, SESSIONS, factors::Entry, number_key};

const SUMMARY: usize = 17;
const PERMISSIONS: usize = 32;
const METERS: usize = 64;

/// Every session outside this range has ended, or was never granted.
pub fn range() -> Range<u32> {
    let word = SESSION_RANGE.get();
    let mut fields = Unpack::new(&word);
    fields.u32()..fields.u32()
}

/// Writes the range.
pub fn set_range(range: Range<u32>) {
    SESSION_RANGE.set(pack(&[&range.start.to_be_bytes(), &range.end.to_be_bytes()]));
}

/// Ends every session at once.
pub fn end_all() {
    let range = range();
    if !range.is_empty() {
        set_range(range.end..range.end);
        host::emit(SessionsEnded { nextId: range.end });
    }
}

fn first_slot(id: u32) -> Slot {
    SESSIONS.entry(number_key(id))
}

/// The keys of the live sessions.
pub struct SessionKeys;

impl Roster for SessionKeys {
    fn record(&self, id: u32) -> Option<Record> {
        Entry(first_slot(id)).record().filter(|_| range().contains(&id))
    }

    fn key(&self, id: u32, record: &Record) -> Vec<u8> {
        Entry(first_slot(id)).key(record)
    }
}

/// A live session.
pub struct Stored {
    /// Never reused.
    pub id: u32,
    /// Its key's.
    pub record: Record,
    /// Of its budget, in wei.
    pub fees_left: u128,
    slot: Slot,
    permission_count: u8,
    limit_count: u8,
}

/// Stores a session whose grant was checked. Its periods count from `now`.
pub fn insert(id: u32, record: &Record, session: &Session, now: u64) {
    let slot = first_slot(id);
    Entry(slot).write(record, &session.key.key);
    let stored = Stored {
        id,
        record: *record,
        fees_left: session.feeBudget,
        slot,
        permission_count: session.permissions.len() as u8,
        limit_count: session.limits.len() as u8,
    };
    stored.save_summary();
    for (place, Permission { target, selector }) in session.permissions.iter().enumerate() {
        slot.plus(PERMISSIONS + place).set(pack(&[target.as_slice(), selector.as_slice()]));
    }
    for (place, limit) in session.limits.iter().enumerate() {
        stored.save_meter(place, &Meter { limit: limit.clone(), period_start: now, spent: 0 });
    }
}

impl Stored {
    /// Fails unless it is live.
    pub fn load(id: u32) -> Result<Self> {
        let record = SessionKeys.record(id).ok_or(SessionNotFound { id })?;
        let slot = first_slot(id);
        let word = slot.plus(SUMMARY).get();
        let mut fields = Unpack::new(&word);
        let (fees_left, permission_count, limit_count) = (fields.u128(), fields.u8(), fields.u8());
        Ok(Self { id, record, fees_left, slot, permission_count, limit_count })
    }

    /// Revokes it.
    pub fn remove(self) {
        Entry(self.slot).clear();
    }

    /// Writes what is left of its fee budget.
    pub fn save_summary(&self) {
        let counts = [self.permission_count, self.limit_count];
        self.slot.plus(SUMMARY).set(pack(&[&self.fees_left.to_be_bytes(), &counts]));
    }

    /// Its key.
    pub fn key(&self) -> Factor {
        self.record.factor(&Entry(self.slot).key(&self.record))
    }

    /// The calls that it may make.
    pub fn permissions(&self) -> Vec<Permission> {
        let read = |place| {
            let word = self.slot.plus(PERMISSIONS + place).get();
            let mut fields = Unpack::new(&word);
            Permission { target: fields.address(), selector: fields.bytes().into() }
        };
        (0..self.permission_count.into()).map(read).collect()
    }

    /// As they stand at `now`.
    pub fn meters(&self, now: u64) -> Vec<Meter> {
        let read = |place: usize| {
            let slot = self.slot.plus(METERS + 2 * place);
            let (first, second) = (slot.get(), slot.plus(1).get());
            let (mut first, mut second) = (Unpack::new(&first), Unpack::new(&second));
            let limit =
                Limit { token: first.address(), period: first.u32(), amount: second.u128() };
            Meter { limit, period_start: first.time(), spent: second.u128() }.at(now)
        };
        (0..self.limit_count.into()).map(read).collect()
    }

    /// Writes the meter of the limit at `place`.
    pub fn save_meter(&self, place: usize, Meter { limit, period_start, spent }: &Meter) {
        let slot = self.slot.plus(METERS + 2 * place);
        slot.set(pack(&[
            limit.token.as_slice(),
            &limit.period.to_be_bytes(),
            &time_bytes(*period_start),
        ]));
        slot.plus(1).set(pack(&[&limit.amount.to_be_bytes(), &spent.to_be_bytes()]));
    }
}
