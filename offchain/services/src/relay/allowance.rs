//! The limit on what one caller sends. It is in memory, so that refusing a flood costs the database nothing.

use std::{collections::HashMap, sync::Mutex};

use super::refusals;
use crate::{
    http::{Caller, Refusal},
    locked, now,
};

const MINUTE: i64 = 60;

pub struct Allowances {
    bytes_per_minute: i64,
    minutes: Mutex<HashMap<Caller, Minute>>,
}

/// It begins with the first thing that the caller sends.
#[derive(Default)]
struct Minute {
    ends_at: i64,
    bytes_left: i64,
}

impl Allowances {
    pub fn new(bytes_per_minute: i64) -> Self {
        Self { bytes_per_minute, minutes: Mutex::default() }
    }

    pub fn spend(&self, caller: Caller, bytes: i64) -> Result<(), Refusal> {
        let (mut minutes, now) = (locked(&self.minutes), now());
        let minute = minutes.entry(caller).or_default();
        if minute.ends_at <= now {
            *minute = Minute { ends_at: now + MINUTE, bytes_left: self.bytes_per_minute };
        }
        if bytes > minute.bytes_left {
            return Err(refusals::rate_limited(minute.ends_at - now));
        }
        minute.bytes_left -= bytes;
        Ok(())
    }

    pub fn sweep(&self) {
        let now = now();
        locked(&self.minutes).retain(|_, minute| minute.ends_at > now);
    }
}
