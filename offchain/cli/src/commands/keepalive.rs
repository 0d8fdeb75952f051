//! `stile keepalive`.

use serde_json::json;
use stile_client::{
    health::{DAY, Status},
    operator::Operator,
    release::Program,
};

use crate::{
    args::{AdminArgs, KeyArgs, NodeArgs},
    failure::{Exit, Result},
    output::Output,
    plan::Plan,
    spending::SpendingArgs,
};

const EXAMPLES: &str = "\
Examples:
  stile keepalive
  stile keepalive --chain arbitrum-one --admin 0x… --dry-run
  stile keepalive --chain arbitrum-one --admin 0x… --keystore cron.json --password-file cron.txt --yes";

/// Reactivate the programs that have stopped, and renew those that will expire soon
///
/// Any funded key will do: it need not be the admin's.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Renew a program that has fewer days left than this, if the chain finds it old enough
    #[arg(long, default_value_t = 90, value_name = "DAYS")]
    min_days: u16,

    #[command(flatten)]
    admin: AdminArgs,

    #[command(flatten)]
    node: NodeArgs,

    #[command(flatten)]
    key: KeyArgs,

    #[command(flatten)]
    spending: SpendingArgs,
}

impl Args {
    pub async fn run(self, output: Output) -> Result {
        let chain = self.node.connect().await?;
        let release = self.admin.release(&chain)?;
        let signer = (!self.spending.dry_run).then(|| self.key.signer(&chain)).transpose()?;
        // Anyone pays the same, so a dry run needs no key.
        let sender = signer.as_ref().map_or(release.admin, |signer| signer.address());
        let operator = Operator { release, ..Operator::new(&chain, sender) };

        let steps = operator.plan_keepalive(u64::from(self.min_days) * DAY).await?;
        let plan = Plan::price(operator, steps).await?;
        let Some(signer) = signer else { return plan.print(output) };
        let sent = plan.carry_out(&signer, self.spending.yes).await?;

        let mut days_left = u64::MAX;
        for &program in Program::ALL {
            let status = Status::read(&chain, &release, program).await?;
            let stopped = || Exit::Failed.because(format!("{program} is {status}: run this again"));
            days_left = days_left.min(status.seconds_left().ok_or_else(stopped)? / DAY);
        }
        let sent =
            sent.iter().map(|(step, hash)| json!({ "step": step.to_string(), "hash": hash }));
        output.result(
            &json!({ "transactions": Vec::from_iter(sent), "daysLeft": days_left }),
            format_args!("Every program is active for at least {days_left} more days."),
        )
    }
}
