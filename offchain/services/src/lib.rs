//! Stile's code service and its ERC-6662 relay.

pub mod codes;
pub mod database;
pub mod http;
mod logs;
pub mod relay;
mod tasks;

use std::{
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, SystemTime},
};

use ring::rand::{SecureRandom, SystemRandom};

use crate::http::Refusal;
pub use crate::{logs::log_to_stderr, tasks::Tasks};

/// This machine's time, in Unix seconds.
pub fn now() -> i64 {
    since_1970().as_secs().cast_signed()
}

fn since_1970() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

/// Bytes that nobody can guess.
fn random<const N: usize>() -> Result<[u8; N], Refusal> {
    let mut bytes = [0; N];
    let filled = SystemRandom::new().fill(&mut bytes);
    filled.map(|()| bytes).map_err(|_| Refusal::internal("the system has no randomness"))
}

/// One panic must not take every later request with it.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
