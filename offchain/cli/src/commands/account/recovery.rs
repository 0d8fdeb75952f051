//! `stile account recovery`.

use alloy_primitives::{Address, Bytes};
use stile_client::{
    SignedCall, Transaction,
    account::{Account, PendingRecovery, Role, added_by},
    release::two_factor_hook,
};
use stile_core::approval::Message;
use stile_interface::{
    self as abi, Change,
    IAccountRecovery::{
        finishRecoveryCall, proposeRecoveryCall, rearmFreezeCall, setRecoveryDelaysCall,
        vetoRecoveryCall,
    },
    Proposal,
};

use super::{acting::Acting, delivery::print_receipt, operating::Operating};
use crate::{
    args::{AccountArgs, ChangeArgs, KeyArgs, KeySource, value},
    failure::{Exit, Failure, Result},
    output::Output,
    request::{self, Part, Roll},
    spending::{Errand, SpendingArgs},
    words::policy,
};

/// Replace lost factors with those that are left, or through guardians
#[derive(clap::Args)]
#[command(after_help = examples!("account recovery set --by-first 2days --signer owner.json --signer phone.json"))]
pub struct Recovery {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Turn ways of recovery on or off. Whoever turns one on must watch the account
    #[command(after_help = examples!("account recovery set --by-first 2days --by-guardians off -s owner.json"))]
    Set(Set),
    /// Begin a recovery
    #[command(after_help = examples!(
        "account recovery propose --by first --remove 1 --add-second 0x… --signer owner.json --new-key new.json"
    ))]
    Propose(Propose),
    /// Cancel the pending recovery: with any one key of the role that it changes, or against guardians with the
    /// full policy
    #[command(after_help = examples!("account recovery veto --signer phone.json"))]
    Veto(Acting),
    /// Apply the pending recovery, once its delay is over. Anyone can
    #[command(after_help = examples!("account recovery finish --account 0x…"))]
    Finish(Finish),
    /// Let the account be frozen again
    #[command(after_help = examples!("account recovery rearm-freeze -s owner.json -s phone.json"))]
    RearmFreeze(Operating),
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("ways").required(true).multiple(true))]
struct Set {
    /// The delay after which the first factors can replace the second factors and hooks, or off
    #[arg(long, group = "ways", value_name = "DELAY", value_parser = delay)]
    by_first: Option<u32>,

    /// The delay after which the second factors and hooks can replace the first factors, or off
    #[arg(long, group = "ways", value_name = "DELAY", value_parser = delay)]
    by_second: Option<u32>,

    /// The delay after which the guardians can replace any factor, or off
    #[arg(long, group = "ways", value_name = "DELAY", value_parser = delay)]
    by_guardians: Option<u32>,

    #[command(flatten)]
    operating: Operating,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Proposers {
    First,
    Second,
    Guardians,
}

#[derive(clap::Args)]
struct Propose {
    /// Who proposes it
    #[arg(long, value_name = "ROLE")]
    by: Proposers,

    /// The key of each factor or hook that it adds, which must sign too. For a provider, its validator's
    #[arg(long, value_name = "KEY")]
    new_key: Vec<KeySource>,

