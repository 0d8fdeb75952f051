//! A session key with a daily limit.

use alloy_primitives::U256;
use stile_client::{
    account::{Account, Approver, EcdsaKey, SoftwarePasskey, call, config},
    amount::Ether,
};
use stile_core::{session::ETH, time::DAY};
use stile_interface::{
    Config, Factor,
    IAccountSessions::{
        CallForbidden, CallNotPermitted, LimitExceeded, SessionNotFound, revokeSessionCall,
    },
    IAccountSettings::addOwnerAddressCall,
    Limit, Permission, Session,
};

use super::stage::{Stage, milli, surprise};
use crate::failure::Result;

pub async fn play(stage: &mut Stage<'_>) -> Result {
    stage.story.begin("session: a key that pays without the owner, within limits")?;
    let (passkey, second, key) =
        (SoftwarePasskey::random(), EcdsaKey::random(), EcdsaKey::random());
    let owner: [&dyn Approver; 2] = [&passkey, &second];
    let settings = Config { secondFactors: vec![second.factor()], ..config([passkey.factor()]) };
    let account = &stage.open(settings).await?;

    let session = Session {
        key: Factor { validUntil: stage.in_days(7).await?, ..key.factor() },
        permissions: vec![Permission { target: stage.payee, ..Permission::default() }],
        limits: vec![Limit { token: ETH, amount: milli(50).to(), period: DAY as u32 }],
        feeBudget: milli(5).to(),
    };
    let id = account.grant_session(stage.sender, session, &owner).await?;
    stage.story.tell_with(
        "granted",
        format_args!("session {id} to {}, by both factors", key.address()),
        format_args!(
            "for a week: {} a day, to the payee only",
            Ether(available(account, id).await?)
        ),
    )?;
    let alone: [&dyn Approver; 1] = [&key.in_session(id)];
    stage.pay("with the session key alone", account, milli(30), &alone).await?;

    let left = available(account, id).await?;
    let attempt = stage.try_pay(account, left + U256::ONE, &alone).await;
    stage.refused::<LimitExceeded>(
        &format!("one wei more than the {} left", Ether(left)),
        attempt,
    )?;
    let elsewhere = call::transfer(key.address(), milli(1));
    let attempt = account.execute(stage.sender, &[elsewhere], &alone).await;
    stage.refused::<CallNotPermitted>("paying itself", attempt)?;
    let promotion = account.self_call(&addOwnerAddressCall { owner: key.address() });
    let attempt = account.execute(stage.sender, &[promotion], &alone).await;
    stage.refused::<CallForbidden>("making itself an owner", attempt)?;

    if stage.wait(1).await? {
        stage.pay("since the limit has renewed", account, milli(50), &alone).await?;
    }
    let revoke = account.self_call(&revokeSessionCall { id });
    stage.execute("the owner revoked the session", account, revoke, &owner).await?;
    let attempt = stage.try_pay(account, U256::ONE, &alone).await;
    stage.refused::<SessionNotFound>("a single wei", attempt).map(drop)
}

/// What the session's one limit allows now.
async fn available(account: &Account, id: u32) -> Result<U256> {
    let available =
        account.session(id).await?.and_then(|granted| granted.available.first().copied());
    available.map(U256::from).ok_or_else(|| surprise("the session is missing"))
}
