//! Small values that flags and policy files share.

use std::time::UNIX_EPOCH;

use alloy_primitives::Bytes;
use stile_client::{account::EntryPoint, amount};

pub fn hex(text: &str) -> Result<Bytes, &'static str> {
    let bytes = text.starts_with("0x").then(|| text.parse().ok()).flatten();
    bytes.ok_or("bytes are 0x and pairs of hex digits")
}

/// An amount of ETH that fits in the 128 bits of a fee or a limit.
pub fn small_amount(text: &str) -> Result<u128, String> {
    let wei = amount::parse(text).map_err(|error| error.to_string())?;
    wei.try_into().map_err(|_| amount::AmountError::TooLarge.to_string())
}

/// A span such as `2 days`, in seconds.
pub fn duration(text: &str) -> Result<u32, &'static str> {
    let span = humantime::parse_duration(text).ok().filter(|span| span.subsec_nanos() == 0);
    let span = span.ok_or("a duration is written like `2 days`, `12h` or `30min`")?;
    span.as_secs().try_into().map_err(|_| "the duration is too long")
}

/// A moment in UTC, as seconds since 1970. A date alone means its first second.
pub fn time(text: &str) -> Result<u64, &'static str> {
    let moment = humantime::parse_rfc3339(text)
        .or_else(|_| humantime::parse_rfc3339(&format!("{text}T00:00:00Z")));
    let since_1970 = moment.ok().and_then(|moment| moment.duration_since(UNIX_EPOCH).ok());
    // To the account, 0 means that there is no bound.
    let seconds = since_1970.map(|span| span.as_secs()).filter(|&seconds| seconds != 0);
    seconds.ok_or("a time is written like 2030-01-31 or 2030-01-31T12:00:00Z")
}

pub fn entry_point(text: &str) -> Result<EntryPoint, &'static str> {
    match text {
        "0.7" => Ok(EntryPoint::V07),
        "0.8" => Ok(EntryPoint::V08),
        _ => Err("the EntryPoint is 0.7 or 0.8"),
    }
}
