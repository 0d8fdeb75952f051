//! How much the relay holds, and for whom.

/// How long a mailbox outlasts its last visit, in seconds.
pub const MAILBOX_LIFETIME: i64 = 30 * DAY;
pub const DAY: i64 = 24 * 60 * 60;

/// The size of a mailbox's unanswered requests together, which bounds a listing.
pub const MAILBOX_BYTES: i64 = 1 << 20;

/// One caller may fill this fraction of a mailbox, so that it cannot shut others out.
pub const MAILBOX_SHARES: u32 = 4;

/// It covers a row's overhead, and keeps room for any ordinary answer even when the relay is full.
const SMALLEST_SIZE: usize = 4096;

/// What a body counts as, against every limit in bytes.
pub fn size_of(body: &str) -> i64 {
    body.len().max(SMALLEST_SIZE) as i64
}

/// The limits that an operator chooses.
#[derive(Clone, Copy)]
pub struct Limits {
    /// The seconds for which a request, and then its answer, is kept.
    pub request_lifetime: u32,
    /// The unanswered requests in one mailbox.
    pub max_waiting: u32,
    /// The mailboxes in all.
    pub max_mailboxes: u32,
    /// The mailboxes that one caller has opened.
    pub max_mailboxes_per_caller: u32,
    /// The size of all requests and answers.
    pub max_bytes: i64,
    /// What one caller may send to one replica in a minute.
    pub max_bytes_per_minute: i64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            request_lifetime: 600,
            max_waiting: 32,
            max_mailboxes: 1_000_000,
            max_mailboxes_per_caller: 256,
            max_bytes: 4 << 30,
            max_bytes_per_minute: 4 << 20,
        }
    }
}
