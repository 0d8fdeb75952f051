//! A passkey and the 2FA hook.

use alloy_sol_types::Revert;
use stile_client::account::{EcdsaKey, HookKey, SoftwarePasskey, call, config};
use stile_interface::{
    ApprovalErrors::{HookRefused, MissingHookSignature},
    Config,
    ICrypto2FAHook::{applyChange2FACall, initiateChange2FACall},
    ProofErrors::InvalidOrigin,
};

use super::stage::{Stage, confirm, milli};
use crate::failure::Result;

const PHISHING_ORIGIN: &str = "https://wa11et.example";

pub async fn play(stage: &mut Stage<'_>) -> Result {
    stage.story.begin("passkey: it takes a passkey and a 2FA key to move funds")?;
    let hook = stage.deployment.crypto2fa_hook;
    let passkey = SoftwarePasskey::random();
    let old_key = HookKey { hook, key: EcdsaKey::random() };
    let new_key = HookKey { hook, key: EcdsaKey::random() };
    stage.story.tell("passkey", format_args!("in software, for {}", SoftwarePasskey::ORIGIN))?;
    stage.story.tell("2FA key", old_key.key.address())?;
    let settings = Config { hooks: vec![old_key.installation()], ..config([passkey.factor()]) };
    let account = &stage.open(settings).await?;

    let first = "in the first operation, which deployed the account";
    stage.pay(first, account, milli(100), &[&passkey, &old_key]).await?;
    confirm(account.is_deployed().await?, "the first operation deployed the account")?;
    stage.pay("with both factors", account, milli(100), &[&passkey, &old_key]).await?;

    let attempt = stage.try_pay(account, milli(100), &[&passkey]).await;
    stage.refused::<MissingHookSignature>("the passkey alone", attempt)?;
    let phished = passkey.clone().used_at(PHISHING_ORIGIN);
    let attempt = stage.try_pay(account, milli(100), &[&phished, &old_key]).await;
    let what = format!("both factors, phished at {PHISHING_ORIGIN}");
    stage.refused::<InvalidOrigin>(&what, attempt)?;

    let initiate = call::function(hook, &initiateChange2FACall { new2FA: new_key.key.address() });
    stage.execute("asked for a new 2FA key", account, initiate, &[&passkey, &old_key]).await?;
    let apply = [call::function(hook, &applyChange2FACall {})];
    let attempt = account.execute(stage.sender, &apply, &[&passkey, &old_key]).await;
    let Revert { reason } = stage.refused("the change, at once", attempt)?;
    confirm(reason == "Time lock not expired", "the time lock is what refused")?;

    if !stage.wait(1).await? {
        return Ok(());
    }
    let [apply] = apply;
    stage.execute("changed the 2FA key", account, apply, &[&passkey, &old_key]).await?;
    confirm(account.hook_key().await? == Some(new_key.key.address()), "the hook has the new key")?;
    stage.story.tell("2FA key", new_key.key.address())?;
    let attempt = stage.try_pay(account, milli(100), &[&passkey, &old_key]).await;
    stage.refused::<HookRefused>("the old key", attempt)?;
    stage.pay("with the passkey and the new key", account, milli(100), &[&passkey, &new_key]).await
}
