//! Clients that are slow, silent or many.

use std::{
    io::{Read, Write},
    net::{Shutdown, TcpStream},
    sync::{Arc, mpsc},
    thread,
};

use axum::routing::post;
use serde_json::json;
use stile_services::{
    http::{Server, Settings},
    relay::{self, Limits},
};
use tokio::{runtime::Runtime, sync::Notify};

use crate::{
    relay::{BEHIND_A_PROXY, Mailbox, of_size, on_sqlite},
    support::{PATIENCE, Response, Service, Store, eventually},
};

const IMPATIENT: &str = "--client-timeout=2s";
const HEALTH: &[u8] = b"GET /health HTTP/1.1\r\n\r\n";

/// Sends a byte now and then, until the service hangs up.
fn trickle(mut client: &TcpStream) {
    eventually("the service hangs up", || client.write_all(b" ").is_err());
}

fn is_served(relay: &Service) -> bool {
    let mut status = [0; 12];
    relay.connect(HEALTH).read_exact(&mut status).is_ok() && status.ends_with(b"200")
}

#[test]
fn headers_or_a_body_that_trickle_in_are_cut() {
    let (relay, _store) = on_sqlite(&[IMPATIENT]);
    let starts =
        ["GET /health HTTP/1.1\r\nx:", "GET /health HTTP/1.1\r\ncontent-length: 99999\r\n\r\n"];

    thread::scope(|scope| {
        for start in starts {
            let client = relay.connect(start.as_bytes());
            let reader = client.try_clone().unwrap();
            scope.spawn(move || trickle(&client));
            let refusal = Response::read(&reader).is_refused(408, "too_slow");
            assert_eq!(refusal.header("access-control-allow-origin"), Some("*"));
        }
    });
}

#[test]
fn an_idle_connection_is_closed_in_silence() {
    let (relay, _store) = on_sqlite(&[IMPATIENT]);
    let [unused, used] = [&b""[..], HEALTH].map(|bytes| relay.connect(bytes));
    Response::read(&used).is(200);

    for mut client in [unused, used] {
        assert_eq!(client.read(&mut [0]).unwrap(), 0);
    }
}

#[test]
fn a_long_poll_is_not_idle() {
    let (relay, _store) = on_sqlite(&[IMPATIENT]);
    let mailbox = Mailbox::opened(&relay, "token");

    let poll = mailbox.as_owner("GET", "/requests?wait=3", "");

    assert_eq!(Response::read(&poll).is(200).json(), json!({ "requests": [] }));
}

#[test]
fn a_client_that_never_reads_is_cut() {
    let (relay, _store) = on_sqlite(&[IMPATIENT]);
    let mailbox = Mailbox::opened(&relay, "token");
    let id = mailbox.ask();
    mailbox.answer(&id, &of_size(128 * 1024)).is(204);
    let fetch = format!("GET {}/requests/{id}/answer HTTP/1.1\r\n\r\n", mailbox.path);

    let mut client = relay.connect(fetch.repeat(100).as_bytes());

    // It keeps asking, so it is never idle.
    eventually("the service hangs up", || client.write_all(fetch.repeat(2).as_bytes()).is_err());
}

#[test]
fn connections_are_capped_in_all_and_without_a_proxy_by_caller() {
    for flags in
        [[BEHIND_A_PROXY, "--max-connections=2"], ["--trusted-proxies=0", "--max-connections=8"]]
    {
        let (relay, _store) = on_sqlite(&[flags[0], flags[1], "--client-timeout=5min"]);
        let held = [(); 2].map(|()| relay.connect(b""));

        Response::read(&relay.connect(b"")).is_refused(503, "busy");

        drop(held);
        eventually("there is room again", || is_served(&relay));
    }
}

#[test]
fn a_handler_that_writes_runs_to_its_end_though_its_client_hangs_up() {
    let (store, runtime) = (Store::sqlite(), Runtime::new().unwrap());
    let (gate, (report, steps)) = (Arc::new(Notify::new()), mpsc::channel());
    let opener = gate.clone();
    let handler = async move || {
        report.send("begun").unwrap();
        gate.notified().await;
        report.send("ended").unwrap();
    };
    let server = runtime.block_on(async {
        let mut service = relay::service(&store.location, Limits::default()).await.unwrap();
        service.routes = service.routes.route("/steps", post(handler));
        Server::start(service, Settings::default()).await.unwrap()
    });
    let mut client = TcpStream::connect(server.url().trim_start_matches("http://")).unwrap();
    client.write_all(b"POST /steps HTTP/1.1\r\n\r\n").unwrap();
    assert_eq!(steps.recv_timeout(PATIENCE), Ok("begun"));

    client.shutdown(Shutdown::Write).unwrap();
    assert_eq!(client.read(&mut [0]).unwrap(), 0);
    opener.notify_one();

    assert_eq!(steps.recv_timeout(PATIENCE), Ok("ended"));
}
