//! `stile serve relay`, and through it what both services share.

mod expiry;
mod limits;
mod mailboxes;
mod released;
mod replicas;
mod serving;

use std::{net::TcpStream, thread, time::Duration};

use alloy_primitives::hex;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::support::{Response, Service, Store, eventually};

/// Lets a test name its callers, by `X-Forwarded-For`.
const BEHIND_A_PROXY: &str = "--trusted-proxies=1";

fn on_sqlite(flags: &[&str]) -> (Service, Store) {
    let store = Store::sqlite();
    (Service::start("relay", &store, flags), store)
}

fn on_both(flags: &[&str], test: impl Fn(&mut Service, &Store)) {
    for store in Store::both() {
        println!("on {}", store.engine);
        test(&mut Service::start("relay", &store, flags), &store);
    }
}

fn in_parallel<T: Send>(count: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    thread::scope(|scope| {
        let job = &job;
        let threads: Vec<_> = (0..count).map(|index| scope.spawn(move || job(index))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

fn await_polls(relay: &Service, count: i64) {
    eventually("the polls are open", || relay.metric("stile_relay_polls") == Some(count));
}

fn sha256(text: &str) -> String {
    hex::encode(Sha256::digest(text))
}

/// An object whose JSON has this many bytes.
fn of_size(bytes: usize) -> Value {
    json!({ "x": "x".repeat(bytes - r#"{"x":""}"#.len()) })
}

/// The id in the receipt for a request.
#[track_caller]
fn id_of(receipt: Response) -> String {
    receipt.is(202).json()["id"].as_str().unwrap().to_owned()
}

/// A mailbox on one replica, as one caller sees it.
#[derive(Clone)]
struct Mailbox<'a> {
    relay: &'a Service,
    path: String,
    authorization: String,
    caller: String,
}

impl<'a> Mailbox<'a> {
    fn new(relay: &'a Service, token: &str) -> Self {
        let path = format!("/v1/mailboxes/{}", sha256(token));
        Self { relay, path, authorization: format!("Bearer {token}"), caller: "192.0.2.0".into() }
    }

    #[track_caller]
    fn opened(relay: &'a Service, token: &str) -> Self {
        let mailbox = Self::new(relay, token);
        mailbox.open(&json!({})).is(204);
        mailbox
    }

    fn forwarded_for(&self, caller: &str) -> Self {
        Self { caller: caller.into(), ..self.clone() }
    }

    fn by(&self, caller: usize) -> Self {
        self.forwarded_for(&format!("192.0.2.{caller}"))
    }

    fn open(&self, settings: &Value) -> Response {
        Response::read(&self.as_owner("PUT", "", &settings.to_string()))
    }

    fn post(&self, request: &Value) -> Response {
        self.post_bytes(request.to_string().as_bytes())
    }

    fn post_bytes(&self, request: &[u8]) -> Response {
        self.relay.send("POST", &self.path, &[("x-forwarded-for", &self.caller)], request)
    }

    /// Posts an empty request, and returns its id.
    #[track_caller]
    fn ask(&self) -> String {
        id_of(self.post(&json!({})))
    }

    fn list(&self) -> Response {
        Response::read(&self.as_owner("GET", "/requests", ""))
    }

    #[track_caller]
    fn waiting(&self) -> Vec<String> {
        let listing = self.list().is(200).json();
        let requests = listing["requests"].as_array().unwrap().iter();
        requests.map(|request| request["id"].as_str().unwrap().to_owned()).collect()
    }

    fn answer(&self, id: &str, answer: &Value) -> Response {
        Response::read(&self.as_owner(
            "PUT",
            &format!("/requests/{id}/answer"),
            &answer.to_string(),
        ))
    }

    fn fetch(&self, id: &str) -> Response {
        self.relay.get(&format!("{}/requests/{id}/answer", self.path))
    }

    fn poll_requests(&self) -> TcpStream {
        self.as_owner("GET", "/requests?wait=25", "")
    }

    fn poll_answer(&self, id: &str) -> TcpStream {
        self.relay.begin("GET", &format!("{}/requests/{id}/answer?wait=25", self.path), &[], b"")
    }

    fn as_owner(&self, method: &str, rest: &str, body: &str) -> TcpStream {
        let headers = [("authorization", &*self.authorization), ("x-forwarded-for", &self.caller)];
        self.relay.begin(method, &format!("{}{rest}", self.path), &headers, body.as_bytes())
    }
}

/// The response to a long poll, which must come before its wait is over.
fn woken(poll: &TcpStream) -> Response {
    poll.set_read_timeout(Some(Duration::from_secs(20))).unwrap();
    Response::read(poll)
}

/// Asserts that a poll on `reader` wakes for a request on `writer`, and then one for its answer.
fn assert_polls_wake(reader: &Mailbox, writer: &Mailbox) {
    let poll = reader.poll_requests();
    await_polls(reader.relay, 1);
    let id = writer.ask();
    assert_eq!(woken(&poll).is(200).json()["requests"][0]["id"], id);

    let poll = reader.poll_answer(&id);
    await_polls(reader.relay, 1);
    writer.answer(&id, &json!({ "declined": "no" })).is(204);
    assert_eq!(woken(&poll).is(200).json(), json!({ "declined": "no" }));
}
