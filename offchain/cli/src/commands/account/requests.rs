//! `stile account inspect`, `sign`, `join` and `submit`: the files that `--write` makes.

use std::path::PathBuf;

use super::delivery::{BundlerArgs, deliver, ensure_same_chain};
use crate::{
    args::{KeyArgs, KeySource, NodeArgs, PasswordArgs},
    failure::Result,
    files,
    output::Output,
    request::{Action, Request},
    spending::{self, SpendingArgs},
    words,
};

/// Say what a file from --write does, and who has yet to sign. Needs no node
#[derive(clap::Args)]
#[command(after_help = examples!("account inspect payment.json"))]
pub struct Inspect {
    /// The file
    file: PathBuf,
}

impl Inspect {
    pub fn run(self, output: Output) -> Result {
        Request::read(&self.file)?.print(output)
    }
}

/// Show a file from --write, ask, and add signatures to it. Needs no node
#[derive(clap::Args)]
#[command(after_help = examples!("account sign payment.json --signer bob.json"))]
pub struct Sign {
    /// The file, which is replaced
    file: PathBuf,

    /// A key that approves: a keystore, or env:NAME for one in a variable
    #[arg(long = "signer", short = 's', value_name = "KEY", required = true)]
    signers: Vec<KeySource>,

    /// Sign without asking. For a dev chain it never asks
    #[arg(long, short)]
    yes: bool,

    #[command(flatten)]
    password: PasswordArgs,
}

impl Sign {
    pub fn run(self, output: Output) -> Result {
        let mut request = Request::read(&self.file)?;
        let chain_id = request.domain.chain_id;
        let keys = self.signers.iter().map(|source| self.password.open_for(chain_id, source));
        let keys = keys.collect::<Result<Vec<_>>>()?;
        request.roll.check_keys(&keys, false)?;

        let seats = words::list("You sign as:", &request.roll.seats_of(&keys));
        spending::ask(self.yes, chain_id, &format!("{}\n{seats}", request.describe()))?;
        request.sign(&keys)?;
        files::replace(&self.file, &request.to_json()?)?;
        request.print(output)
    }
}

/// Gather the signatures in copies of a file into the first. Needs no node
#[derive(clap::Args)]
#[command(after_help = examples!("account join payment.json from-bob.json from-carol.json"))]
pub struct Join {
    /// The copy that is replaced
    file: PathBuf,

    /// The other copies
    #[arg(required = true)]
    copies: Vec<PathBuf>,
}

impl Join {
    pub fn run(self, output: Output) -> Result {
        let request = Request::read_joined(&self.file, &self.copies)?;
        files::replace(&self.file, &request.to_json()?)?;
        request.print(output)
    }
}

/// Send a file that has its signatures
#[derive(clap::Args)]
#[command(after_help = examples!("account submit payment.json", "account submit from-bob.json from-carol.json"))]
pub struct Submit {
    /// The file
    file: PathBuf,

    /// Copies of it with more signatures
    copies: Vec<PathBuf>,

    #[command(flatten)]
    bundler: BundlerArgs,
    #[command(flatten)]
    node: NodeArgs,
    #[command(flatten)]
    key: KeyArgs,
    #[command(flatten)]
    spending: SpendingArgs,
}

impl Submit {
    pub async fn run(self, output: Output) -> Result {
        let request = Request::read_joined(&self.file, &self.copies)?;
        let signature = request.signature()?;
        let chain = self.node.connect().await?;
        ensure_same_chain(&request, &chain)?;
        let bundler = match &request.action {
            Action::Operation(operation) => {
                self.bundler.connect(&chain, operation.entry_point).await?
            }
            Action::Call(_) => None,
        };
        if self.spending.dry_run {
            return request.print(output);
        }
        self.spending.confirm(chain.id(), &request.describe())?;
        deliver(&chain, &request, signature, bundler, || self.key.signer(&chain), output).await
    }
}
