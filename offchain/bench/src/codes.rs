//! A trip through the code service: ask for an approval, read the code in the printed mail, and get the signature.

use std::{
    collections::HashMap,
    sync::{Mutex, OnceLock, mpsc},
    thread,
    time::Duration,
};

use anyhow::{Context, Result, anyhow};
use serde_json::{Value, json};

use crate::{
    Figures, Plan,
    client::Client,
    load,
    process::{Printed, Stile, field},
};

/// The address of the key 1.
const VALIDATOR: &str = "0x7E5F4552091A69125d5DfCb7b8C2659029395Bdf";
const ACCOUNT: &str = "0x00000000000000000000000000000000000000AA";
const MAIL_TIMEOUT: Duration = Duration::from_secs(30);

struct Person {
    email: String,
    subjects: Mutex<mpsc::Receiver<String>>,
    /// The body that asks for an approval, once the person is enrolled.
    approval: OnceLock<String>,
}

impl Person {
    /// Starts a challenge, and answers it with the code in the next mail.
    fn pass(&self, client: &mut Client, path: &str, body: &str) -> Result<Value> {
        let request_id = field(&client.post(path, body, 202)?, "requestId")?;
        let subjects = self.subjects.lock().map_err(|error| anyhow!("{error}"))?;
        let subject = subjects.recv_timeout(MAIL_TIMEOUT).context("no mail came")?;
        let code: String = subject.chars().filter(char::is_ascii_digit).collect();
        client.post(
            "/v1/answers",
            &json!({ "requestId": request_id, "credentials": code }).to_string(),
            200,
        )
    }

    fn enrol(&self, client: &mut Client, chain_id: &Value) -> Result<()> {
        let mut body = json!({ "idType": "email", "identity": self.email });
        body["salt"] = self.pass(client, "/v1/enrolments", &body.to_string())?["salt"].take();
        body["chainId"] = chain_id.clone();
        body["account"] = ACCOUNT.into();
        body["subject"] = json!({ "type": "message", "message": "0x5369676e20696e" });
        self.approval.get_or_init(|| body.to_string());
        Ok(())
    }

    fn approve(&self, client: &mut Client) -> Result<()> {
        let voucher =
            self.pass(client, "/v1/approvals", self.approval.get().context("not enrolled")?)?;
        field(&voucher, "signature").map(drop)
    }
}

pub fn measure(stile: &Stile, plan: &Plan) -> Result<Figures> {
    let (chain, _printed) = stile.start("devnet", &mut stile.command("devnet"))?;
    let rpc = format!("--rpc={}", chain.url);
    stile.run(&format!("deploy {rpc}"))?;
    let provider =
        field(&stile.run(&format!("provider create --validator={VALIDATOR} {rpc}"))?, "provider")?;
    let budgets = "--per-identity=1000000000 --per-caller=1000000000";
    let mut serve =
        stile.command(&format!("serve codes --provider={provider} --print {budgets} {rpc}"));
    serve
        .env("STILE_VALIDATOR_KEYS", format!("{:064x}", 1))
        .env("STILE_SEALING_KEYS", format!("{:064x}", 2));
    let (codes, printed) = stile.start("codes", &mut serve)?;

    let people = people_who_read(printed, plan.clients);
    let about: Value = serde_json::from_str(&Client::connect(&codes.url)?.call(
        "GET",
        "/v1/provider",
        "",
        200,
    )?)?;
    load::run("", &codes, plan.clients, people.len(), |client, _, number| {
        people[number].enrol(client, &about["chainId"])
    })?;
    load::run("Code service", &codes, plan.clients, plan.approvals, |client, number, _| {
        people[number].approve(client)
    })
}

/// Sorts the service's mail on a thread, which ends with the service.
fn people_who_read(mail: Printed, count: usize) -> Vec<Person> {
    let (inboxes, people): (HashMap<_, _>, _) = (0..count)
        .map(|number| {
            let (email, (inbox, subjects)) =
                (format!("person-{number}@example.com"), mpsc::channel());
            (
                (email.clone(), inbox),
                Person { email, subjects: subjects.into(), approval: OnceLock::new() },
            )
        })
        .unzip();
    thread::spawn(move || -> Result<()> {
        for line in mail {
            let letter = serde_json::from_str(&line?)?;
            let inbox = inboxes.get(&field(&letter, "to")?).context("mail for a stranger")?;
            inbox.send(field(&letter, "subject")?)?;
        }
        Ok(())
    });
    people
}
