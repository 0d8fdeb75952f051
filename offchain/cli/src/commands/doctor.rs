//! `stile doctor`.

use std::fmt;

use alloy_primitives::{Address, U256};
use serde_json::{Value, json};
use stile_client::{
    Chain,
    amount::{self, Ether},
    health::{self, DAY, Stake, Status},
    network::ChainName,
    release::{Program, Release},
};
use stile_entry_points::Version;

use crate::{
    args::{AdminArgs, NodeArgs},
    failure::{Exit, Result},
    output::Output,
};

const EXAMPLES: &str = "\
Examples:
  stile doctor
  stile doctor --chain arbitrum-one --admin 0x… --min-days 45 --json";

/// Check the programs, the factory's stake and the P-256 precompile; exit with 3 when action is needed
///
/// It needs no key and sends nothing. An uncached program or a missing precompile only costs gas, so neither needs
/// action.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A program with fewer days left than this needs action
    #[arg(long, default_value_t = 30, value_name = "DAYS")]
    min_days: u16,

    /// A smaller stake than this needs action; 0 turns this check off
    #[arg(long, default_value = "1 wei", value_name = "AMOUNT", value_parser = amount::parse)]
    min_stake: U256,

    #[command(flatten)]
    admin: AdminArgs,

    #[command(flatten)]
    node: NodeArgs,
}

impl Args {
    pub async fn run(self, output: Output) -> Result {
        let chain = self.node.connect().await?;
        let report = Report::read(&chain, &self.admin.release(&chain)?).await?;
        let actions = self.actions(&report);
        output.result(&report.json(&actions), &report)?;
        match actions.is_empty() {
            true => Ok(()),
            false => Err(Exit::ActionNeeded.because(actions.join("; "))),
        }
    }

    fn actions(&self, report: &Report) -> Vec<String> {
        let (mut to_deploy, mut to_keep_alive, mut foreign) = (vec![], vec![], vec![]);
        for ProgramRow { program, status, .. } in &report.programs {
            match *status {
                Status::Active { seconds_left } if seconds_left / DAY >= self.min_days.into() => {}
                Status::Missing => to_deploy.push(program.to_string()),
                Status::WrongCode => foreign.push(program.to_string()),
                _ => to_keep_alive.push(program.to_string()),
            }
        }
        let mut to_stake = vec![];
        for (version, stake) in &report.stakes {
            match stake {
                None => to_deploy.push(format!("EntryPoint {version}")),
                Some(stake) if self.min_stake.is_zero() || stake.meets(self.min_stake) => {}
                Some(_) => to_stake.push(format!("EntryPoint {version}")),
            }
        }
        [
            ("do not use this chain: it has other code in place of", foreign),
            ("run `stile deploy` for", to_deploy),
            ("run `stile keepalive` for", to_keep_alive),
            ("run `stile deploy` with the admin's key to stake the factory on", to_stake),
        ]
        .into_iter()
        .filter(|(_, subjects)| !subjects.is_empty())
        .map(|(action, subjects)| format!("{action} {}", subjects.join(", ")))
        .collect()
    }
}

struct Report {
    chain_id: u64,
    programs: Vec<ProgramRow>,
    stakes: Vec<(Version, Option<Stake>)>,
    p256_precompile: bool,
}

struct ProgramRow {
    program: Program,
    address: Address,
    status: Status,
    cached: bool,
}

impl Report {
    async fn read(chain: &Chain, release: &Release) -> Result<Self> {
        let mut programs = Vec::new();
        for &program in Program::ALL {
            programs.push(ProgramRow {
                program,
                address: release.address(program),
                status: Status::read(chain, release, program).await?,
                cached: health::is_cached(chain, program).await?,
            });
        }
        let factory = release.address(Program::AccountFactory);
        let mut stakes = Vec::new();
        for version in Version::ALL {
            stakes.push((version, Stake::read(chain, version, factory).await?));
        }
        let p256_precompile = health::has_p256_precompile(chain).await?;
        Ok(Self { chain_id: chain.id(), programs, stakes, p256_precompile })
    }

    fn json(&self, actions: &[String]) -> Value {
        let programs =
            self.programs.iter().map(|ProgramRow { program, address, status, cached }| {
                json!({
                    "name": program.name(),
                    "address": address,
                    "status": status_name(*status),
                    "daysLeft": status.seconds_left().map(|seconds| seconds / DAY),
                    "cached": cached,
                })
            });
        let stakes = self.stakes.iter().map(|(version, stake)| {
            let Stake { amount, unstake_delay, locked } = stake.unwrap_or_default();
            json!({
                "version": version.to_string(),
                "address": version.address(),
                "deployed": stake.is_some(),
                "stakeWei": amount.to_string(),
                "unstakeDelay": unstake_delay,
                "locked": locked,
            })
        });
        json!({
            "chainId": self.chain_id,
            "programs": Vec::from_iter(programs),
            "entryPoints": Vec::from_iter(stakes),
            "p256Precompile": self.p256_precompile,
            "actions": actions,
        })
    }
}

fn status_name(status: Status) -> &'static str {
    match status {
        Status::Missing => "missing",
        Status::WrongCode => "wrongCode",
        Status::NotActivated => "notActivated",
        Status::Expired => "expired",
        Status::NeedsUpgrade => "needsUpgrade",
        Status::Active { .. } => "active",
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Stile on {}", ChainName(self.chain_id))?;
        for ProgramRow { program, address, status, cached } in &self.programs {
            write!(f, "{program:<18} {address}  {status}")?;
            if let Some(seconds) = status.seconds_left() {
                let cache = if *cached { "cached" } else { "not cached" };
                write!(f, ", {} days left, {cache}", seconds / DAY)?;
            }
            writeln!(f)?;
        }
        for (version, stake) in &self.stakes {
            write!(f, "{:<18} {}  ", format!("EntryPoint {version}"), version.address())?;
            match stake {
                None => writeln!(f, "not deployed"),
                Some(stake) if stake.amount.is_zero() => writeln!(f, "the factory has no stake"),
                Some(Stake { amount, locked, unstake_delay }) => {
                    let lock = if *locked { "locked" } else { "unlocked" };
                    let amount = Ether(*amount);
                    writeln!(
                        f,
                        "the factory stakes {amount}, {lock}, with a delay of {unstake_delay} s"
                    )
                }
            }?;
        }
        f.write_str(match self.p256_precompile {
            true => "The P-256 precompile is there.",
            false => "There is no P-256 precompile: passkeys work, for far more gas.",
        })
    }
}
