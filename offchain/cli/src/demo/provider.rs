//! An auth provider as the second factor.

use alloy_primitives::{Address, U256};
use stile_client::{
    Signer, Transaction,
    account::{Account, EcdsaKey, Execution, SoftwarePasskey, ValidatorKey, config, provider},
    amount::Ether,
};
use stile_interface::{
    ApprovalErrors::InvalidSigner,
    CachedValidator, Config,
    IAccountProviders::isCachedValidatorCall,
    IProviderRegistry::{addValidatorCall, removeValidatorCall},
    ProviderConfig,
};

use super::stage::{Stage, confirm, milli, worth};
use crate::failure::Result;

const EMAIL: &str = "alice@mail.example";

pub async fn play(stage: &mut Stage<'_>) -> Result {
    stage.story.begin("provider: a passkey, and a provider that vouches for an email address")?;
    let (old_key, new_key) = (EcdsaKey::random(), EcdsaKey::random());
    let (old_address, new_address) = (old_key.address(), new_key.address());
    let registry = create_registry(stage, old_address).await?;
    stage.story.tell("provider", format_args!("{registry} vouches for {EMAIL}"))?;
    stage.story.tell("validator", format_args!("{old_address}, called A"))?;

    let salt = Signer::random().to_bytes();
    let identity = provider::key(stage.chain, registry, provider::name(EMAIL, salt)).await?;
    let old = ValidatorKey { identity, key: old_key, expiry: stage.in_days(1).await? };
    let new = ValidatorKey { key: new_key, ..old.clone() };
    let passkey = SoftwarePasskey::random();
    let settings = Config {
        secondFactors: vec![old.factor()],
        validators: vec![CachedValidator { provider: registry, validator: old_address }],
        ..config([passkey.factor()])
    };
    let account = &stage.open(settings).await?;
    stage
        .pay("with A, which the account starts with", account, milli(100), &[&passkey, &old])
        .await?;

    let attempt = stage.try_pay(account, milli(100), &[&passkey, &new]).await;
    stage.refused::<InvalidSigner>("B, which is no validator yet", attempt)?;
    let add = Transaction::call(registry, &addValidatorCall { validator: new_address });
    stage.submit("the provider added B, to rotate to it", add).await?;
    confirm(!is_cached(account, &new).await?, "B is not cached before it signs")?;
    let how = "with B, which the client had the account cache first";
    stage.pay(how, account, milli(100), &[&passkey, &new]).await?;
    confirm(is_cached(account, &new).await?, "B is cached")?;

    let revoke = Transaction::call(registry, &removeValidatorCall { validator: old_address });
    stage.submit("the provider revoked A, which is still in the account's cache", revoke).await?;
    confirm(is_cached(account, &old).await?, "A is still cached")?;
    evict(stage, account, &passkey, &old).await?;

    let attempt = stage.try_pay(account, milli(100), &[&passkey, &old]).await;
    stage.refused::<InvalidSigner>("A again, at no cost", attempt)?;
    stage.pay("with B", account, milli(100), &[&passkey, &new]).await
}

pub async fn create_registry(stage: &Stage<'_>, validator: Address) -> Result<Address> {
    let Stage { chain, deployment, sender, .. } = *stage;
    let settings = ProviderConfig {
        admin: sender.address(),
        validators: vec![validator],
        ..ProviderConfig::default()
    };
    Ok(provider::create(chain, &deployment, sender, settings, U256::ZERO).await?)
}

async fn evict(
    stage: &mut Stage<'_>,
    account: &Account,
    passkey: &SoftwarePasskey,
    revoked: &ValidatorKey,
) -> Result {
    let had = worth(account).await?;
    let outcome = stage.try_pay(account, milli(500), &[passkey, revoked]).await?;
    confirm(outcome.execution == Execution::NotExecuted, "a revoked validator's call is stopped")?;
    confirm(worth(account).await? + outcome.fee == had, "the account lost only the fee")?;
    confirm(!is_cached(account, revoked).await?, "A was evicted")?;
    stage.story.tell_with(
        "evicted",
        format_args!(
            "A: its payment of {} passed validation, and was not executed",
            Ether(milli(500))
        ),
        format_args!(
            "{} gas; the account lost only that fee, {}",
            outcome.gas_used,
            Ether(outcome.fee)
        ),
    )
}

async fn is_cached(account: &Account, validator: &ValidatorKey) -> Result<bool> {
    let (provider, validator) = (validator.identity.provider, validator.key.address());
    Ok(account.read(&isCachedValidatorCall { provider, validator }).await?)
}
