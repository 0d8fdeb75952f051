//! Mail through a real SMTP server, and texts through a webhook.

use std::{net::Ipv4Addr, path::Path, process::Command, sync::mpsc};

use alloy_primitives::U256;
use axum::{
    Router,
    http::{HeaderMap, StatusCode},
    routing::post,
};
use serde_json::{Value, json};
use stile_client::{
    Subject, Transaction,
    account::{Account, EcdsaKey, Options, call, config},
    codes::{CodeService, IdType},
};
use stile_interface::Config;
use stile_services::codes::Smtp;
use tokio::{net::TcpListener, runtime::Runtime};

use super::office::*;
use crate::support::{PATIENCE, PAYEE, Service, Store, dev, eventually, wei};

const FAILED_MAIL: &str = r#"stile_letters_failed_total{id_type="email"}"#;

fn mail_server(disabled_commands: &[&str]) -> Service {
    let mut node = Command::new("node");
    node.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/codes/smtp-server.mjs"));
    node.args(disabled_commands);
    Service::of(node)
}

fn office_with(variables: &[(&str, &str)]) -> Office {
    let (provider, store) = (Provider::new(), Store::sqlite());
    let mut command = provider.command(&store, "");
    command.envs(variables.iter().copied());
    Office { codes: Codes(Service::of(command)), provider, store }
}

fn office_that_mails(server: &Service, options: &str) -> Office {
    let url = format!("smtp://stile:p%40ssword@{}{options}", server.url);
    office_with(&[("STILE_SMTP_URL", &url), ("STILE_MAIL_FROM", "Stile <codes@example.com>")])
}

struct Mail {
    head: String,
    body: String,
    code: String,
}

/// The next mail, which must be for Alice alone.
fn next_mail(server: &Service) -> Mail {
    let mail = server.next_line();
    assert_eq!(mail["to"], json!([ALICE]));
    let (head, body) = text(&mail["raw"]).split_once("\r\n\r\n").unwrap();
    let code = code_in(head.lines().find_map(|line| line.strip_prefix("Subject: ")).unwrap());
    Mail { head: head.to_owned(), body: body.replace("=\r\n", ""), code }
}

#[test]
fn a_code_from_a_real_smtp_server_moves_funds_through_the_entry_point() {
    let server = mail_server(&[]);
    let office = office_that_mails(&server, "");
    let Provider { node, deployment, address } = &office.provider;
    office.provider.publish(&[&office.url]);
    let owner = EcdsaKey::from_seed("owner");

    node.client(async |chain| {
        let service = CodeService::discover(chain, *address).await.unwrap();
        let enrolling = service.enrol(IdType::Email, "Alice@Example.com ", None).await.unwrap();
        let alice = enrolling.answer(&next_mail(&server).code).await.unwrap();
        let settings = Config {
            secondFactors: vec![service.factor(&alice)],
            validators: vec![service.cached_validator()],
            ..config([owner.factor()])
        };
        let account = Account::new(chain, deployment, settings, U256::ZERO).unwrap();
        chain.send(&dev(), Transaction::transfer(account.address(), wei("1 ether"))).await.unwrap();
        let (calls, stub) = ([call::transfer(PAYEE, wei("0.25 ether"))], service.stub(&alice));
        let operation = account.build(&calls, &[&owner, &stub], &Options::default()).await.unwrap();

        let subject = Subject::Operation(Box::new(operation.clone()));
        let pending = service.approve(&alice, account.address(), &subject).await.unwrap();
        let mail = next_mail(&server);
        assert!(mail.body.contains(&format!("  send 0.25 ETH to {PAYEE}\r\n")), "{}", mail.body);
        let voucher = pending.answer(&mail.code).await.unwrap();

        let signed = account.sign(operation, &[&owner, &voucher]).await.unwrap();
        signed.send(chain, &dev()).await.unwrap().executed().unwrap();
    });

    assert_eq!(node.balance(PAYEE), wei("0.25 ether"));
}

