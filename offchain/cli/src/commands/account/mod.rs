//! `stile account`.

mod acting;
mod asking;
mod create;
mod delivery;
mod freezing;
mod hooks;
mod messages;
mod operating;
mod pay;
mod recovery;
mod requests;
mod sessions;
mod settings;
mod show;
mod status;
mod watch;

pub use self::{
    delivery::{ANYONE, ensure_same_chain},
    operating::Operating,
};
use crate::{failure::Result, output::Output};

/// Create, use and guard an account
#[derive(clap::Args)]
#[command(after_help = examples!(
    "account create --first 0x… --second 0x…",
    "account show --account 0x…",
    "account send 0x… '0.1 ether' --account 0x… --signer owner.json --signer phone.json"
))]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    Create(create::Create),
    Show(show::Show),
    Send(pay::Send),
    Call(pay::CallArgs),
    SignMessage(messages::Sign),
    VerifyMessage(messages::Verify),
    Change(settings::Change),
    Metadata(settings::Metadata),
    Hook(hooks::Hook),
    Session(sessions::Sessions),
    Freeze(freezing::Freeze),
    Unfreeze(freezing::Unfreeze),
    Recovery(recovery::Recovery),
    Inspect(requests::Inspect),
    Sign(requests::Sign),
    Join(requests::Join),
    Submit(requests::Submit),
    Watch(watch::Watch),
}

impl Args {
    pub async fn run(self, output: Output) -> Result {
        match self.action {
            Action::Create(args) => args.run(output).await,
            Action::Show(args) => args.run(output).await,
            Action::Send(args) => args.run(output).await,
            Action::Call(args) => args.run(output).await,
            Action::SignMessage(args) => args.run(output).await,
            Action::VerifyMessage(args) => args.run(output).await,
            Action::Change(args) => args.run(output).await,
            Action::Metadata(args) => args.run(output).await,
            Action::Hook(args) => args.run(output).await,
            Action::Session(args) => args.run(output).await,
            Action::Freeze(args) => args.run(output).await,
            Action::Unfreeze(args) => args.run(output).await,
            Action::Recovery(args) => args.run(output).await,
            Action::Inspect(args) => args.run(output),
            Action::Sign(args) => args.run(output),
            Action::Join(args) => args.run(output),
            Action::Submit(args) => args.run(output).await,
            Action::Watch(args) => args.run(output).await,
        }
    }
}
