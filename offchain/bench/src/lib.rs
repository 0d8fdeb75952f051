//! Measures the code service and the relay on loopback.
//!
//! The load is threads on blocking sockets, which cost little even unoptimised, since it shares the machine.

mod client;
mod codes;
mod load;
mod process;
mod relay;

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::RangedU64ValueParser;

pub use self::load::Figures;
use self::process::Stile;

/// Measures each service on SQLite, in a temporary folder, and prints a table for docs/services.md.
#[derive(clap::Parser)]
#[command(name = "scripts/bench", bin_name = "scripts/bench")]
pub struct Plan {
    /// The command to measure, such as target/release/stile
    stile: PathBuf,
    /// How many clients, each with one connection and one request at a time
    #[arg(long, default_value_t = 32, value_parser = RangedU64ValueParser::<usize>::new().range(1..=200))]
    clients: usize,
    /// How many requests the relay holds before the first run. Before the second it holds ten times that
    #[arg(long, default_value_t = 20_000)]
    stored: usize,
    /// How many requests each run relays
    #[arg(long, default_value_t = 20_000)]
    relayed: usize,
    /// How many approvals the code service signs
    #[arg(long, default_value_t = 4_000)]
    approvals: usize,
}

impl Plan {
    /// Reports each run as it ends. Any response but the right one is an error.
    pub fn run(&self, mut report: impl FnMut(Figures)) -> Result<()> {
        let stile = Stile::new(&self.stile)?;
        relay::measure(&stile, self, &mut report)?;
        report(codes::measure(&stile, self)?);
        Ok(())
    }
}
