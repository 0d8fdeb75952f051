//! Two of three owners, each of another kind.

use stile_client::account::{Approver, ContractKey, EcdsaKey, Seat, SoftwarePasskey, config};
use stile_interface::{
    ApprovalErrors::ThresholdNotMet, Config, ProofErrors::InvalidSignature, Thresholds,
};

use super::stage::{Stage, milli};
use crate::failure::Result;

const BOBS_SEAT: Seat = Seat::Factor(1);

pub async fn play(stage: &mut Stage<'_>) -> Result {
    stage.story.begin("multisig: any two of three owners, and never one")?;
    let validator = stage.deployment.passkey_validator;
    let alice = SoftwarePasskey::random();
    let bob = EcdsaKey::random();
    let carol = ContractKey::passkey(validator, SoftwarePasskey::random());
    stage.story.tell("Alice", format_args!("a passkey for {}", SoftwarePasskey::ORIGIN))?;
    stage.story.tell("Bob", format_args!("the address {}", bob.address()))?;
    stage.story.tell("Carol", format_args!("a key that the contract {validator} checks"))?;
    let settings = Config {
        thresholds: Thresholds { first: 2, ..Thresholds::default() },
        ..config([alice.factor(), bob.factor(), carol.factor()])
    };
    let account = &stage.open(settings).await?;

    stage.pay("by Alice and Bob, which deployed it", account, milli(100), &[&alice, &bob]).await?;
    stage.pay("by Bob and Carol", account, milli(100), &[&bob, &carol]).await?;
    stage.pay("by Alice and Carol", account, milli(100), &[&alice, &carol]).await?;

    let owners: [(&str, &dyn Approver); 3] = [("Alice", &alice), ("Bob", &bob), ("Carol", &carol)];
    for (name, owner) in owners {
        let attempt = stage.try_pay(account, milli(100), &[owner]).await;
        stage.refused::<ThresholdNotMet>(&format!("{name} alone"), attempt)?;
    }
    let stranger = EcdsaKey::random();
    let attempt = stage.try_pay(account, milli(100), &[&alice, &stranger.at(BOBS_SEAT)]).await;
    stage.refused::<InvalidSignature>("Alice, and a stranger in Bob's place", attempt).map(drop)
}
