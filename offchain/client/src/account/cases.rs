//! The cases that the TypeScript SDK reproduces too. Structs are given in their ABI encoding.

use alloy_primitives::{Address, B256, Bytes, Signature, U256, eip191_hash_message};
use alloy_sol_types::{SolCall, SolValue};
use serde::de::DeserializeOwned;
use serde_json::Value;
use stile_core::{
    approval::Message, code::Proxy, erc7739, signature::ProviderProof, typed_data::Domain,
};
use stile_interface::{
    Batch, Config, Freeze, IAccountSetup::initializeCall, Proposal, SessionOperation, Unfreeze,
    Veto, Voucher,
};

use super::{Assertion, EntryPoint, Operation, Proof, Seat, provider, signature};
use crate::proof::low_s;

fn cases() -> Value {
    serde_json::from_str(include_str!("../../../../web/sdk/test/cases.json")).unwrap()
}

fn get<T: DeserializeOwned>(case: &Value, name: &str) -> T {
    T::deserialize(&case[name]).unwrap()
}

fn list(name: &str) -> Vec<Value> {
    let list: Vec<Value> = get(&cases(), name);
    assert!(!list.is_empty(), "{name}");
    list
}

fn bytes(case: &Value, name: &str) -> Bytes {
    get(case, name)
}

fn domain() -> Domain {
    let account = &cases()["account"];
    Domain { chain_id: get(account, "chainId"), account: get(account, "address") }
}

fn assertion(case: &Value) -> Assertion {
    let fields = &case["assertion"];
    Assertion {
        authenticator_data: bytes(fields, "authenticatorData").into(),
        client_data_json: bytes(fields, "clientDataJSON").into(),
        signature: bytes(fields, "signature").as_chunks().0.try_into().unwrap(),
    }
}

fn placed_proof(case: &Value) -> (Seat, Proof) {
    let seat = match case["place"].as_str().unwrap() {
        "factor" => Seat::Factor(get(case, "id")),
        "hook" => Seat::Hook(get(case, "id")),
        _ => Seat::Session(get(case, "id")),
    };
    let ecdsa = || Signature::from_raw(&bytes(case, "signature")).unwrap();
    let proof = match case["type"].as_str().unwrap() {
        "passkey" => Proof::Passkey { key: get(case, "key"), assertion: assertion(case) },
        "ecdsa" => Proof::Ecdsa(ecdsa()),
        "provider" => Proof::Provider(ProviderProof {
            signer: get(case, "validator"),
            expiry: get(case, "expiry"),
            signature: low_s(&ecdsa()),
        }),
        _ => Proof::Opaque(get(case, "data")),
    };
    (seat, proof)
}

#[test]
fn addresses_are_those_of_the_sdk() {
    for case in list("addresses") {
        let config = Config::abi_decode(&bytes(&case, "config")).unwrap();
        let nonce = U256::from(get::<u64>(&case, "nonce"));

        let proxy =
            Proxy::new(get(&case, "account"), &initializeCall { config }.abi_encode(), nonce);

        assert_eq!(proxy.address(get(&case, "factory")), get::<Address>(&case, "address"));
    }
}

#[test]
fn the_digests_of_the_accounts_messages_are_those_of_the_sdk() {
    for case in list("messages") {
        let encoded = &bytes(&case, "encoded");

        let digest = match case["type"].as_str().unwrap() {
            "Batch" => domain().digest(&Batch::abi_decode(encoded).unwrap()),
            "Freeze" => domain().digest(&Freeze::abi_decode(encoded).unwrap()),
            "Proposal" => domain().digest(&Proposal::abi_decode(encoded).unwrap()),
            "SessionOperation" => domain().digest(&SessionOperation::abi_decode(encoded).unwrap()),
            "Unfreeze" => domain().digest(&Unfreeze::abi_decode(encoded).unwrap()),
            "Veto" => domain().digest(&Veto::abi_decode(encoded).unwrap()),
            _ => domain().digest(&Voucher::abi_decode(encoded).unwrap()),
        };

        assert_eq!(digest, get::<B256>(&case, "digest"), "{}", case["type"]);
    }
}

#[test]
fn the_hashes_of_operations_are_those_of_the_sdk() {
    for case in list("operations") {
        let operation = Operation {
            entry_point: EntryPoint::at(get(&case, "entryPoint")).unwrap(),
            chain_id: domain().chain_id,
            sender: domain().account,
            nonce: U256::from(get::<u64>(&case, "nonce")),
            init_code: [bytes(&case, "factory"), bytes(&case, "factoryData")].concat().into(),
            call_data: get(&case, "callData"),
            verification_gas: get(&case, "verificationGasLimit"),
            call_gas: get(&case, "callGasLimit"),
            pre_verification_gas: get(&case, "preVerificationGas"),
            max_fee_per_gas: get(&case, "maxFeePerGas"),
            max_priority_fee_per_gas: get(&case, "maxPriorityFeePerGas"),
            ..Operation::default()
        };

        assert_eq!(operation.hash(), get::<B256>(&case, "hash"));
    }
}

#[test]
fn nested_messages_and_typed_data_are_those_of_the_sdk() {
    for case in list("personalMessages") {
        let hash = eip191_hash_message(get::<String>(&case, "text"));

        assert_eq!(erc7739::personal_digest(&domain(), hash), get::<B256>(&case, "digest"));
    }
    for case in list("typedData") {
        let (signature, inner) = (bytes(&case, "signature"), bytes(&case, "inner"));

        let unwrapped = erc7739::unwrap(&domain(), get(&case, "appHash"), &signature);

        assert_eq!(unwrapped, (get(&case, "digest"), &inner[..]), "{}", case["name"]);
    }
}

#[test]
fn signatures_are_those_of_the_sdk() {
    for case in list("signatures") {
        let proofs: Vec<_> = get::<Vec<Value>>(&case, "proofs").iter().map(placed_proof).collect();

        let joined = signature::compact(&Message::typed(get(&case, "hash")), &proofs).unwrap();

        assert_eq!(joined, bytes(&case, "signature"), "{}", case["name"]);
    }
    for case in list("abiAssertions") {
        let encoded = Bytes::from(assertion(&case).to_abi().abi_encode_params());

        assert_eq!(encoded, bytes(&case, "encoded"), "{}", case["name"]);
    }
}

#[test]
fn the_name_of_an_identity_is_that_of_the_sdk() {
    let case = &cases()["identity"];

    let name = provider::name(&get::<String>(case, "identity"), get(case, "salt"));

    assert_eq!(name, get::<B256>(case, "name"));
}
