//! Validity windows and time locks.

use stile_interface::{
    ApprovalErrors::OutsideWindow,
    PolicyErrors::{InvalidWindow, Lapsed, NotReady, NotScheduled},
};

use crate::{Result, ensure};

/// In seconds.
pub const DAY: u64 = 86_400;

/// The latest time that fits in storage. As the end of a window, it means that there is none.
pub const NEVER: u64 = (1 << 40) - 1;

/// How long something that waited can still be done. Without an end, a forgotten request would be a
/// standing way around its lock.
pub const GRACE: u64 = 14 * DAY;

/// The seconds in which something counts, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    /// The first.
    pub after: u64,
    /// The last, which is never 0: EntryPoint would read that as no end.
    pub until: u64,
}

impl Window {
    /// No restriction.
    pub const ALWAYS: Self = Self { after: 0, until: NEVER };

    /// From the ABI's form, where an `until` of 0 means no end.
    pub fn new(after: u64, until: u64) -> Result<Self> {
        let window = Self { after, until: if until == 0 { NEVER } else { until } };
        ensure!(
            after < NEVER && until < NEVER && after <= window.until,
            InvalidWindow { validAfter: after, validUntil: until }
        );
        Ok(window)
    }

    /// The end in the ABI's form.
    pub fn valid_until(self) -> u64 {
        if self.until == NEVER { 0 } else { self.until }
    }

    /// The seconds that are in both.
    pub fn and(self, other: Self) -> Self {
        Self { after: self.after.max(other.after), until: self.until.min(other.until) }
    }

    /// Fails unless `now` is in it.
    pub fn check(self, now: u64) -> Result {
        ensure!(
            (self.after..=self.until).contains(&now),
            OutsideWindow { validAfter: self.after, validUntil: self.valid_until() }
        );
        Ok(())
    }
}

/// Whether something that became ready at `ready_at` is too old to do.
pub fn has_lapsed(ready_at: u64, now: u64) -> bool {
    now >= ready_at + GRACE
}

/// Fails unless something was scheduled (`ready_at` is not 0), has waited, and has not lapsed.
pub fn check_ready(ready_at: u64, now: u64) -> Result {
    ensure!(ready_at != 0, NotScheduled {});
    ensure!(now >= ready_at, NotReady { readyAt: ready_at });
    ensure!(!has_lapsed(ready_at, now), Lapsed { readyAt: ready_at });
    Ok(())
}
