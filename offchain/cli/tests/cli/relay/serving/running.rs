//! What an operator and a browser see.

use std::{io::Write, thread};

use serde_json::{Value, json};

use crate::{
    relay::{BEHIND_A_PROXY, Mailbox, await_polls, id_of, on_sqlite, sha256, woken},
    support::{Response, Run, assert_describes_itself, stile},
};

#[test]
fn the_description_lists_exactly_the_routes_and_the_error_codes() {
    let (relay, _store) = on_sqlite(&[]);

    assert_describes_itself(&relay, "relay");
}

#[test]
fn every_flag_can_be_set_in_the_environment() {
    let help = Run::of(&mut stile(&["serve", "relay", "-h"])).succeeds().stdout;

    let flags = help.split("  --").skip(1).filter_map(|entry| entry.split_once(" <"));
    let flags: Vec<_> = flags.map(|(flag, _)| flag).filter(|flag| !flag.contains(' ')).collect();

    assert_eq!(flags.len(), 12, "{help}");
    for flag in flags {
        let variable = format!("[env: STILE_{}", flag.to_uppercase().replace('-', "_"));
        assert!(help.contains(&variable), "{variable}");
    }
}

#[test]
fn logs_and_metrics_name_routes_and_codes_but_nothing_that_a_caller_sent() {
    let (relay, _store) = on_sqlite(&[BEHIND_A_PROXY]);
    let mailbox = Mailbox::new(&relay, "SECRET-token");
    mailbox.open(&json!({ "accessTokenHash": sha256("SECRET-access") })).is(204);
    let id = id_of(mailbox.post(&json!({ "accessToken": "SECRET-access", "x": "SECRET-request" })));
    mailbox.answer(&id, &json!({ "x": "SECRET-answer" })).is(204);
    mailbox.fetch(&id).is(200);
    mailbox.open(&json!({ "SECRET-field": 1 })).is(400);
    relay.send("SECRET", "/SECRET-path?SECRET-query", &[("user-agent", "SECRET")], b"").is(404);

    let (logs, metrics) = (relay.logs(), relay.get("/metrics").is(200).text);

    for secret in
        ["SECRET", &id, &sha256("SECRET-token"), &sha256("SECRET-access"), &mailbox.caller]
    {
        assert!(!logs.contains(secret) && !metrics.contains(secret), "{logs}{metrics}");
    }
    let lines = logs.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let requests = lines.filter(|line| line["message"] == "request");
    let requests: Vec<_> =
        requests.map(|it| json!([it["method"], it["route"], it["status"], it["code"]])).collect();
    let (mailbox, answer) =
        ("/v1/mailboxes/{mailbox}", "/v1/mailboxes/{mailbox}/requests/{request}/answer");
    let expected = json!([
        ["PUT", mailbox, 204, null],
        ["POST", mailbox, 202, null],
        ["PUT", answer, 204, null],
        ["GET", answer, 200, null],
        ["PUT", mailbox, 400, "invalid_request"],
        ["other", "other", 404, "not_found"],
    ]);
    assert_eq!(json!(requests), expected);
    let posts =
        format!(r#"stile_request_seconds_count{{method="POST",route="{mailbox}",status="202"}}"#);
    assert_eq!(relay.metric(&posts), Some(1), "{metrics}");
    assert_eq!(relay.metric(r#"stile_refusals_total{code="not_found"}"#), Some(1));
}

#[test]
fn a_page_of_any_origin_may_call_without_cookies_and_read_refusals() {
    let (relay, _store) = on_sqlite(&[]);
    let path = Mailbox::new(&relay, "token").path;
    let headers = [("origin", "https://app.example"), ("access-control-request-method", "PUT")];

    let preflight = relay.send("OPTIONS", &path, &headers, b"").is(200);
    let refusal = relay.send("PUT", &path, &headers[..1], b"{}").is_refused(401, "unauthorized");

    assert_eq!(preflight.header("access-control-allow-methods"), Some("GET,POST,PUT"));
    assert_eq!(
        preflight.header("access-control-allow-headers"),
        Some("authorization,content-type")
    );
    assert_eq!(refusal.header("access-control-expose-headers"), Some("retry-after"));
    for response in [preflight, refusal] {
        assert_eq!(response.header("access-control-allow-origin"), Some("*"));
        assert_eq!(response.header("access-control-allow-credentials"), None);
        assert_eq!(response.header("cache-control"), Some("no-store"));
    }
}

#[test]
fn a_signal_ends_long_polls_and_lets_a_request_in_progress_finish() {
    for signal in ["TERM", "INT"] {
        let (mut relay, store) = on_sqlite(&["--client-timeout=5min"]);
        let [polled, posted] = ["polled", "posted"].map(|token| Mailbox::opened(&relay, token));
        let head = format!(
            "POST {} HTTP/1.1\r\nexpect: 100-continue\r\ncontent-length: 2\r\n\r\n",
            posted.path
        );
        let (mut slow, _idle, poll) =
            (relay.connect(head.as_bytes()), relay.connect(b""), polled.poll_requests());
        Response::read(&slow).is(100);
        await_polls(&relay, 1);

        thread::scope(|scope| {
            let exit = scope.spawn(|| relay.stop(signal));
            assert_eq!(woken(&poll).is(200).json(), json!({ "requests": [] }));
            slow.write_all(b"{}").unwrap();
            Response::read(&slow).is(202);
            assert_eq!(exit.join().unwrap(), Some(0));
        });

        assert!(relay.logs().trim_end().ends_with(r#""message":"stopped"}"#), "{}", relay.logs());
        assert_eq!(store.number("SELECT COUNT(*) FROM relay_requests"), 1);
    }
}
