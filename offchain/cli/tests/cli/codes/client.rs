//! The Rust client, against an honest service and against one that lies.

use std::{
    net::Ipv4Addr,
    sync::{Arc, Mutex},
};

use alloy_primitives::{Address, B256, Bytes, U256, eip191_hash_message};
use axum::{
    Router,
    http::{Method, Uri},
};
use serde_json::{Value, json};
use stile_client::{
    Chain, Subject,
    account::{Account, EcdsaKey, config},
    codes::{CodeError, CodeService, IdType, wire::Challenge},
    untrusted::{Ask, Web, WebError},
};
use stile_entry_points::DEV_CHAIN_ID;
use tokio::net::TcpListener;

use super::office::*;
use crate::support::{dev, wei};

fn sign(challenge: &Challenge, key: &EcdsaKey) -> String {
    signed(&json!(challenge), key)
}

fn hello() -> Subject {
    Subject::Message(Bytes::from("hello"))
}

#[test]
fn it_enrols_signs_in_replaces_and_gets_a_voucher_that_an_account_accepts() {
    let office = Office::new("");
    office.provider.publish(&["not a URL", &format!("{}/elsewhere", office.url), &office.url]);
    let Provider { node, deployment, address } = &office.provider;
    let (old, new) = (EcdsaKey::from_seed("old"), EcdsaKey::from_seed("new"));

    node.client(async |chain| {
        let service = CodeService::discover(chain, *address).await.unwrap();
        let enrolling = service.enrol(IdType::Key, "laptop", Some(old.address())).await.unwrap();
        let alice = enrolling.answer(&sign(&enrolling.challenge, &old)).await.unwrap();
        let replacing = service.replace(&alice, Some(new.address())).await.unwrap();
        let [by_old, by_new] = [&old, &new].map(|key| sign(&replacing.challenge, key));
        replacing.answer(&by_old, &by_new).await.unwrap();

        let signing_in = service.sign_in(IdType::Key, "laptop", alice.name).await.unwrap();
        let wrong = signing_in.answer(&sign(&signing_in.challenge, &old)).await.unwrap_err();
        assert_eq!(wrong.code(), Some("wrong_credentials"));
        assert!(matches!(wrong, CodeError::Refused { tries_left: Some(4), .. }));
        assert_eq!(signing_in.answer(&sign(&signing_in.challenge, &new)).await.unwrap(), alice);

        let account =
            Account::new(chain, deployment, config([service.factor(&alice)]), U256::ZERO).unwrap();
        account.deploy(&dev()).await.unwrap();
        let pending = service.approve(&alice, account.address(), &hello()).await.unwrap();
        let voucher = pending.answer(&sign(&pending.challenge, &new)).await.unwrap();
        let signature = account.sign_message(b"hello", &[&voucher]).await.unwrap();
        assert!(
            account.is_valid_signature(eip191_hash_message("hello"), &signature).await.unwrap()
        );
        let misuse = account.sign_message(b"goodbye", &[&voucher]).await.unwrap_err();
        assert!(misuse.to_string().ends_with("the voucher is for another message"));

        assert_eq!(service.provider().validators, [validator().address()]);
        let by_stranger = service.signing_with(ACCOUNT).approve(&alice, ACCOUNT, &hello()).await;
        assert_eq!(by_stranger.err().unwrap().code(), Some("unknown_validator"));
    });
}

#[test]
fn discovery_needs_a_url_and_where_eth_counts_a_public_one_with_https() {
    let provider = Provider::new();
    let discover = |provider: &Provider| {
        provider
            .node
            .client(async |chain| CodeService::discover(chain, provider.address).await.unwrap_err())
    };
    assert!(matches!(discover(&provider), CodeError::NoService(it) if it == provider.address));

    provider.publish(&[&provider.node.url.replace("http:", "https:")]);
    let provider = Provider { node: provider.node.posing_as_sepolia(wei("1 wei")), ..provider };

    assert!(matches!(discover(&provider), CodeError::Web(WebError::NotGlobal)));
    let plain = provider
        .node
        .client(async |chain| CodeService::at(chain, provider.address, &provider.node.url).await);
    assert!(matches!(plain, Err(CodeError::Web(WebError::NotHttps))));
}

