//! Many clients at once, and what they measured.

use std::{
    fmt,
    sync::atomic::{AtomicUsize, Ordering},
    thread,
    time::{Duration, Instant},
};

use anyhow::{Result, anyhow};

use crate::{client::Client, process::Running};

/// One run's row of the table.
pub struct Figures {
    /// What was run.
    pub name: String,
    /// How long each trip took, from its first HTTP request to its last response, shortest first.
    pub trips: Vec<Duration>,
    /// How many HTTP requests they made together.
    pub http_requests: usize,
    elapsed: Duration,
    peak_memory: Option<u64>,
}

/// Has `clients` make `count` trips between them. `trip` gets its client's number, and its own.
pub fn run(
    name: &str,
    server: &Running,
    clients: usize,
    count: usize,
    trip: impl Fn(&mut Client, usize, usize) -> Result<()> + Sync,
) -> Result<Figures> {
    let next = AtomicUsize::new(0);
    let work = |client_number| -> Result<_> {
        let (mut client, mut trips) = (Client::connect(&server.url)?, Vec::new());
        loop {
            let (number, start) = (next.fetch_add(1, Ordering::Relaxed), Instant::now());
            if number >= count {
                return Ok((trips, client.requests));
            }
            trip(&mut client, client_number, number)?;
            trips.push(start.elapsed());
        }
    };
    let start = Instant::now();
    let shares: Vec<_> = thread::scope(|scope| {
        let threads: Vec<_> =
            (0..clients).map(|number| scope.spawn(move || work(number))).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().map_err(|_| anyhow!("a client panicked"))?)
            .collect::<Result<_>>()
    })?;
    let elapsed = start.elapsed();

    let http_requests = shares.iter().map(|(_, requests)| requests).sum();
    let mut trips: Vec<_> = shares.into_iter().flat_map(|(trips, _)| trips).collect();
    trips.sort();
    Ok(Figures {
        name: name.into(),
        trips,
        http_requests,
        elapsed,
        peak_memory: server.peak_memory(),
    })
}

impl Figures {
    /// The first lines of the table.
    pub const HEADING: &str = "\
        | Run | Trips a second | HTTP requests a second | Median trip | p99 trip | Peak memory |\n\
        |---|--:|--:|--:|--:|--:|";

    /// By nearest rank, in milliseconds.
    fn percentile(&self, percent: usize) -> f64 {
        let rank = (self.trips.len() * percent).div_ceil(100);
        self.trips[..rank].last().map_or(0.0, |time| time.as_secs_f64() * 1e3)
    }
}

impl fmt::Display for Figures {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let rate = |count| count as f64 / self.elapsed.as_secs_f64();
        write!(
            formatter,
            "| {} | {:.0} | {:.0} | {:.1} ms | {:.1} ms | {} |",
            self.name,
            rate(self.trips.len()),
            rate(self.http_requests),
            self.percentile(50),
            self.percentile(99),
            self.peak_memory
                .map_or("unknown".into(), |bytes| format!("{:.0} MB", bytes as f64 / 1e6)),
        )
    }
}
