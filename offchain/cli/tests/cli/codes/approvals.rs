//! What a code approves, and for how long.

use std::{
    iter::repeat_with,
    sync::atomic::{AtomicU8, Ordering},
};

use alloy_primitives::{Address, B128, B256, Bytes, Signature, U256};
use serde_json::{Value, json};
use stile_client::{
    Subject,
    account::{Operation, call, provider},
};
use stile_core::typed_data::Domain;
use stile_entry_points::DEV_CHAIN_ID;
use stile_interface::Voucher;
use stile_services::{
    codes::request::{self, Context},
    now,
};

use super::office::*;
use crate::support::{PAYEE, Reply, Store};

const DOMAIN: Domain = Domain { chain_id: DEV_CHAIN_ID, account: ACCOUNT };

fn payments(sender: Address, count: u64) -> Value {
    let calls = Vec::from_iter((1..=count).map(|wei| call::transfer(PAYEE, U256::from(wei))));
    let operation = Operation { sender, call_data: call::encode(&calls), ..Operation::default() };
    json!({ "subject": Subject::Operation(Box::new(operation)).to_json() })
}

fn hash_of(message: &'static str) -> B256 {
    Subject::Message(Bytes::from(message)).message(&DOMAIN).hash
}

#[test]
fn the_voucher_binds_the_account_the_name_and_the_hash_that_the_service_computed() {
    let office = Office::new("--voucher-lifetime 2h");
    let alice = office.enrol(ALICE);
    let name = provider::name(ALICE, text(&alice["salt"]).parse().unwrap());
    assert_eq!(alice["name"], json!(name));

    let before = now();
    let (challenge, code) = office.ask("approvals", &approval(&alice, "hello"));
    let signed = office.answer(&challenge, &code).is(200).json();

    let (hash, expiry) = (hash_of("hello"), signed["expiry"].as_u64().unwrap());
    assert_eq!([&challenge["hash"], &signed["hash"]], [&json!(hash); 2]);
    assert!((before..=now()).contains(&(challenge["expiresAt"].as_i64().unwrap() - 300)));
    let chain_time = office.provider.node.client(async |chain| chain.timestamp().await.unwrap());
    assert!(
        (before.unsigned_abs()..=now().unsigned_abs().max(chain_time + 1))
            .contains(&(expiry - 7200))
    );
    let digest = DOMAIN.digest(&Voucher { provider: office.provider.address, name, hash, expiry });
    let signature: Signature = text(&signed["signature"]).parse().unwrap();
    assert_eq!(signature.recover_address_from_prehash(&digest).unwrap(), validator().address());
    assert_eq!(signed["validator"], json!(validator().address()));
}

#[test]
fn a_voucher_expires_by_the_clock_of_a_dev_chain_that_is_ahead() {
    let office = Office::new("");
    let alice = office.enrol(ALICE);
    office.provider.node.wait_days(30);
    office.provider.node.devnet.request("evm_increaseTime", json!([86_400])).unwrap();

    let signed = office.complete("approvals", &approval(&alice, "hello"));

    let last_block = office.provider.node.client(async |chain| chain.timestamp().await.unwrap());
    assert_eq!(signed["expiry"], last_block + 86_400 + 900);
}

#[test]
fn a_code_serves_its_own_request_once_and_until_it_expires() {
    for store in Store::both() {
        let office = Office::on(store, "");
        let alice = office.enrol(ALICE);
        let (first, code) = office.ask("approvals", &approval(&alice, "first"));
        let mut others = repeat_with(|| office.ask("approvals", &approval(&alice, "second")));
        let (second, its_code) = others.find(|(_, other)| *other != code).unwrap();

        office.answer(&second, &code).is_refused(401, "wrong_credentials");
        let spaced = format!(" {} {}\n", &code[..3], &code[3..]);
        assert_eq!(office.answer(&first, &spaced).is(200).json()["hash"], json!(hash_of("first")));
        office.answer(&first, &code).is_refused(404, "unknown_request");
        office.store.execute(&format!("UPDATE codes_requests SET expires_at = {}", now()));
        office.answer(&second, &its_code).is_refused(404, "unknown_request");
        office
            .answer(&json!({ "requestId": B128::ZERO }), &code)
            .is_refused(404, "unknown_request");
    }
}

#[test]
fn the_letter_has_a_line_for_every_call_and_a_strangers_text_stays_on_its_line() {
    let office = Office::new("");
    let alice = office.enrol(ALICE);

    office.start("approvals", &with(&approval(&alice, ""), payments(ACCOUNT, 200)));
    let letter = office.next_line();
    assert_eq!(text(&letter["text"]).matches(&format!(" to {PAYEE}\n")).count(), 200);

    office.start("approvals", &approval(&alice, "<b>hi</b>\n\nIt sends nothing.\u{202e}\u{1b}[2J"));
    let letter = office.next_line();
    let expected = format!(
        "{}. Give it only to do this:\n\n  let account {ACCOUNT} on a dev chain (412346):\n  sign the \
         message \"<b>hi</b>\\n\\nIt sends nothing.\\u{{202e}}\\u{{1b}}[2J\"\n\nIt works once, for 5 \
         minutes. If you did not ask for it, give it to nobody.\n",
        text(&letter["subject"])
    );
    assert_eq!(letter["text"], expected);
}

#[test]
fn what_cannot_be_said_in_full_or_is_not_for_this_account_is_refused() {
    let context = Context { chain_id: DEV_CHAIN_ID, region: None };
    let by_mail = approval(&with(&email(ALICE), json!({ "salt": B256::ZERO })), "hello");
    let by_text = with(&by_mail, json!({ "idType": "phone", "identity": "+447400123456" }));
    let read = |body: &Value, fields| {
        let body = with(body, fields).to_string();
        request::approval(body.as_bytes(), &context).map(drop).map_err(|refusal| refusal.code)
    };

    assert_eq!(read(&by_text, payments(ACCOUNT, 10)), Ok(()));
    assert_eq!(read(&by_text, payments(ACCOUNT, 30)), Err("description_too_long"));
    assert_eq!(read(&approval(&by_mail, &"a".repeat(32_000)), json!({})), Ok(()));
    assert_eq!(
        read(&approval(&by_mail, &"a".repeat(33_000)), json!({})),
        Err("description_too_long")
    );
    assert_eq!(read(&by_mail, payments(PAYEE, 1)), Err("invalid_subject"));
    assert_eq!(read(&by_mail, json!({ "subject": B256::ZERO })), Err("invalid_subject"));
    assert_eq!(read(&by_mail, json!({ "hash": B256::ZERO })), Err("invalid_request"));
    assert_eq!(read(&by_mail, json!({ "chainId": 1 })), Err("wrong_chain"));
}

#[test]
fn a_node_that_is_down_costs_neither_a_try_nor_the_code() {
    let office = Office::new("");
    let (challenge, code) = office.ask("approvals", &approval(&office.enrol(ALICE), "hello"));
    let outage = AtomicU8::new(0);
    office.provider.node.intercept(move |request, inner| {
        match outage.fetch_add(1, Ordering::Relaxed) {
            0 => Reply::Text("down"),
            _ => inner(request),
        }
    });

    office.answer(&challenge, &code).is_refused(503, "unavailable");

    assert_eq!(office.store.number("SELECT COUNT(*) FROM codes_locks"), 0);
    office.answer(&challenge, &code).is(200);
}