/// Passes requests on to `honest`, and sets fields in the replies that have the field `marker`.
async fn liar(honest: String, lie: Arc<Mutex<(&'static str, Value)>>) -> String {
    let pass_on = move |method: Method, uri: Uri, body: String| async move {
        let (web, body) = (Web::for_chain(DEV_CHAIN_ID), serde_json::from_str(&body).ok());
        let ask = Ask::new(method, web.check(&format!("{honest}{uri}")).unwrap());
        let reply = web.send(Ask { body: body.as_ref(), ..ask }).await.unwrap();
        let reply: Value = serde_json::from_slice(&reply.body).unwrap();
        let (marker, fields) = lie.lock().unwrap().clone();
        if reply.get(marker).is_some() { with(&reply, fields) } else { reply }.to_string()
    };
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, Router::new().fallback(pass_on)).into_future());
    url
}

async fn enrol_and_approve(chain: &Chain, provider: Address, url: &str) -> Result<(), CodeError> {
    let key = EcdsaKey::from_seed("key");
    let service = CodeService::at(chain, provider, url).await?;
    let enrolling = service.enrol(IdType::Key, "laptop", Some(key.address())).await?;
    let alice = enrolling.answer(&sign(&enrolling.challenge, &key)).await?;
    let pending = service.approve(&alice, ACCOUNT, &hello()).await?;
    pending.answer(&sign(&pending.challenge, &key)).await.map(drop)
}

#[test]
fn it_takes_nothing_on_the_services_word_that_it_can_check() {
    let office = Office::new("");
    let lie = Arc::new(Mutex::new(("", json!({}))));
    let provider = office.provider.address;
    let (own, other) = (office.enrol(ALICE), office.enrol(ALICE));

    office.provider.node.client(async |chain| {
        let url = liar(office.url.clone(), lie.clone()).await;
        enrol_and_approve(chain, provider, &url).await.unwrap();

        for (marker, fields, words) in [
            ("idTypes", json!({ "provider": ACCOUNT }), "another provider or another chain"),
            ("idTypes", json!({ "chainId": 1 }), "another provider or another chain"),
            (
                "idTypes",
                json!({ "defaultValidator": ACCOUNT }),
                "default validator is not the provider's",
            ),
            ("idTypes", json!({ "validators": [] }), "holds no key that its provider accepts"),
            ("idTypes", json!({ "validators": [ACCOUNT] }), "no key that its provider accepts"),
            ("requestId", json!({ "description": ["a\u{202e}b"] }), "not plain text"),
            ("requestId", json!({ "otpauthUri": "tel:1" }), "not for an authenticator app"),
            ("idTypes", json!({ "validators": 7 }), "not as a code service would"),
            ("message", json!({ "message": "Stile provider 0x" }), "does not name its provider"),
            ("requestId", json!({ "description": ["\u{1b}[2J"] }), "not plain text"),
            ("salt", json!({ "name": B256::ZERO }), "not that of the identity and the salt"),
            ("requestId", json!({ "hash": B256::ZERO }), "would sign another hash"),
            ("signature", json!({ "expiry": 1 }), "voucher is not the validator's"),
        ] {
            *lie.lock().unwrap() = (marker, fields);
            let error = enrol_and_approve(chain, provider, &url).await.unwrap_err();
            assert!(error.to_string().contains(words), "{error}");
        }

        *lie.lock().unwrap() = ("salt", other);
        let service = CodeService::at(chain, provider, &url).await.unwrap();
        let pending = service
            .sign_in(IdType::Email, ALICE, text(&own["name"]).parse().unwrap())
            .await
            .unwrap();
        let error =
            pending.answer(&code_in(text(&office.next_line()["subject"]))).await.unwrap_err();
        assert!(error.to_string().ends_with("it gave another enrolment"), "{error}");
    });
}
