//! The time of the next block.

use std::time::{SystemTime, UNIX_EPOCH};

#[derive(Clone, Copy)]
pub struct Clock {
    /// The time at which it was last set.
    time: u64,
    /// The wall time at which it last started, unless it stands still.
    running_since: Option<u64>,
    manual: bool,
}

impl Clock {
    /// A clock at the wall time. A manual one then stands still.
    pub fn new(manual: bool) -> Self {
        let mut clock = Self { time: wall_time(), running_since: None, manual };
        clock.release();
        clock
    }

    pub fn now(self) -> u64 {
        self.time + self.running_since.map_or(0, |start| wall_time().saturating_sub(start))
    }

    pub fn advance(&mut self, seconds: u64) {
        self.time += seconds;
    }

    /// Stops the clock at `time`, until [`Self::release`].
    pub fn hold_at(&mut self, time: u64) {
        (self.time, self.running_since) = (time, None);
    }

    /// Lets a clock that is not manual run.
    pub fn release(&mut self) {
        if !self.manual {
            self.running_since.get_or_insert_with(wall_time);
        }
    }
}

fn wall_time() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs()
}
