//! Says in plain words what the chain says in bytes.

pub mod calls;
pub mod events;
pub mod policy;
pub mod reasons;

use std::time::{Duration, UNIX_EPOCH};

/// The last second of the year 9999.
const LAST_DATE: u64 = 253_402_300_799;

pub fn time(seconds: u64) -> String {
    match seconds {
        0..=LAST_DATE => {
            humantime::format_rfc3339_seconds(UNIX_EPOCH + Duration::from_secs(seconds)).to_string()
        }
        _ => "the end of time".to_owned(),
    }
}

/// In the largest unit that divides it.
pub fn duration(seconds: u32) -> String {
    let units = [(86_400, "day"), (3_600, "hour"), (60, "minute")];
    let (size, unit) =
        units.into_iter().find(|&(size, _)| seconds.is_multiple_of(size)).unwrap_or((1, "second"));
    count((seconds / size) as usize, unit)
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A heading, and each item on an indented line.
pub fn list(heading: &str, items: &[String]) -> String {
    items.iter().fold(heading.to_owned(), |text, item| text + "\n  " + item)
}
