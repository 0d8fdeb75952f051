//! `stile deploy`.

use alloy_primitives::{Address, U256};
use stile_client::{
    Chain, Deployment,
    amount::{self, Ether},
    operator::{DEFAULT_STAKE, Operator},
    release::Release,
};
use stile_entry_points::DEV_ADDRESS;

use crate::{
    args::{KeyArgs, NodeArgs, address},
    failure::{Exit, Result},
    output::{Output, note},
    plan::Plan,
    spending::SpendingArgs,
};

const EXAMPLES: &str = "\
Examples:
  stile deploy --rpc http://127.0.0.1:8547 --json
  stile deploy --chain arbitrum-sepolia --keystore ops.json --dry-run
  stile deploy --chain arbitrum-one --keystore ops.json --stake '0.5 ether'";

/// Deploy, activate and stake whatever of Stile a chain still lacks
///
/// The same release and the same admin give the same addresses on every chain. It is safe to run again: it resumes
/// where it stopped, and does nothing once all is there.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Who may stake the factory and withdraw the stake. It enters the factory's address [default: the key's address]
    #[arg(long, env = "STILE_ADMIN", value_name = "ADDRESS", value_parser = address::parse_nonzero)]
    admin: Option<Address>,

    /// The factory's stake on each EntryPoint; 0 leaves it alone
    #[arg(long, value_name = "AMOUNT", value_parser = amount::parse)]
    #[arg(default_value = Ether(DEFAULT_STAKE).to_string())]
    stake: U256,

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
        if self.spending.dry_run {
            // Without a key, the plan is the one that the admin would carry out.
            let sender = match self.admin {
                Some(admin) if !self.key.is_given() && !chain.is_dev() => admin,
                _ => self.key.signer(&chain)?.address(),
            };
            return plan(self.operator(&chain, sender)?).await?.print(output);
        }

        let signer = self.key.signer(&chain)?;
        let operator = self.operator(&chain, signer.address())?;
        plan(operator).await?.carry_out(&signer, self.spending.yes).await?;
        let deployment = operator.verify().await?;
        note("Every program is the released code, and active.");
        if operator.release.admin != operator.sender {
            note("Only the admin can stake the factory, so its stake was left alone.");
        }
        output.result(&deployment, text(&deployment))
    }

    fn operator<'a>(&self, chain: &'a Chain, sender: Address) -> Result<Operator<'a>> {
        let admin = self.admin.unwrap_or(sender);
        if admin == DEV_ADDRESS && !chain.is_dev() {
            return Err(Exit::Usage.because("that admin is the dev key, which is public knowledge"));
        }
        Ok(Operator { chain, release: Release { admin }, sender, stake: self.stake })
    }
}

async fn plan(operator: Operator<'_>) -> Result<Plan<'_>> {
    Plan::price(operator, operator.plan_deployment().await?).await
}

fn text(deployment: &Deployment) -> String {
    let rows = [
        ("entryPoint", Some(deployment.entry_point)),
        ("factory", Some(deployment.factory)),
        ("account", Some(deployment.account)),
        ("passkeyValidator", Some(deployment.passkey_validator)),
        ("p256Verifier", Some(deployment.p256_verifier)),
        ("crypto2faHook", Some(deployment.crypto2fa_hook)),
        ("authProvider", deployment.auth_provider),
    ];
    let line = |(name, address): (&str, Option<Address>)| Some(format!("{name:<17} {}", address?));
    Vec::from_iter(rows.into_iter().filter_map(line)).join("\n")
}
