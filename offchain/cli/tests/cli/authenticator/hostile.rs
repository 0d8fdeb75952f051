//! Relays and hosts of schemas that try to hang a client, or to lead it astray.

use std::{
    io,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

use axum::{Router, http::StatusCode, response::Redirect, routing::post};
use serde_json::json;
use stile_client::{
    Error,
    account::Operation,
    remote::{Asking, Progress, RemoteError, Report},
    untrusted::{Ask, Method, Web, WebError, resolve_global},
};
use stile_entry_points::DEV_CHAIN_ID;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    time,
};

use super::{
    fixture::relay,
    servers::{RUNTIME, serve, serve_raw},
};
use crate::support::Desk;

/// Answers with a body that never ends: so many bytes, again and again.
fn endless(bytes: usize) -> String {
    async fn pour(mut stream: TcpStream, bytes: usize) -> io::Result<()> {
        stream.read_u8().await?;
        stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n").await?;
        loop {
            stream.write_all(&vec![b' '; bytes]).await?;
            time::sleep(Duration::from_millis(10)).await;
        }
    }
    serve_raw(move |stream| pour(stream, bytes))
}

/// Takes any request, and gives this as its answer.
fn answering(status: StatusCode, body: String) -> String {
    let receipt = post(async || (StatusCode::ACCEPTED, r#"{"id":"a"}"#));
    serve(Router::new().fallback(receipt.get(async move || (status, body))))
}

/// A server that counts its connections, and hangs up.
fn counting() -> (String, Arc<AtomicUsize>) {
    let count = Arc::new(AtomicUsize::new(0));
    let shared = count.clone();
    let url = serve_raw(move |_| std::future::ready(shared.fetch_add(1, Ordering::SeqCst)));
    (url, count)
}

fn redirecting(to: String) -> String {
    serve(Router::new().fallback(async move || Redirect::temporary(&to)))
}

fn relay_failures(heard: Vec<Report>) -> Vec<RemoteError> {
    let failure = |report: Report| match report.progress {
        Progress::RelayFailed { error, .. } => Some(error),
        _ => None,
    };
    heard.into_iter().filter_map(failure).collect()
}

fn verdicts(outcome: Result<impl std::fmt::Debug, Error>) -> Vec<String> {
    let Err(Error::NotApproved(reports)) = outcome else { panic!("{outcome:?}") };
    reports.iter().map(|it| it.to_string().split_once("failed: ").unwrap().1.to_owned()).collect()
}

#[test]
fn each_hostile_relay_is_given_up_for_the_next_and_a_ninth_is_not_tried() {
    let (desk, (elsewhere, visits)) = (Desk::with_account("--first $ALICE"), counting());
    let refusal = json!({ "error": { "code": "x", "message": "a\u{1b}[2Jb" } }).to_string();
    let relays = [
        endless(64 << 10),
        redirecting(elsewhere.clone()),
        answering(StatusCode::OK, "[".repeat(100_000)),
        answering(StatusCode::OK, " ".repeat(1 << 20)),
        answering(StatusCode::IM_A_TEAPOT, refusal),
        serve(Router::new().fallback(async || (StatusCode::ACCEPTED, r#"{"id":"../../x"}"#))),
        answering(StatusCode::OK, r#"{"declined":"says the relay"}"#.to_owned()),
        "mailto:a".to_owned(),
        elsewhere,
    ];
    let schema = json!({ "properties": { "replyKey": {} } });
    desk.list(json!([{ "relayURI": relays, "schema": schema }]), "-s env:ALICE");

    let asking = Asking { patience: Duration::MAX, ..Asking::default() };
    let (outcome, heard) = desk.ask(&desk.payment(), &asking, |_| ());

    let expected = [
        "its reply has over 262144 bytes",
        "it redirects, and redirects are not followed",
        "its answer is malformed: it is nested too deeply",
        "its reply has over 262144 bytes",
        "it answered 418: a [2Jb",
        "its reply is malformed: an id is letters, digits, - and _",
        "an answer came unencrypted, so it may be the relay's own",
        "it does not use https",
    ];
    assert_eq!(Vec::from_iter(relay_failures(heard).iter().map(ToString::to_string)), expected);
    assert_eq!(verdicts(outcome), ["none of its relays brought an answer"]);
    assert_eq!(visits.load(Ordering::SeqCst), 0);
}

#[test]
fn each_hostile_schema_is_refused_before_any_relay_is_asked() {
    let (desk, (elsewhere, visits)) = (Desk::with_account("--first $ALICE"), counting());
    let schemas = [
        json!(endless(64 << 10)),
        json!(redirecting(elsewhere.clone())),
        json!(answering(StatusCode::OK, r#"{"items":"#.repeat(1_000))),
        json!(answering(StatusCode::NOT_FOUND, String::new())),
        json!({ "$ref": "#" }),
    ];
    let entry = |schema| json!({ "relayURI": [elsewhere], "schema": schema });
    desk.list(schemas.into_iter().map(entry).collect(), "-s env:ALICE");

    let outcome = desk.ask(&desk.payment(), &Asking::default(), |_| ()).0;

    let expected = [
        "its schema cannot be fetched: its reply has over 16384 bytes",
        "its schema cannot be fetched: it redirects, and redirects are not followed",
        "the schema is not a JSON object within 16384 bytes and 16 levels: it is nested too deeply",
        "its schema cannot be fetched: it answered 404",
        "the schema has `$ref` where it is not supported",
    ];
    assert_eq!(verdicts(outcome), expected);
    assert_eq!(visits.load(Ordering::SeqCst), 0);
}

#[test]
fn a_dripping_server_is_cut_off_at_the_requests_deadline() {
    let (web, timeout) = (Web::for_chain(DEV_CHAIN_ID), Duration::from_millis(200));
    let ask = Ask { timeout, ..Ask::new(Method::GET, web.check(&endless(1)).unwrap()) };

    assert_eq!(RUNTIME.block_on(web.send(ask)), Err(WebError::Timeout(timeout)));
}

#[test]
fn servers_that_drip_or_never_bring_an_answer_cannot_outlast_the_callers_deadline() {
    let desk = Desk::with_account("--first $ALICE");
    let entries = json!([
        { "relayURI": [], "schema": endless(1) },
        { "relayURI": [endless(1)], "schema": {} },
        { "relayURI": [answering(StatusCode::NO_CONTENT, String::new())], "schema": {} },
    ]);
    desk.list(entries, "-s env:ALICE");

    let asking = Asking { timeout: Duration::from_secs(1), ..Asking::default() };
    let outcome = desk.ask(&desk.payment(), &asking, |_| ()).0;

    assert_eq!(verdicts(outcome), ["it did not answer in time"; 3]);
}

#[test]
fn a_relay_that_swallows_requests_or_pours_out_junk_holds_up_neither_side() {
    let (desk, (honest, _store)) = (Desk::with_account("--first $ALICE"), relay());
    let swallowing = answering(StatusCode::NO_CONTENT, String::new());
    let relays =
        format!("--relay {swallowing} --relay {} --relay {}", endless(64 << 10), honest.url);
    desk.ok(&format!("authenticator publish env:ALICE {relays} -s env:ALICE"));
    let listener = desk.listen("ALICE", "--yes");
    listener.shows(1, &format!("Listening on {}", honest.url));

    let asking = Asking { patience: Duration::from_millis(100), ..Asking::default() };

    desk.ask(&desk.payment(), &asking, |_| ()).0.unwrap();
    listener.shows(1, "its reply has over 262144 bytes");
}

#[test]
fn where_eth_counts_nothing_on_this_machine_is_reached() {
    let (desk, (plain, visits)) = (Desk::with_account("--first $ALICE"), counting());
    let secure = plain.replace("http:", "https:");
    let entries = json!([
        { "relayURI": [plain, secure, secure.replace("127.0.0.1", "localhost")], "schema": {} },
        { "relayURI": [], "schema": secure },
    ]);
    desk.list(entries, "-s env:ALICE");

    let (outcome, heard) = desk.on_sepolia().ask(&Operation::default(), &Asking::default(), |_| ());

    let expected = [WebError::NotHttps, WebError::NotGlobal, WebError::NotGlobal];
    assert_eq!(relay_failures(heard), expected.map(RemoteError::from));
    assert_eq!(
        verdicts(outcome)[1],
        "its schema cannot be fetched: its host is not on the public internet"
    );
    assert_eq!(visits.load(Ordering::SeqCst), 0);
}

#[test]
fn a_name_that_leads_to_this_machine_gives_no_address_to_connect_to() {
    let error = RUNTIME.block_on(resolve_global("localhost")).unwrap_err();

    assert_eq!(error.to_string(), "its name leads to no public address");
}
