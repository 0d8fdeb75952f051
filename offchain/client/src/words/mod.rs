//! Says in plain words what the chain says in bytes.

pub(crate) mod calls;
pub mod policy;

use std::{
    fmt::Display,
    time::{Duration, UNIX_EPOCH},
};

use alloy_dyn_abi::DynSolValue;
use alloy_primitives::hex;

/// The last second of the year 9999.
const LAST_DATE: u64 = 253_402_300_799;
/// Letters and symbols that show as nothing. Rust takes them for printable.
const BLANKS: [char; 6] = ['\u{115f}', '\u{1160}', '\u{2800}', '\u{3164}', '\u{ffa0}', '\u{1d159}'];
const MAX_LINE: usize = 300;

/// Unix seconds as a date and a time in UTC.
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

/// Such as `1 day` or `2 days`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A heading, and each item on an indented line.
pub fn list(heading: &str, items: &[String]) -> String {
    items.iter().fold(heading.to_owned(), |text, item| text + "\n  " + item)
}

/// A stranger's text in quotes, whole, with every control or invisible character escaped.
pub fn quote(text: &str) -> String {
    let escape = |c: char| match c {
        '\'' => c.to_string(),
        _ if BLANKS.contains(&c) => c.escape_unicode().to_string(),
        _ => c.escape_debug().to_string(),
    };
    format!("\"{}\"", String::from_iter(text.chars().map(escape)))
}

/// The start of a stranger's text, with a space for every control or invisible character.
pub fn one_line(text: impl Display) -> String {
    text.to_string().chars().take(MAX_LINE).map(|c| if is_visible(c) { c } else { ' ' }).collect()
}

/// Whether it is a space, or shows as something and leaves its neighbours as they are.
pub(crate) fn is_visible(c: char) -> bool {
    c.is_ascii_graphic() || (c.escape_debug().len() == 1 && !BLANKS.contains(&c))
}

/// An ABI value as Solidity would write it.
pub(crate) fn value(value: &DynSolValue) -> String {
    value_with(value, &|bytes| hex::encode_prefixed(bytes))
}

/// Like [`value`], with other words for what is of type `bytes`.
pub(crate) fn value_with(value: &DynSolValue, of_bytes: &dyn Fn(&[u8]) -> String) -> String {
    let all = |values: &[DynSolValue]| {
        Vec::from_iter(values.iter().map(|it| value_with(it, of_bytes))).join(", ")
    };
    match value {
        DynSolValue::Address(address) => address.to_string(),
        DynSolValue::Bool(flag) => flag.to_string(),
        DynSolValue::Int(number, _) => number.to_string(),
        DynSolValue::Uint(number, _) => number.to_string(),
        DynSolValue::String(text) => quote(text),
        DynSolValue::Bytes(bytes) => of_bytes(bytes),
        DynSolValue::Array(items) | DynSolValue::FixedArray(items) => format!("[{}]", all(items)),
        DynSolValue::Tuple(fields) => format!("({})", all(fields)),
        fixed_bytes => hex::encode_prefixed(fixed_bytes.abi_encode_packed()),
    }
}
