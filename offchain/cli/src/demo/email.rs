//! A code by email as the second factor, from a code service that runs for this story.

use alloy_primitives::U256;
use serde_json::json;
use stile_client::{
    Chain, Signer, Subject, Transaction,
    account::{Account, EcdsaKey, Operation, Options, SoftwarePasskey, call, config},
    amount::Ether,
    codes::{CodeError, CodeService, Enrolment, IdType, PendingApproval},
};
use stile_interface::{Config, IProviderRegistry::setMetadataCall};
use stile_services::{
    codes::{self, Courier, Keys, Letter, Limits, Settings},
    http::{self, Server},
};
use tokio::{
    sync::mpsc::{UnboundedReceiver, unbounded_channel},
    time::timeout,
};

use super::{
    provider::create_registry,
    stage::{Stage, confirm, milli, surprise},
};
use crate::failure::{Failure, Result};

const AS_TYPED: &str = "Alice@Mail.Example ";

/// What Alice has, once she has enrolled.
struct Alice {
    service: CodeService,
    enrolment: Enrolment,
    passkey: SoftwarePasskey,
    account: Account,
}

pub async fn play(stage: &mut Stage<'_>) -> Result {
    stage.story.begin("email: a passkey, and a code by email that says what it approves")?;
    let folder = tempfile::tempdir().map_err(surprise)?;
    let database = folder.path().join("codes.db");
    let (server, service, mut inbox) = start_service(stage, &database.to_string_lossy()).await?;

    let enrolling = service.enrol(IdType::Email, AS_TYPED, None).await?;
    let enrolment = enrolling.answer(code_in(&next(&mut inbox).await?)).await?;
    let (identity, name) = (&enrolment.identity, enrolment.name);
    let detail = format_args!("the chain sees only {name}");
    stage.story.tell_with("enrolled", format_args!("{AS_TYPED:?} as {identity}"), detail)?;
    let passkey = SoftwarePasskey::random();
    let settings = Config {
        secondFactors: vec![service.factor(&enrolment)],
        validators: vec![service.cached_validator()],
        ..config([passkey.factor()])
    };
    let alice = Alice { account: stage.open(settings).await?, service, enrolment, passkey };

    pay(stage, &alice, &mut inbox).await?;
    guess(stage, &alice, &mut inbox).await?;
    server.stop().await;
    Ok(())
}

/// Starts a new provider's service, and finds it as any client would: by the provider's address.
async fn start_service(
    stage: &mut Stage<'_>,
    database: &str,
) -> Result<(Server, CodeService, UnboundedReceiver<Letter>)> {
    let validator = EcdsaKey::random();
    let provider = create_registry(stage, validator.address()).await?;
    let (letters, inbox) = unbounded_channel();
    let settings = Settings {
        chain: stage.chain.clone(),
        provider,
        validator_keys: Keys::Text(validator.0.to_bytes().to_string()),
        sealing_keys: Keys::Text(Signer::random().to_bytes().to_string()),
        email: Some(Courier::Local(letters)),
        phone: None,
        region: None,
        limits: Limits::DEFAULT,
    };
    let service = codes::service(database, settings).await?;
    let server = Server::start(service, http::Settings::default()).await.map_err(surprise)?;
    let metadata = json!({ "version": "1", "rpcUrls": [server.url()] }).to_string();
    stage
        .chain
        .send(stage.sender, Transaction::call(provider, &setMetadataCall { metadata }))
        .await?;
    stage.story.tell("provider", format_args!("{provider} names its service, {}", server.url()))?;
    Ok((server, CodeService::discover(stage.chain, provider).await?, inbox))
}

async fn pay(
    stage: &mut Stage<'_>,
    alice: &Alice,
    inbox: &mut UnboundedReceiver<Letter>,
) -> Result {
    let (operation, pending) = ask(stage, alice, milli(100)).await?;
    let letter = next(inbox).await?;
    stage.story.tell("mail", format_args!("to {}", letter.to))?;
    for line in letter.text.lines().filter(|line| !line.is_empty()) {
        stage.story.tell("", format_args!("| {line}"))?;
    }
    let voucher = pending.answer(code_in(&letter)).await?;
    let signed = alice.account.sign(operation, &[&alice.passkey, &voucher]).await?;
    let outcome = signed.send(stage.chain, stage.sender).await?.executed()?;
    confirm(stage.chain.balance(stage.payee).await? == milli(100), "the payee was paid")?;
    let how = format_args!("{} with the passkey and that code", Ether(milli(100)));
    stage.story.tell_with("paid", how, format_args!("{} gas", outcome.gas_used))?;

    let again = pending.answer(code_in(&letter)).await;
    stage.story.tell_with("refused", "the same code again", refusal(again, "unknown_request")?)
}

/// A thief has her device, and so her passkey and her salt, but not her mail.
async fn guess(
    stage: &mut Stage<'_>,
    alice: &Alice,
    inbox: &mut UnboundedReceiver<Letter>,
) -> Result {
    let (_, pending) = ask(stage, alice, milli(800)).await?;
    let letter = next(inbox).await?;
    let guesses = (0..).map(|guess| format!("{guess:06}"));
    for guess in guesses.filter(|guess| guess != code_in(&letter)).take(5) {
        refusal(pending.answer(&guess).await, "wrong_credentials")?;
    }
    let locked = refusal(pending.answer(code_in(&letter)).await, "locked")?;
    stage.story.tell_with("refused", "a thief's five guesses, and then even the right code", locked)
}

async fn ask(
    stage: &Stage<'_>,
    Alice { service, enrolment, passkey, account }: &Alice,
    value: U256,
) -> Result<(Operation, PendingApproval)> {
    let (calls, stub) = ([call::transfer(stage.payee, value)], service.stub(enrolment));
    let operation = account.build(&calls, &[passkey, &stub], &Options::default()).await?;
    let subject = Subject::Operation(Box::new(operation.clone()));
    Ok((operation, service.approve(enrolment, account.address(), &subject).await?))
}

async fn next(inbox: &mut UnboundedReceiver<Letter>) -> Result<Letter> {
    let letter = timeout(Chain::DEFAULT_TIMEOUT, inbox.recv()).await;
    letter.ok().flatten().ok_or_else(|| surprise("no mail came"))
}

fn code_in(letter: &Letter) -> &str {
    letter.subject.trim_matches(|c: char| !c.is_ascii_digit())
}

/// The service's words, if it refused `attempt` with `code`.
fn refusal<T>(attempt: Result<T, CodeError>, code: &str) -> Result<String> {
    match attempt {
        Err(CodeError::Refused { refusal, .. }) if refusal.code == code => Ok(refusal.message),
        Err(error) => Err(error.into()),
        Ok(_) => Err(surprise(format_args!("the service signed instead of saying {code}"))),
    }
}

impl From<CodeError> for Failure {
    fn from(error: CodeError) -> Self {
        match error {
            CodeError::Chain(error) => error.into(),
            _ => surprise(error),
        }
    }
}