    #[command(flatten)]
    edits: ChangeArgs,
    #[command(flatten)]
    acting: Acting,
}

#[derive(clap::Args)]
struct Finish {
    #[command(flatten)]
    account: AccountArgs,
    #[command(flatten)]
    key: KeyArgs,
    #[command(flatten)]
    spending: SpendingArgs,
}

impl Recovery {
    pub async fn run(self, output: Output) -> Result {
        match self.action {
            Action::Set(set) => set.run(output).await,
            Action::Propose(propose) => propose.run(output).await,
            Action::Veto(acting) => veto(&acting, output).await,
            Action::Finish(finish) => finish.run(output).await,
            Action::RearmFreeze(operating) => {
                operating.set(&operating.open().await?, &rearmFreezeCall {}, output).await
            }
        }
    }
}

impl Set {
    async fn run(self, output: Output) -> Result {
        let account = self.operating.open().await?;
        let present = account.recovery_status().await?.delays;
        let delays = abi::RecoveryDelays {
            byFirst: self.by_first.unwrap_or(present.byFirst),
            bySecond: self.by_second.unwrap_or(present.bySecond),
            byGuardians: self.by_guardians.unwrap_or(present.byGuardians),
        };
        self.operating.set(&account, &setRecoveryDelaysCall { delays }, output).await
    }
}

impl Propose {
    async fn run(self, output: Output) -> Result {
        let (account, signers) = (self.acting.open().await?, &self.acting.signers);
        let (role, parts): (_, &[_]) = match self.by {
            Proposers::First => (Role::First, &[Part::First]),
            Proposers::Second => (Role::Second, &[Part::Second, Part::Hook]),
            Proposers::Guardians => (Role::Guardian, &[Part::Guardian]),
        };
        let proposal = Proposal {
            role: role as u8,
            change: self.edits.required(&account).await?,
            nonce: role.pick(account.recovery_status().await?.nonces),
            deadline: signers.deadline(&account).await?,
        };
        let cosignatures = self.cosign(&account, &proposal)?;
        let call = proposeRecoveryCall { proposal, signature: Bytes::new(), cosignatures };
        let roll = signers.roll(&account).await?.only(parts);
        self.acting.call(&account, SignedCall::Propose(Box::new(call)), roll, output).await
    }

    /// Cosignatures only show that the new keys are held. They authorise nothing.
    fn cosign(&self, account: &Account, proposal: &Proposal) -> Result<Bytes> {
        let (domain, password) = (account.domain(), &self.acting.key.password);
        let keys = self.new_key.iter().map(|source| password.open_for(domain.chain_id, source));
        let keys = keys.collect::<Result<Vec<_>>>()?;
        let mut roll = newcomers(&proposal.change)?.vouched_by_spare(&keys);
        roll.check_keys(&keys, true)
            .map_err(|failure| failure.trying_to("have every new key sign (--new-key)"))?;
        let message = Message::typed(domain.digest(proposal));
        roll.sign(&keys, &domain, &message, proposal.deadline)?;
        request::join(&roll, &message)
    }
}

/// All that `change` adds, counted from 0.
fn newcomers(change: &Change) -> Result<Roll> {
    let two_factor = change.addHooks.iter().find(|it| it.hook == two_factor_hook());
    let hook_key = two_factor.and_then(|it| it.initData.first_chunk().map(Address::from));
    Ok(Roll::of(&added_by(change)?, hook_key, &[]).everyone())
}

async fn veto(acting: &Acting, output: Output) -> Result {
    let account = acting.open().await?;
    // Not from the logs: a node that has dropped them must not stand in the way of a veto.
    let status = account.recovery_status().await?;
    if status.proposal.is_zero() {
        return Err(nothing_pending());
    }
    let roll = acting.signers.roll(&account).await?;
    let (alone, full) = match Role::new(status.proposedBy) {
        Some(Role::First) => (roll.clone().only(&[Part::Second, Part::Hook]), roll.full_policy()),
        Some(Role::Second) => (roll.clone().only(&[Part::First]), roll.full_policy()),
        _ => (Roll::default(), roll.full_policy()),
    };
    let roll = if alone.is_empty() { full } else { alone.any_one() };
    let veto =
        abi::Veto { proposal: status.proposal, deadline: acting.signers.deadline(&account).await? };
    let call = SignedCall::Veto(vetoRecoveryCall { veto, signature: Bytes::new() });
    acting.call(&account, call, roll, output).await
}

impl Finish {
    async fn run(self, output: Output) -> Result {
        let account = self.account.open().await?;
        let PendingRecovery { proposal, .. } =
            account.pending_recovery().await?.ok_or_else(nothing_pending)?;
        let what = format!("finish {}", policy::proposal(&proposal));
        let errand = Errand::new(
            what,
            Transaction::call(account.address(), &finishRecoveryCall { proposal }),
        );
        let chain = account.chain();
        match self.spending.run(chain, &self.key.signer(chain)?, vec![errand]).await?.pop() {
            Some(receipt) => print_receipt(account.address(), &receipt, output),
            None => output.result(&serde_json::json!({ "ready": true }), "It can be finished."),
        }
    }
}

fn nothing_pending() -> Failure {
    Exit::Failed.because("no recovery is pending")
}

fn delay(text: &str) -> Result<u32, &'static str> {
    if text == "off" { Ok(0) } else { value::duration(text) }
}
