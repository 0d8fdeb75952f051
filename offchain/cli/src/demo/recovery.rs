//! Recovery with the factor that is left: first by a thief, then by the owner.

use stile_client::account::{Account, Approver, EcdsaKey, Role, SoftwarePasskey, config};
use stile_core::time::DAY;
use stile_interface::{
    ApprovalErrors::AccountFrozen, Change, Config, Factor, PolicyErrors::NotReady, RecoveryDelays,
    Removal,
};

use super::stage::{Stage, confirm, milli, surprise};
use crate::failure::Result;

const DELAY_DAYS: u64 = 2;

pub async fn play(stage: &mut Stage<'_>) -> Result {
    stage.story.begin("recovery: either factor can replace the other, unless that one objects")?;
    let passkey = SoftwarePasskey::random();
    let [stolen, lost, last] = [(); 3].map(|()| EcdsaKey::random());
    let delay = (DELAY_DAYS * DAY) as u32;
    let settings = Config {
        secondFactors: vec![stolen.factor()],
        recovery: RecoveryDelays { byFirst: delay, bySecond: delay, byGuardians: 0 },
        ..config([passkey.factor()])
    };
    let account = &stage.open(settings).await?;
    stage.pay("with a passkey and a second key", account, milli(100), &[&passkey, &stolen]).await?;

    stage.story.tell("theft", "of the second key")?;
    stop_thief(stage, account, &passkey, &stolen, &lost).await?;

    stage.story.tell("loss", "of the new second key")?;
    let change =
        Change { addSecond: vec![last.factor()], ..removal(account, &lost.factor()).await? };
    let deadline = stage.in_days(1).await?;
    let proposal =
        account.sign_proposal(Role::First, change, deadline, &[&passkey], &[&last]).await?;
    stage.submit("the passkey alone proposed another", proposal).await?;
    let pending =
        account.pending_recovery().await?.ok_or_else(|| surprise("nothing is pending"))?;
    let attempt = account.finish_recovery(stage.sender, pending.proposal.clone()).await;
    stage.refused::<NotReady>("finishing at once", attempt)?;

    if !stage.wait(DELAY_DAYS).await? {
        return Ok(());
    }
    let receipt = account.finish_recovery(stage.sender, pending.proposal).await?;
    stage.story.tell("done", format_args!("a stranger finished it ({} gas)", receipt.gas_used))?;
    stage.pay("with the passkey and that key", account, milli(100), &[&passkey, &last]).await
}

async fn stop_thief(
    stage: &mut Stage<'_>,
    account: &Account,
    passkey: &SoftwarePasskey,
    stolen: &EcdsaKey,
    successor: &EcdsaKey,
) -> Result {
    let (thief, deadline) = (EcdsaKey::random(), stage.in_days(1).await?);
    let both: [&dyn Approver; 2] = [passkey, stolen];
    let takeover =
        Change { addFirst: vec![thief.factor()], ..removal(account, &passkey.factor()).await? };
    let proposal =
        account.sign_proposal(Role::Second, takeover, deadline, &[stolen], &[&thief]).await?;
    stage.submit("the thief proposed to replace the passkey", proposal).await?;

    let pending =
        account.pending_recovery().await?.ok_or_else(|| surprise("nothing is pending"))?;
    let veto = account.sign_veto(pending.hash, deadline, &[passkey]).await?;
    stage.submit("the owner saw it, and vetoed with the passkey", veto).await?;
    confirm(account.pending_recovery().await?.is_none(), "the veto ended the proposal")?;

    let freeze = account.sign_freeze(deadline, passkey).await?;
    stage.submit("the passkey froze the account", freeze).await?;
    let attempt = stage.try_pay(account, milli(100), &both).await;
    stage.refused::<AccountFrozen>("a payment, even with both factors", attempt)?;

    let change =
        Change { addSecond: vec![successor.factor()], ..removal(account, &stolen.factor()).await? };
    let unfreeze = account.sign_unfreeze(change, true, deadline, &both).await?;
    stage
        .submit("the owner thawed it, and replaced the stolen key in the same step", unfreeze)
        .await?;
    let seat = stolen.credential().seat_in(&account.policy().await?);
    confirm(seat.is_none(), "the stolen key is gone")
}

/// The change that removes `factor`.
async fn removal(account: &Account, factor: &Factor) -> Result<Change> {
    let policy = account.policy().await?;
    let member = policy.members.iter().find(|member| member.factor() == *factor);
    let id = member.ok_or_else(|| surprise("a factor is missing"))?.id;
    Ok(Change { remove: vec![Removal { id, key: factor.key.clone() }], ..Change::default() })
}