#[test]
fn a_line_break_in_an_address_sends_nothing_and_markup_stays_text() {
    let server = mail_server(&[]);
    let office = office_that_mails(&server, "");
    let smuggler = email("alice@example.com\r\nBcc: eve@example.com");
    office.post("/v1/enrolments", &smuggler).is_refused(400, "invalid_identity");
    let enrolling = office.start("enrolments", &email(ALICE));
    let alice = office.answer(&enrolling, &next_mail(&server).code).is(200).json();

    office.start("approvals", &approval(&alice, "<b>free</b>\r\n.\r\nRCPT TO:<eve@example.com>"));

    let Mail { head, body, .. } = next_mail(&server);
    assert!(body.contains(r#""<b>free</b>\r\n.\r\nRCPT TO:<eve@example.com>""#), "{body}");
    assert!(
        head.contains("Content-Type: text/plain; charset=utf-8") && !head.contains("eve"),
        "{head}"
    );
    assert!(
        head.contains("From: Stile <codes@example.com>") && head.contains("Message-ID: <"),
        "{head}"
    );
}

#[test]
fn a_refused_mail_is_counted_and_logged_without_its_address_and_the_caller_is_not_told() {
    let server = mail_server(&[]);
    let office = office_that_mails(&server, "");

    office.start("enrolments", &email("nobody@example.com"));

    eventually("the mail is refused", || office.logs().contains("the mail server answered 550"));
    assert_eq!(office.metric(FAILED_MAIL), Some(1));
    assert!(!office.logs().contains("nobody") && !office.logs().contains("ssword"));
}

#[test]
fn where_tls_is_required_no_mail_goes_without_it_or_past_a_bad_certificate() {
    for (disabled, cause) in
        [(&["STARTTLS"][..], "STARTTLS is not supported"), (&[], "certificate")]
    {
        let server = mail_server(disabled);
        let office = office_that_mails(&server, "?tls=required");

        office.start("enrolments", &email(ALICE));

        eventually("the mail fails", || office.logs().contains("a letter was not delivered"));
        assert!(office.logs().contains(cause), "{}", office.logs());
    }
}

#[test]
fn tls_is_required_of_every_mail_server_but_this_machine() {
    for (given, used) in [
        ("smtp://mail.example.com", "smtp://mail.example.com?tls=required"),
        ("smtp://localhost.example.com:25", "smtp://localhost.example.com:25?tls=required"),
        ("smtps://mail.example.com", "smtps://mail.example.com"),
        ("smtp://[::1]:25", "smtp://[::1]:25"),
    ] {
        assert_eq!(Smtp::secured(given).unwrap().as_str(), used);
    }
}

#[test]
fn a_text_goes_to_the_webhook_with_its_token_and_no_redirect_is_followed() {
    let (sender, texts) = mpsc::channel();
    let receive = move |headers: HeaderMap, body: String| async move {
        let body: Value = serde_json::from_str(&body).unwrap();
        let status = if body["to"] == "+447400123456" {
            StatusCode::OK
        } else {
            StatusCode::TEMPORARY_REDIRECT
        };
        sender.send((headers["authorization"].clone(), body)).unwrap();
        (status, [("location", "/")])
    };
    let runtime = Runtime::new().unwrap();
    let listener = runtime.block_on(TcpListener::bind((Ipv4Addr::LOCALHOST, 0))).unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    runtime.spawn(axum::serve(listener, Router::new().fallback(post(receive))).into_future());
    let office = office_with(&[("STILE_SMS_URL", &url), ("STILE_SMS_TOKEN", "sesame\n")]);
    let phone = |number| json!({ "idType": "phone", "identity": number });

    let challenge = office.start("enrolments", &phone("+44 7400 123456"));
    let (token, message) = texts.recv_timeout(PATIENCE).unwrap();
    assert_eq!(token, "Bearer sesame");
    assert!(text(&message["text"]).contains("enrol this phone number"), "{message}");
    office.answer(&challenge, &text(&message["text"])[..6]).is(200);

    office.start("enrolments", &phone("+44 7400 123457"));
    eventually("the text fails", || office.logs().contains("the gateway answered 307"));
    assert_eq!(texts.try_iter().count(), 1);
    assert_eq!(office.get("/v1/provider").json()["idTypes"], json!(["phone", "totp", "key"]));
    office.post("/v1/enrolments", &email(ALICE)).is_refused(400, "unsupported_id_type");
}
