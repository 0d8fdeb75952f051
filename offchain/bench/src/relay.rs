//! A trip through the relay: post a request, list it, answer it, and fetch the answer.

use anyhow::{Result, ensure};
use sha2::{Digest, Sha256};

use crate::{
    Figures, Plan,
    client::Client,
    load,
    process::{Stile, field},
};

/// Nothing may expire before the last run, and no limit may end one.
const COMMAND: &str = "serve relay --trusted-proxies=1 --request-lifetime=1day \
    --max-mib=1000000 --max-mib-per-minute=1000000";

const REQUEST_BYTES: usize = 1500;
const ANSWER_BYTES: usize = 800;
/// The most that one caller may leave unanswered.
const STORED_PER_MAILBOX: usize = 8;
const MAILBOXES_PER_CLIENT: usize = 8;

struct Mailbox {
    headers: String,
    path: String,
}

impl Mailbox {
    /// Each has a caller of its own.
    fn new(token: String) -> Self {
        let id: String = Sha256::digest(&token).iter().map(|byte| format!("{byte:02x}")).collect();
        let caller = format!("2001:db8:{}:{}::1", &id[..4], &id[4..8]);
        let headers = format!("authorization: Bearer {token}\r\nx-forwarded-for: {caller}\r\n");
        Self { headers, path: format!("/v1/mailboxes/{id}") }
    }

    fn open(&self, client: &mut Client) -> Result<()> {
        client.headers.clone_from(&self.headers);
        client.call("PUT", &self.path, "{}", 204).map(drop)
    }

    fn relay(&self, client: &mut Client, request: &str, answer: &str) -> Result<()> {
        client.headers.clone_from(&self.headers);
        let id = field(&client.post(&self.path, request, 202)?, "id")?;
        let listing = client.call("GET", &format!("{}/requests?wait=25", self.path), "", 200)?;
        let is_listed = listing.contains(&id) && listing.ends_with(&format!("{request}}}]}}"));
        ensure!(is_listed, "request {id} is not in {listing}");
        let path = format!("{}/requests/{id}/answer", self.path);
        client.call("PUT", &path, answer, 204)?;
        ensure!(
            client.call("GET", &format!("{path}?wait=25"), "", 200)? == answer,
            "the answer changed"
        );
        Ok(())
    }
}

pub fn measure(stile: &Stile, plan: &Plan, report: &mut impl FnMut(Figures)) -> Result<()> {
    let (relay, _printed) = stile.start("relay", &mut stile.command(COMMAND))?;
    let [request, answer] = [REQUEST_BYTES, ANSWER_BYTES]
        .map(|bytes| format!(r#"{{"encryptedData":"{}"}}"#, "x".repeat(bytes)));
    let busy = (0..plan.clients * MAILBOXES_PER_CLIENT)
        .map(|number| Mailbox::new(format!("busy-{number}")));
    let busy: Vec<_> = busy.collect();
    load::run("", &relay, plan.clients, busy.len(), |client, _, number| busy[number].open(client))?;

    let mut stored = 0;
    for wanted in [plan.stored, 10 * plan.stored] {
        let mailboxes = wanted.saturating_sub(stored).div_ceil(STORED_PER_MAILBOX);
        load::run("", &relay, plan.clients, mailboxes, |client, _, number| {
            let mailbox = Mailbox::new(format!("idle-{stored}-{number}"));
            mailbox.open(client)?;
            (0..STORED_PER_MAILBOX)
                .try_for_each(|_| client.call("POST", &mailbox.path, &request, 202).map(drop))
        })?;
        stored += mailboxes * STORED_PER_MAILBOX;

        let name = format!("Relay, from {stored} stored requests");
        report(load::run(&name, &relay, plan.clients, plan.relayed, |client, owner, number| {
            busy[owner * MAILBOXES_PER_CLIENT + number % MAILBOXES_PER_CLIENT]
                .relay(client, &request, &answer)
        })?);
        stored += plan.relayed;
    }
    Ok(())
}
