//! Each check that an authenticator makes before it shows a request.

use alloy_primitives::Address;
use serde_json::{Value, json};
use stile_client::{
    SubjectError,
    account::{EntryPoint, Operation},
    remote::{
        RemoteError, Request, SchemaError,
        jwe::{EncryptionKey, JweError},
    },
};
use stile_core::typed_data::Domain;

use super::fixture::{authenticator_of, object, request_for, seal};

const DOMAIN: Domain = Domain { chain_id: 42_161, account: Address::repeat_byte(1) };

fn operation() -> Operation {
    Operation { sender: DOMAIN.account, chain_id: DOMAIN.chain_id, ..Operation::default() }
}

fn read(sealed: Value) -> Result<Request, RemoteError> {
    authenticator_of("ALICE").read(object(sealed), &DOMAIN, EntryPoint::V07).0
}

fn encrypt(plaintext: &str) -> String {
    let key = EncryptionKey::from_jwk(&authenticator_of("ALICE").schema()["$e2eeKey"]).unwrap();
    key.encrypt(plaintext.as_bytes())
}

/// Encrypts every member, without the check that an honest dApp makes.
fn read_edited(edit: impl FnOnce(&mut Value)) -> RemoteError {
    let mut request = request_for(&operation());
    edit(&mut request);
    read(json!({ "encryptedData": encrypt(&request.to_string()) })).unwrap_err()
}

#[test]
fn a_sound_request_leaves_only_its_chain_and_entry_point_in_the_clear() {
    let mut request = request_for(&operation());
    request["origin"] = json!("shop");

    let sealed = seal(&authenticator_of("ALICE"), request);

    let mut names = Vec::from_iter(sealed.as_object().unwrap().keys());
    names.sort();
    assert_eq!(names, ["chainId", "encryptedData", "entrypoint"]);
    assert_eq!(read(sealed), Ok(Request { operation: operation(), origin: Some("shop".into()) }));
}

#[test]
fn a_request_for_another_chain_entry_point_or_account_is_refused() {
    let (asked, own) = (EntryPoint::V08.address(), EntryPoint::V07.address());
    let sender = Address::repeat_byte(2);

    assert_eq!(
        read_edited(|it| it["chainId"] = json!("0x1")),
        RemoteError::WrongChain { asked: 1, own: 42_161 }
    );
    assert_eq!(
        read_edited(|it| it["entrypoint"] = json!(asked)),
        RemoteError::WrongEntryPoint { asked, own }
    );
    assert_eq!(
        read_edited(|it| it["userOp"]["sender"] = json!(sender)),
        SubjectError::WrongSender { sender, account: DOMAIN.account }.into()
    );
    assert_eq!(
        read_edited(|it| it["userOp"]["signature"] = json!("0x01")),
        SubjectError::Signed.into()
    );
}

#[test]
fn a_request_outside_the_schema_is_refused() {
    let unmet =
        |name, keyword| SchemaError::Unmet { path: format!("request.{name}"), keyword }.into();

    assert_eq!(read(json!({})), Err(unmet("entrypoint", "required")));
    assert_eq!(read_edited(|it| it["chainId"] = json!(42_161)), unmet("chainId", "type"));
    assert_eq!(
        read_edited(|it| it["origin"] = json!("x".repeat(201))),
        unmet("origin", "maxLength")
    );
    assert_eq!(read_edited(|it| it["replyKey"] = json!({})), JweError::BadKey.into());
}

#[test]
fn an_operation_with_a_member_that_would_not_be_shown_is_refused() {
    let error = read_edited(|it| it["userOp"]["x\u{1b}"] = json!(1)).to_string();

    assert!(error.starts_with("the request is malformed: unknown field `x `"), "{error}");
}

#[test]
fn a_secret_member_in_the_clear_or_any_member_twice_is_refused() {
    let request = request_for(&operation());
    let twice = json!({ "chainId": "0x1", "encryptedData": encrypt(&request.to_string()) });

    assert_eq!(read(request), Err(RemoteError::InTheClear(r#""userOp""#.into())));
    assert_eq!(read(twice), Err(RemoteError::GivenTwice(r#""chainId""#.into())));
}

#[test]
fn what_does_not_decrypt_to_a_shallow_object_is_refused() {
    let for_bob = seal(&authenticator_of("BOB"), request_for(&operation()));
    let opened =
        |plaintext: &str| read(json!({ "encryptedData": encrypt(plaintext) })).unwrap_err();

    assert_eq!(read(for_bob), Err(JweError::Undecryptable.into()));
    assert_eq!(read(json!({ "encryptedData": 1 })), Err(JweError::Malformed.into()));
    assert_eq!(
        opened(&"[".repeat(50_000)),
        RemoteError::BadRequest("it is nested too deeply".into())
    );
    assert!(opened("[]").to_string().contains("expected a map"));
    let smuggled = r#"{"a":{"$serde_json::private::RawValue":"[[]]"}}"#;
    assert!(opened(smuggled).to_string().contains("it has a reserved key"));
}
