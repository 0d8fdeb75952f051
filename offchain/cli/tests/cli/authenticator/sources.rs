//! Each place that a schema can be in.

use alloy_primitives::{Address, B256, Bytes};
use alloy_sol_types::SolValue;
use axum::Router;
use serde_json::json;
use stile_client::{
    Error,
    remote::{Asking, RemoteError, Schema},
    untrusted::Web,
};
use stile_interface::IAccountMetadata::getAuthenticationInfoCall;

use super::{
    fixture::{authenticator_of, relay},
    servers::serve,
};
use crate::support::{Desk, Node, Reply};

const SITE: Address = Address::repeat_byte(0x51);

#[test]
fn an_authenticator_is_reached_with_its_schema_inline_or_behind_any_kind_of_uri() {
    let (desk, (relay, _store)) = (Desk::with_account("--first $ALICE"), relay());
    let mut entry =
        desk.ok(&format!("authenticator entry env:ALICE --chain dev --relay {}", relay.url));
    let text = entry["schema"].to_string();
    // A provider's `getMetadata()` serves as a contract in auto mode that returns the schema.
    let provider =
        desk.ok("provider create --validator $BOB")["provider"].as_str().unwrap().to_owned();
    desk.write("schema.json", &text);
    desk.ok(&format!("provider set-metadata schema.json --provider {provider}"));
    let hosted = format!("\u{feff}{text}");
    let sources = [
        format!("data:application/json,{}", text.replace('"', "%22")),
        serve(Router::new().fallback(async || hosted)),
        format!("web3://{provider}:412346/getMetadata"),
        text,
    ];

    for source in sources {
        entry["schema"] = json!(source);
        desk.list(json!([entry]), "-s env:ALICE");
        let listener = desk.listen("ALICE", "--yes");
        listener.shows(1, "Listening on");

        let outcome = desk.ask(&desk.payment(), &Asking::default(), |_| ()).0;

        assert!(outcome.is_ok(), "{source}: {outcome:?}");
    }
}

/// Fetches from a contract that has this mode, and the schema at `/schema.json?v=1`.
fn fetch_in_mode(mode: &'static str) -> Result<Schema, RemoteError> {
    let node = Node::new();
    node.intercept(move |request, inner| {
        let output = match &request.calldata()[..] {
            _ if request.params[0]["to"] != json!(SITE) => return inner(request),
            [0xdd, 0x47, 0x3f, 0xae] => B256::right_padding_from(mode.as_bytes()).to_vec(),
            b"/schema.json?v=1" => authenticator_of("ALICE").schema().to_string().abi_encode(),
            _ => Vec::new(),
        };
        Reply::Result(json!(Bytes::from(output)))
    });
    let url = format!("web3://{SITE}:412346/schema.json?v=1");
    node.client(async |chain| Schema::fetch(chain, &Web::for_chain(chain.id()), &url).await)
}

#[test]
fn a_contract_in_manual_mode_gets_the_path_and_one_in_an_unknown_mode_is_refused() {
    let refusal = |mode| fetch_in_mode(mode).unwrap_err();

    let key = fetch_in_mode("manual").unwrap().key().unwrap();

    assert_eq!(key.to_jwk(), authenticator_of("ALICE").schema()["$e2eeKey"]);
    assert_eq!(
        refusal("auto"),
        RemoteError::NoSchema("its path does not begin with a function's name".into())
    );
    assert_eq!(
        refusal("5219"),
        RemoteError::NoSchema("its contract's mode is neither auto nor manual".into())
    );
}

#[test]
fn metadata_larger_than_an_account_can_store_is_not_decoded() {
    let desk = Desk::with_account("--first $ALICE");
    desk.node.intercept(|request, inner| match request.calls::<getAuthenticationInfoCall>() {
        true => Reply::Result(json!(Bytes::from(vec![0; 4128]))),
        false => inner(request),
    });

    let outcome = desk.with_client(async |account| account.authenticators().await);

    assert!(matches!(outcome, Err(Error::BadReturn { function: "getAuthenticationInfo()", .. })));
}
