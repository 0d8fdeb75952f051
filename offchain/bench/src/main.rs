//! What `scripts/bench` runs.

use anyhow::Result;
use clap::Parser;
use stile_bench::{Figures, Plan};

fn main() -> Result<()> {
    let plan = Plan::parse();
    println!("{}", Figures::HEADING);
    plan.run(|figures| println!("{figures}"))
}
