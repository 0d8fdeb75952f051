//! Sending codes, in the background.

mod smtp;
mod webhook;

use std::{sync::Arc, time::Duration};

use prometheus_client::{
    metrics::{counter::Counter, family::Family},
    registry::Registry,
};
use serde::Serialize;
use stile_client::codes::IdType;
use tokio::{
    sync::{Semaphore, mpsc::UnboundedSender},
    time::timeout,
};

pub use self::{smtp::Smtp, webhook::Webhook};
use crate::{Tasks, http::Refusal};

/// For a letter's wait in line and its delivery together, which also bounds the line.
const PATIENCE: Duration = Duration::from_secs(60);
const AT_ONCE: usize = 16;

/// A mail or a text message.
#[derive(Clone, Serialize)]
pub struct Letter {
    /// An email address, or a phone number in E.164.
    pub to: String,
    /// A mail's subject. Its only number is the code.
    pub subject: String,
    /// Plain text, with the code and what it approves.
    pub text: String,
}

/// How letters travel.
pub enum Courier {
    /// To a mail server.
    Smtp(Box<Smtp>),
    /// To an SMS gateway.
    Webhook(Webhook),
    /// To this process. Only for a dev chain.
    Local(UnboundedSender<Letter>),
}

impl Courier {
    /// A failure is fit for the log: a server's own words may quote the letter, and are left out.
    async fn deliver(&self, letter: Letter) -> Result<(), String> {
        match self {
            Self::Smtp(smtp) => smtp.send(letter).await,
            Self::Webhook(webhook) => webhook.send(letter).await,
            Self::Local(inbox) => inbox.send(letter).map_err(|_| "nobody reads it".to_owned()),
        }
    }
}

/// The couriers, and their work in progress.
pub(super) struct Post {
    /// Each has its own line, so that a gateway that hangs does not hold up mail.
    lines: Vec<(IdType, Arc<(Courier, Semaphore)>)>,
    tasks: Tasks,
    failures: Family<[(&'static str, String); 1], Counter>,
}

impl Post {
    pub fn new(
        email: Option<Courier>,
        phone: Option<Courier>,
        tasks: Tasks,
        metrics: &mut Registry,
    ) -> Self {
        let couriers = [(IdType::Email, email), (IdType::Phone, phone)].into_iter();
        let lines = couriers
            .filter_map(|(id_type, it)| Some((id_type, Arc::new((it?, Semaphore::new(AT_ONCE))))));
        // Letters that went out are not counted, or the count would tell who is enrolled.
        let failures = Family::default();
        metrics.register(
            "stile_letters_failed",
            "Letters that were not delivered",
            failures.clone(),
        );
        Self { lines: lines.collect(), tasks, failures }
    }

    /// The kinds that can be proved: those with a courier, and those that need none.
    pub fn id_types(&self) -> Vec<IdType> {
        let is_served = |id_type: &IdType| !id_type.is_sent_to() || self.line(*id_type).is_some();
        IdType::ALL.into_iter().filter(is_served).collect()
    }

    /// Sends `letter` once, if `is_due` says so. The caller learns nothing of either.
    pub fn send_if(
        &self,
        id_type: IdType,
        letter: Letter,
        is_due: impl Future<Output = Result<bool, Refusal>> + Send + 'static,
    ) {
        let Some(line) = self.line(id_type).cloned() else { return };
        let failed = self.failures.get_or_create(&[("id_type", id_type.to_string())]).clone();
        let delivery = async move {
            if !is_due.await.map_err(|_| "its enrolment cannot be read")? {
                return Ok(());
            }
            let (courier, places) = &*line;
            let _place = places.acquire().await;
            courier.deliver(letter).await
        };
        self.tasks.spawn(async move {
            let outcome = timeout(PATIENCE, delivery).await;
            if let Err(cause) = outcome.unwrap_or_else(|_| Err("it took too long".to_owned())) {
                failed.inc();
                tracing::error!(%id_type, cause, "a letter was not delivered");
            }
        });
    }

    fn line(&self, id_type: IdType) -> Option<&Arc<(Courier, Semaphore)>> {
        self.lines.iter().find(|(served, _)| *served == id_type).map(|(_, line)| line)
    }
}
