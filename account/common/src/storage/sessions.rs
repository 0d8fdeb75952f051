//! Which session ids are live: `first (4) ‖ next (4)`. The sessions program keeps the rest.

use core::ops::Range;

use stile_core::packed::{Unpack, pack};
use stile_interface::IAccountSessions::SessionsEnded;
use stile_runtime::{Slot, host};

use super::{SESSION_RANGE, SESSIONS, number_key};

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

/// The first slot of a session.
pub fn slot(id: u32) -> Slot {
    SESSIONS.entry(number_key(id))
}
