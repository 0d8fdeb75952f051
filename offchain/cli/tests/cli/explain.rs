//! `stile explain`.

use alloy_primitives::{Bytes, U256};
use alloy_sol_types::SolError;
use serde_json::json;
use stile_client::{
    Error,
    account::{
        Account, Approver, Bundle, Operation, Options, SoftwarePasskey, call,
        entry_point::IEntryPoint::FailedOpWithRevert,
    },
};
use stile_core::webauthn::flags;
use stile_interface::{ApprovalErrors::ThresholdNotMet, IAccountRecovery::finishRecoveryCall};

use crate::support::{Desk, PAYEE, dev};

#[test]
fn revert_data_is_put_in_words() {
    let desk = Desk::new();
    let inner =
        ThresholdNotMet { role: 1, proofs: U256::ONE, needed: U256::from(2) }.abi_encode().into();
    let wrapped = FailedOpWithRevert { opIndex: U256::ZERO, reason: "AA23 reverted".into(), inner };

    desk.says(
        &format!("explain {}", Bytes::from(wrapped.abi_encode())),
        "it takes 2 second factors, and 1 signed",
    );
    desk.says("explain 0x01020304", "unknown error 0x01020304");
    desk.refuses("explain 0x123", 2, "pairs of hex digits");
    desk.refuses(&format!("explain 0x{}", "1".repeat(64)), 1, "knows no transaction");
}

#[test]
fn in_a_file_it_names_the_factor_that_failed() {
    let desk = Desk::with_account("--first $ALICE --second $BOB");
    desk.ok("account send $PAYEE 1wei -s env:ALICE --write payment.json");
    desk.says("explain payment.json", "it still needs second factor 1");
    desk.ok("account sign payment.json -s env:BOB");
    assert_eq!(desk.ok("explain payment.json")["failed"], false);

    desk.edit("payment.json", |file| {
        file["approvals"][1]["of"][0]["proof"] = file["approvals"][0]["of"][0]["proof"].clone();
    });

    desk.says(
        "explain payment.json",
        "second factor 1 ($BOB)\nInvalidSignature()\nanother key signed",
    );
    desk.ok("account freeze -s env:BOB --valid-for 1h --write freeze.json");
    desk.node.wait_days(1);
    desk.says("explain freeze.json", "the message was good until");
}

#[test]
fn a_wallets_operation_or_transaction_is_traced_to_the_check_that_failed() {
    let passkey = SoftwarePasskey::from_seed("phone");
    let desk = Desk::with_account(&format!("--first passkey:{}", passkey.key()));
    let signed = |approver: &dyn Approver, call| -> Operation {
        desk.node.client(async |chain| {
            let account = Account::at(chain, desk.account).await.unwrap();
            let options = Options { call_gas: Some(300_000), ..Options::default() };
            let operation = account.build(&[call], &[approver], &options).await.unwrap();
            account.sign(operation, &[approver]).await.unwrap()
        })
    };
    let mined = |operation: Operation| match desk
        .node
        .client(async |chain| Bundle::from(&operation).send_unchecked(chain, &dev()).await)
    {
        Ok(outcomes) => format!("explain {}", outcomes[0].receipt.transaction_hash),
        Err(Error::TransactionFailed { hash, .. }) => format!("explain {hash}"),
        Err(error) => panic!("{error}"),
    };
    let payment = || call::transfer(PAYEE, U256::ONE);

    let phished = signed(&passkey.clone().used_at("https://evil.example"), payment());
    let hex = |number: u128| format!("{number:#x}");
    let json = json!({
        "sender": phished.sender,
        "nonce": phished.nonce,
        "callData": phished.call_data,
        "callGasLimit": hex(phished.call_gas),
        "verificationGasLimit": hex(phished.verification_gas),
        "preVerificationGas": hex(phished.pre_verification_gas),
        "maxFeePerGas": hex(phished.max_fee_per_gas),
        "maxPriorityFeePerGas": "0x0",
        "paymaster": null,
        "signature": phished.signature,
    });
    desk.write("operation.json", &json.to_string());
    desk.says("explain operation.json", "InvalidOrigin()\nthe passkey was used on a site");

    let unverified = signed(&passkey.clone().with_flags(flags::USER_PRESENT), payment());
    desk.says(
        &mined(unverified),
        &format!("first factor 0 (passkey:{})\nInvalidFlags()", passkey.key()),
    );
    let doomed = call::function(desk.account, &finishRecoveryCall { proposal: Default::default() });
    desk.says(&mined(signed(&passkey, doomed)), "\nProposalNotPending(");
    desk.says(&mined(signed(&passkey, payment())), "it succeeded");
}
