//! What `scripts/gas` runs.

use std::{
    io::{self, Write},
    process::ExitCode,
};

use anyhow::{Result, ensure};
use clap::Parser;
use stile_gas::{Bench, Figure, Scenario, Subject, Term, report, select};

/// Measures the gas of Stile and its peers on one chain, and writes docs/gas.md and its chart.
/// With --json, --only or --profile it writes no file.
#[derive(Parser)]
#[command(name = "scripts/gas", bin_name = "scripts/gas")]
struct Arguments {
    /// Measures on the dev chain at this URL, not on a new devnet
    #[arg(long, value_name = "URL")]
    rpc: Option<String>,
    /// Prints one array of {scenario, subject, cached, gas, bytes}
    #[arg(long)]
    json: bool,
    /// Measures only these subjects and scenarios, `cached` or `uncached`: stile,passkey,create
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    only: Vec<Term>,
    /// Prints where this scenario's gas goes: for Stile, cached, unless --only says otherwise
    #[arg(long, value_name = "SCENARIO", conflicts_with = "json")]
    profile: Option<Scenario>,
}

impl Arguments {
    fn terms(&self) -> Vec<Term> {
        let mut terms = self.only.clone();
        if let Some(scenario) = self.profile {
            terms.push(Term::Scenario(scenario));
            if !terms.iter().any(|term| matches!(term, Term::Subject(_))) {
                terms.push(Term::Subject(Subject::Stile));
            }
            if !terms.iter().any(|term| matches!(term, Term::Cached(_))) {
                terms.push(Term::Cached(true));
            }
        }
        terms
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    match run(Arguments::parse()).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

async fn run(arguments: Arguments) -> Result<()> {
    let terms = arguments.terms();
    let cases = select(&terms);
    ensure!(!cases.is_empty(), "none of these subjects is measured in these scenarios");
    let bench = match &arguments.rpc {
        Some(url) => Bench::on_node(url).await?,
        None => Bench::on_devnet().await?,
    };
    let measured = bench.measure(&cases, arguments.profile.is_some()).await?;
    let figures: Vec<_> = measured.iter().map(|it| it.figure).collect();

    let mut out = io::stdout().lock();
    if arguments.json {
        return Ok(writeln!(out, "{}", serde_json::to_string(&figures)?)?);
    }
    for measurement in &measured {
        let Figure { case, gas, bytes } = measurement.figure;
        writeln!(out, "{case:<36} {gas:>7} gas {bytes:>5} bytes")?;
        if let Some(profile) = &measurement.profile {
            writeln!(out, "{profile}")?;
        }
    }
    if terms.is_empty() {
        let chain = if arguments.rpc.is_some() { "a dev node" } else { "[the devnet](devnet.md)" };
        report::write(&figures, chain)?;
        writeln!(out, "Wrote {} and {}", report::PAGE, report::CHART)?;
    }
    Ok(())
}
