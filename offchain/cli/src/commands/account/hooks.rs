//! `stile account hook`.

use alloy_primitives::Address;
use alloy_sol_types::SolCall;
use stile_client::{
    Error,
    account::{Account, call},
    release::two_factor_hook,
};
use stile_interface::{
    IAccountSettings::{cancelHookRemovalCall, scheduleHookRemovalCall},
    ICrypto2FAHook::{applyChange2FACall, cancelChange2FACall, initiateChange2FACall, user2FACall},
};

use super::operating::Operating;
use crate::{
    args::{address, factor},
    failure::Result,
    output::Output,
};

/// The steps of a hook that wait a day. `change` installs and uninstalls hooks
#[derive(clap::Args)]
#[command(after_help = examples!("account hook change-key 0x… --signer owner.json --signer 2fa.json"))]
pub struct Hook {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Start the day after which `change --remove-hook` works
    #[command(after_help = examples!("account hook schedule-removal 2fa -s owner.json -s 2fa.json"))]
    ScheduleRemoval(Removal),
    /// Keep the hook after all
    #[command(after_help = examples!("account hook cancel-removal 2fa -s owner.json -s 2fa.json"))]
    CancelRemoval(Removal),
    /// Start the day after which the 2FA hook can take a new key
    #[command(after_help = examples!("account hook change-key 0x… -s owner.json -s 2fa.json"))]
    ChangeKey {
        /// The new key's address
        #[arg(value_parser = address::parse_nonzero)]
        new_key: Address,
        #[command(flatten)]
        operating: Operating,
    },
    /// Have the 2FA hook take its new key. The old one still approves this
    #[command(after_help = examples!("account hook apply-key -s owner.json -s 2fa.json"))]
    ApplyKey(Operating),
    /// Keep the 2FA hook's key after all
    #[command(after_help = examples!("account hook cancel-key -s owner.json -s 2fa.json"))]
    CancelKey(Operating),
}

#[derive(clap::Args)]
struct Removal {
    /// 2fa, or a hook's address
    #[arg(value_parser = factor::hook_address)]
    hook: Address,

    #[command(flatten)]
    operating: Operating,
}

impl Hook {
    pub async fn run(self, output: Output) -> Result {
        match self.action {
            Action::ScheduleRemoval(Removal { hook, operating }) => {
                let call = scheduleHookRemovalCall { hook };
                operating.set(&operating.open().await?, &call, output).await
            }
            Action::CancelRemoval(Removal { hook, operating }) => {
                let call = cancelHookRemovalCall { hook };
                operating.set(&operating.open().await?, &call, output).await
            }
            Action::ChangeKey { new_key, operating } => {
                let account = operating.open().await?;
                ensure_no_factor(&account, new_key).await?;
                tell(&operating, &account, &initiateChange2FACall { new2FA: new_key }, output).await
            }
            Action::ApplyKey(operating) => {
                let account = operating.open().await?;
                let record = user2FACall { account: account.address() };
                let record = account.chain().call(two_factor_hook(), &record).await?;
                ensure_no_factor(&account, record.pending2FAAddr).await?;
                tell(&operating, &account, &applyChange2FACall {}, output).await
            }
            Action::CancelKey(operating) => {
                tell(&operating, &operating.open().await?, &cancelChange2FACall {}, output).await
            }
        }
    }
}

async fn tell(
    operating: &Operating,
    account: &Account,
    function: &impl SolCall,
    output: Output,
) -> Result {
    operating.execute(account, call::function(two_factor_hook(), function), output).await
}

/// The account cannot see the hook's key, so it would let one key count twice.
async fn ensure_no_factor(account: &Account, key: Address) -> Result {
    match account.policy().await?.members.iter().find(|member| member.key == key.as_slice()) {
        Some(member) => Err(Error::RepeatedKey { id: member.id }.into()),
        None => Ok(()),
    }
}
