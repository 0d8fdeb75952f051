//! A dApp that knows only an address has it sign, through relays.

use alloy_primitives::Address;
use alloy_sol_types::SolCall;
use stile_client::{
    Error,
    account::{Account, Approver, EcdsaKey, Operation, Options, Seat, call, config},
    amount::Ether,
    remote::{
        Answer, Asking, Authenticator, Event, Inbox, Progress, Report, Request, SeatedProof,
        jwe::DecryptionKey,
    },
    untrusted::Web,
};
use stile_interface::{
    Config, IAccountCore::executeCall, IAccountMetadataSetter::setAuthenticationInfoCall,
    Thresholds,
};
use stile_services::{http, relay};
use tempfile::TempDir;
use tokio::sync::{Semaphore, mpsc};

use super::stage::{Stage, confirm, milli, surprise};
use crate::failure::Result;

/// An owner's name, and the most thousandths of an ETH that they approve.
const OWNERS: [(&str, u64); 3] = [("Alice", 1_000), ("Bob", 100), ("Carol", 0)];

struct Device {
    key: EcdsaKey,
    authenticator: Authenticator,
    inboxes: Vec<Inbox>,
}

pub async fn play(stage: &mut Stage<'_>) -> Result {
    stage.story.begin("relay: a dApp that knows only an address is paid by two of three owners")?;
    let folder = TempDir::new().map_err(surprise)?;
    let (first, second) = (start(&folder, "first").await?, start(&folder, "second").await?);
    let relays = [first.url().to_string(), second.url().to_string()];
    let device = || Device::new(&Web::for_chain(stage.chain.id()), &relays);
    let devices = [device()?, device()?, device()?];
    let settings = Config {
        thresholds: Thresholds { first: 2, ..Thresholds::default() },
        ..config(devices.iter().map(|device| device.key.factor()))
    };
    let account = &stage.open(settings).await?;

    let info = devices.iter().map(|it| it.authenticator.entry(&it.inboxes)).collect();
    let publish = account.self_call(&setAuthenticationInfoCall { info });
    let what = "published three authenticators, each on two relays";
    stage.execute(what, account, publish, &[&devices[0].key, &devices[1].key]).await?;
    first.stop().await;
    stage.story.tell("stopped", format_args!("the first relay, {}", relays[0]))?;

    let ready = &Semaphore::new(0);
    let listen = |id: usize| devices[id].listen(account, id, ready);
    let shop = async {
        let _all = ready.acquire_many(OWNERS.len() as u32).await;
        shop(stage, account.address()).await
    };
    tokio::select! {
        told = shop => told,
        stopped = async { tokio::try_join!(listen(0), listen(1), listen(2)) } => {
            stopped.and(Err(surprise("the authenticators stopped")))
        }
    }
}

/// The dApp's side.
async fn shop(stage: &mut Stage<'_>, address: Address) -> Result {
    let account = &Account::at(stage.chain, address).await?;
    let (operation, reports) = order(stage, account, 100).await?;
    let outcome = operation?.send(stage.chain, stage.sender).await?.executed()?;
    confirm(stage.chain.balance(stage.payee).await? == milli(100), "the payee was paid")?;
    let has_failed_over = |it: &Report| matches!(it.progress, Progress::RelayFailed { .. });
    confirm(reports.iter().any(has_failed_over), "the first relay was tried")?;
    let paid = format!("{} through the second relay, encrypted both ways", Ether(milli(100)));
    stage.story.tell_with(
        "paid",
        paid,
        format_args!("{}; {} gas", verdicts(&reports), outcome.gas_used),
    )?;

    match order(stage, account, 500).await?.0 {
        Err(Error::NotApproved(reports)) => {
            stage.story.tell_with("refused", Ether(milli(500)), verdicts(&reports))
        }
        other => other.map_err(Into::into).and(Err(surprise("one owner was enough"))),
    }
}

/// Asks the account to pay so many thousandths of an ETH.
async fn order(
    stage: &Stage<'_>,
    account: &Account,
    thousandths: u64,
) -> Result<(Result<Operation, Error>, Vec<Report>)> {
    let stubs = account.dearest_stubs(&[]).await?;
    let calls = [call::transfer(stage.payee, milli(thousandths))];
    let operation = account.build_for(&calls, &stubs, &Options::default()).await?;

    let (sender, mut heard) = mpsc::unbounded_channel();
    let tell = |report: &Report| drop(sender.send(report.clone()));
    let signature = account.ask_authenticators(&operation, &Asking::default(), tell).await;
    let reports = std::iter::from_fn(|| heard.try_recv().ok()).collect();
    Ok((signature.map(|signature| Operation { signature, ..operation }), reports))
}

fn verdicts(reports: &[Report]) -> String {
    let verdict = |report: &Report| match report.progress {
        Progress::Approved => Some(format!("{} approved", OWNERS[report.authenticator].0)),
        Progress::Declined(_) => Some(format!("{} declined", OWNERS[report.authenticator].0)),
        _ => None,
    };
    let mut verdicts = Vec::from_iter(reports.iter().filter_map(verdict));
    verdicts.sort();
    verdicts.join(", ")
}

impl Device {
    fn new(web: &Web, relays: &[String]) -> Result<Self> {
        let authenticator = Authenticator::new(DecryptionKey::random(), None);
        let inboxes = relays.iter().map(|relay| authenticator.inbox(web, relay).map_err(surprise));
        Ok(Self {
            key: EcdsaKey::random(),
            inboxes: inboxes.collect::<Result<_>>()?,
            authenticator,
        })
    }

    /// Approves as owner `id`, and adds a permit to `ready` once a mailbox is open.
    async fn listen(&self, account: &Account, id: usize, ready: &Semaphore) -> Result {
        let decide = async |Request { operation, .. }: &Request| {
            let payment = executeCall::abi_decode(&operation.call_data).map_err(surprise)?;
            if payment.value > milli(OWNERS[id].1) {
                return Ok(Answer::Declined("too much".to_owned()));
            }
            let message = operation.message();
            let proof = self.key.prove(&account.domain(), &message)?;
            Ok(Answer::Proofs(vec![SeatedProof::new(&message, Seat::Factor(id as u32), proof)?]))
        };
        let tell = |event: Event<'_>| {
            ready.add_permits(matches!(event, Event::Listening { .. }).into());
        };
        self.authenticator.listen(account, &self.inboxes, decide, tell).await
    }
}

async fn start(folder: &TempDir, name: &str) -> Result<http::Server> {
    let database = folder.path().join(name).display().to_string();
    let service = relay::service(&database, relay::Limits::default()).await.map_err(surprise)?;
    http::Server::start(service, http::Settings::default()).await.map_err(surprise)
}
