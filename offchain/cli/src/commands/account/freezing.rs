//! `stile account freeze` and `unfreeze`.

use alloy_primitives::Bytes;
use stile_client::{SignedCall, account::Role};
use stile_interface::{
    self as abi,
    IAccountRecovery::{freezeCall, unfreezeCall},
};

use super::acting::Acting;
use crate::{args::ChangeArgs, failure::Result, output::Output, request::Part};

/// Lock the account for a week. Any one factor or guardian can, once
#[derive(clap::Args)]
#[command(after_help = examples!("account freeze --signer phone.json"))]
pub struct Freeze {
    #[command(flatten)]
    acting: Acting,
}

impl Freeze {
    pub async fn run(self, output: Output) -> Result {
        let (account, signers) = (self.acting.open().await?, &self.acting.signers);
        let nonce = account.recovery_status().await?.freezeNonce;
        let message = abi::Freeze { nonce, deadline: signers.deadline(&account).await? };
        let roll = signers.roll(&account).await?.only(&Role::ALL.map(Part::of)).any_one();
        let call = SignedCall::Freeze(freezeCall { message, signature: Bytes::new() });
        self.acting.call(&account, call, roll, output).await
    }
}

/// End a freeze, with the full policy. Factors can change in the same step
#[derive(clap::Args)]
#[command(after_help = examples!("account unfreeze --remove 1 --add-second 0x… --rearm -s owner.json -s phone.json"))]
pub struct Unfreeze {
    /// Let the account be frozen again
    #[arg(long)]
    rearm: bool,

    #[command(flatten)]
    edits: ChangeArgs,
    #[command(flatten)]
    acting: Acting,
}

impl Unfreeze {
    pub async fn run(self, output: Output) -> Result {
        let (account, signers) = (self.acting.open().await?, &self.acting.signers);
        let message = abi::Unfreeze {
            change: self.edits.optional(&account).await?,
            rearm: self.rearm,
            nonce: account.recovery_status().await?.freezeNonce,
            deadline: signers.deadline(&account).await?,
        };
        let call =
            SignedCall::Unfreeze(Box::new(unfreezeCall { message, signature: Bytes::new() }));
        self.acting.call(&account, call, signers.roll(&account).await?.full_policy(), output).await
    }
}
