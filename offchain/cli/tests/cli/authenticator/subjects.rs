//! What can be approved: each kind's hash is the one that the account checks, and its words are safe.

use alloy_primitives::{Address, Bytes, U256, b256, eip191_hash_message};
use alloy_sol_types::{SolCall, SolValue};
use serde_json::{Value, json};
use stile_client::{
    SignedCall, Subject, SubjectError, Transaction,
    account::{Operation, Paymaster, call},
};
use stile_core::typed_data::Domain;
use stile_interface::{
    IAccountCore::{executeBatchCall, executeCall},
    IAccountMessages::executeSignedCall,
};

use super::fixture::key_of;
use crate::support::{Desk, PAYEE, dev};

const DOMAIN: Domain = Domain { chain_id: 1, account: Address::ZERO };

/// The example of EIP-712.
fn mail() -> Value {
    let fields = |list: &[(&str, &str)]| -> Value {
        list.iter().map(|(name, kind)| json!({ "name": name, "type": kind })).collect()
    };
    let domain = [
        ("name", "string"),
        ("version", "string"),
        ("chainId", "uint256"),
        ("verifyingContract", "address"),
    ];
    json!({
        "types": {
            "EIP712Domain": fields(&domain),
            "Person": fields(&[("name", "string"), ("wallet", "address")]),
            "Mail": fields(&[("from", "Person"), ("to", "Person"), ("contents", "string")]),
        },
        "primaryType": "Mail",
        "domain": { "name": "Ether Mail", "version": "1", "chainId": 1, "verifyingContract": Address::repeat_byte(0xcc) },
        "message": {
            "from": { "name": "Cow", "wallet": "0xCD2a3d9F938E13CD947Ec05AbC7FE734Df8DD826" },
            "to": { "name": "Bob", "wallet": Address::repeat_byte(0xbb) },
            "contents": "Hello, Bob!",
        },
    })
}

fn typed(data: Value) -> Result<Subject, SubjectError> {
    Subject::parse(&json!({ "type": "typedData", "typedData": data }), &DOMAIN)
}

fn batch() -> SignedCall {
    let (calls, deadline) = (vec![call::transfer(PAYEE, U256::from(7))], u32::MAX.into());
    SignedCall::Execute(executeSignedCall {
        calls,
        nonce: U256::ZERO,
        deadline,
        signature: Bytes::new(),
    })
}

#[test]
fn after_a_trip_through_json_the_account_accepts_a_signature_of_each_kind() {
    let desk = Desk::with_account("--first $ALICE");
    let payment = desk.payment();

    desk.with_client(async |account| {
        let (chain, domain) = (account.chain(), account.domain());
        let sign = async |subject: Subject| {
            let message = Subject::parse(&subject.to_json(), &domain).unwrap().message(&domain);
            account.approve(&message, &[&key_of("ALICE")]).await.unwrap()
        };

        let signature = sign(Subject::Operation(Box::new(payment.clone()))).await;
        Operation { signature, ..payment }.send(chain, &dev()).await.unwrap();

        let calldata = batch().encode(sign(Subject::Call(batch())).await);
        chain.send(&dev(), Transaction::new(account.address(), calldata)).await.unwrap();

        let signature = sign(Subject::Message("hello".into())).await;
        assert!(
            account.is_valid_signature(eip191_hash_message("hello"), &signature).await.unwrap()
        );

        let Ok(Subject::TypedData(data)) = typed(mail()) else { panic!() };
        let signature = data.nested().wrap(&sign(Subject::TypedData(data.clone())).await).unwrap();
        let published = b256!("be609aee343fb3c4b28e1df9e632fca64fcfaede20f02e86244efddf30957bd2");
        assert!(account.is_valid_signature(published, &signature).await.unwrap());
    });

    assert_eq!(desk.paid(), 14);
}

