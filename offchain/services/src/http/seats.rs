//! The cap on connections.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use super::{Caller, Settings};
use crate::locked;

/// One caller may have this fraction of the connections.
const SHARES: usize = 4;

pub struct Seats {
    total: usize,
    each: usize,
    taken: Mutex<Taken>,
}

#[derive(Default)]
struct Taken {
    total: usize,
    by: HashMap<Caller, usize>,
}

/// A connection's place, given up when this is dropped.
pub struct Seat {
    seats: Arc<Seats>,
    pub peer: Caller,
}

impl Seats {
    pub fn new(settings: &Settings) -> Arc<Self> {
        let total = settings.max_connections;
        // Behind a proxy every connection is the proxy's.
        let each = if settings.trusted_proxies == 0 { total.div_ceil(SHARES) } else { total };
        Arc::new(Self { total, each, taken: Mutex::default() })
    }

    pub fn take(self: &Arc<Self>, peer: Caller) -> Option<Seat> {
        let mut taken = locked(&self.taken);
        if taken.total >= self.total || taken.by.get(&peer).is_some_and(|&own| own >= self.each) {
            return None;
        }
        taken.total += 1;
        *taken.by.entry(peer).or_default() += 1;
        Some(Seat { seats: self.clone(), peer })
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        let mut taken = locked(&self.seats.taken);
        taken.total -= 1;
        if let Some(own @ 2..) = taken.by.remove(&self.peer) {
            taken.by.insert(self.peer, own - 1);
        }
    }
}