#[test]
fn the_words_show_all_that_is_signed_nothing_else_and_nothing_invisible() {
    let mut data = mail();
    data["message"]["contents"] = json!("it's\n\u{202e}\u{200b}\u{3164}é");
    data["message"]["unsigned"] = json!("a decoy");
    let words = |subject: Subject| subject.describe(&DOMAIN);

    let lines = words(typed(data).unwrap());

    assert!(
        lines[0].starts_with(r#"sign Mail for "Ether Mail" version "1" at 0xCcCC"#),
        "{lines:?}"
    );
    assert_eq!(lines[1], r#"with from.name = "Cow""#);
    assert_eq!(lines[5..], [r#"with contents = "it's\n\u{202e}\u{200b}\u{3164}é""#]);
    assert_eq!(words(Subject::Message("a\u{1b}".into())), [r#"sign the message "a\u{1b}""#]);
    assert_eq!(
        words(Subject::Message([0xff].into())),
        ["sign the bytes 0xff, which may stand for anything"]
    );
    let payment = format!("send 0.000000000000000007 ETH to {PAYEE}");
    assert_eq!(
        words(Subject::Call(batch())),
        [&payment, "if this is sent by 2106-02-07T06:28:15Z"]
    );
}

#[test]
fn the_words_warn_of_what_a_paymaster_and_an_allowance_may_take() {
    let (token, approve) = (Address::repeat_byte(1), [0x09, 0x5e, 0xa7, 0xb3]);
    let data = [&approve[..], &(PAYEE, U256::ZERO).abi_encode()].concat().into();
    let call_data = executeCall { target: token, value: U256::ZERO, data }.abi_encode().into();
    let paymaster = Some(Paymaster::new(PAYEE));
    let operation = Operation { call_data, paymaster, ..Operation::default() };

    assert_eq!(
        Subject::Operation(Box::new(operation)).describe(&DOMAIN),
        [
            format!(
                "let {PAYEE} spend 0 base units of token {token}, or take its NFT of that number"
            ),
            format!(
                "have paymaster {PAYEE} pay at most 0 ETH, and charge the account on its own terms"
            ),
        ]
    );
}

#[test]
fn a_batch_whose_calls_share_their_bytes_is_shown_in_hex() {
    // As calls, these 352 kB would be 960 MB.
    let (count, length) = (5_000, 192_000);
    let words = [vec![32, count], vec![32 * count; count], vec![1, 0, 96, length]].concat();
    let words = words.into_iter().flat_map(|word| U256::from(word).to_be_bytes::<32>());
    let call_data = Bytes::from_iter(
        executeBatchCall::SELECTOR.into_iter().chain(words).chain(vec![0; length]),
    );
    let hex = format!("call the account itself, which may change its keys, with {call_data}");
    let operation = Operation { call_data, ..Operation::default() };

    let lines = Subject::Operation(Box::new(operation)).describe(&DOMAIN);

    assert!(lines == [&hex, "pay a fee of at most 0 ETH"]);
}

#[test]
fn a_bare_hash_an_unknown_call_and_anything_signed_are_refused() {
    let refusal = |json: Value| Subject::parse(&json, &DOMAIN).err().unwrap();
    let call = |data: Bytes| refusal(json!({ "type": "call", "data": data }));
    let mut operation = Subject::Operation(Box::default()).to_json();
    operation["entryPoint"] = json!(PAYEE);

    let bare = refusal(json!({ "type": "hash" })).to_string();

    assert!(bare.starts_with("the subject is malformed: unknown variant `hash`"), "{bare}");
    assert_eq!(
        call([&batch().encode(Bytes::new())[..], &[0]].concat().into()),
        SubjectError::UnknownCall
    );
    assert_eq!(call(batch().encode([1].into())), SubjectError::Signed);
    assert_eq!(refusal(operation), SubjectError::UnknownEntryPoint(PAYEE));
}

#[test]
fn hostile_typed_data_is_refused_with_its_reason() {
    let refused = |edit: &dyn Fn(&mut Value), reason: &str| {
        let mut data = mail();
        edit(&mut data);
        let error = typed(data).err().unwrap().to_string();
        assert!(
            error.starts_with("the typed data is refused: ") && error.contains(reason),
            "{error}"
        );
    };
    let typing =
        |kind: &str, reason| refused(&|it| it["types"]["Person"][0]["type"] = json!(kind), reason);
    let exploding = |data: &mut Value| {
        data["types"]["Person"][0]["type"] = json!("T0");
        for level in 0..12 {
            let field =
                |name| json!({ "name": format!("f{name}"), "type": format!("T{}", level + 1) });
            data["types"][format!("T{level}")] = (0..20).map(field).collect();
        }
    };
    let lowercase = |data: &mut Value| {
        data["types"]["mail"] = data["types"]["Mail"].clone();
        data["primaryType"] = json!("mail");
    };

    for kind in ["Person", "Mail[]", &format!("bool{}", "[]".repeat(20))] {
        typing(kind, "recursive, too deep or too large");
    }
    refused(&exploding, "recursive, too deep or too large");
    typing("uint8[4000000000]", "type mismatch");
    typing("Missing", "Missing");
    typing("(((bool)))", "malformed, reserved or repeated");
    refused(
        &|it| it["types"]["Person"][0]["name"] = json!("a,string b"),
        "malformed, reserved or repeated",
    );
    refused(
        &|it| it["types"]["Person"][0]["name"] = json!("wallet"),
        "malformed, reserved or repeated",
    );
    refused(&|it| it["types"]["address"] = json!([]), "malformed, reserved or repeated");
    refused(&|it| it["message"]["x"] = json!(vec![0; 3_000]), "over 2048 values");
    refused(&|it| it["message"]["contents"] = json!("x".repeat(40_000)), "over 32768 bytes");
    refused(&|it| it["types"]["EIP712Domain"] = json!([]), "does not match `domain`");
    refused(&|it| it["primaryType"] = json!("EIP712Domain"), "must name a message's type");
    refused(&lowercase, "ERC-7739 cannot nest data of type mail");
}
