//! The hook as any account would use it. Here the world's sender is that account.

use std::process::Command;

use alloy_json_abi::JsonAbi;
use alloy_primitives::{eip191_hash_message, fixed_bytes};
use alloy_sol_types::{Revert, SolEvent};
use stile_client::{Receipt, Result, release::Program};
use stile_tests::prelude::{
    ICrypto2FAHook::*,
    IHook::{DeInitCall, InitCall},
    *,
};

use super::{NO_RECORD, record, settled};
use crate::{abi, support::high_s_twin};

async fn send(world: &World, call: &impl SolCall) -> Result<Receipt> {
    world.try_send(world.deployment.crypto2fa_hook, call).await
}

/// Sends `call`, which must log `event` and nothing else.
async fn assert_logs(world: &World, call: &impl SolCall, event: impl SolEvent) {
    let receipt = send(world, call).await.unwrap();
    let logged = Vec::from_iter(receipt.logs().iter().map(|log| log.data().clone()));
    assert_eq!(logged, [event.encode_log_data()]);
}

fn init(key: Address) -> InitCall {
    InitCall { data: key.to_vec().into() }
}

/// What both views say of `signature` over `hash`, when `account` asks.
async fn check(world: &World, account: Address, hash: B256, signature: &[u8]) -> [Result<()>; 2] {
    let (hook, signature) = (world.deployment.crypto2fa_hook, Bytes::copy_from_slice(signature));
    let message = IHook::preIsValidSignatureHookCall { hash, hookSignature: signature.clone() };
    let operation = IHook::preUserOpValidationHookCall {
        userOp: PackedUserOperation::default(),
        userOpHash: hash,
        missingAccountFunds: U256::ZERO,
        hookSignature: signature,
    };
    [
        world.chain.call_from(account, hook, &message).await.map(drop),
        world.chain.call_from(account, hook, &operation).await.map(drop),
    ]
}

fn sign(key: &EcdsaKey, hash: B256) -> [u8; 65] {
    key.sign(eip191_hash_message(hash)).unwrap().as_bytes()
}

async fn assert_invalid(world: &World, account: Address, hash: B256, signature: &[u8]) {
    for verdict in check(world, account, hash, signature).await {
        assert_fails(verdict, Revert::from("Crypto2FAHook: invalid signature"));
    }
}

#[tokio::test]
async fn it_has_every_function_of_soulwallets_hook_by_selector_and_return_type() {
    const PRINT: &str = "JSON.stringify(require('@soulwallet/abi').ABI_Crypto2FAHook)";
    let mut node = Command::new("node");
    let output = node.args(["-p", PRINT]).current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let original: JsonAbi = serde_json::from_slice(&output.stdout).unwrap();
    let shapes = |abi: &JsonAbi| {
        Vec::from_iter(abi.functions().map(|it| (it.signature_with_outputs(), it.state_mutability)))
    };
    assert_eq!(shapes(&abi::of(Program::Crypto2faHook)), shapes(&original));

    let world = World::new().await;
    for function in original.functions() {
        let call = Transaction::new(world.deployment.crypto2fa_hook, abi::sample(function));
        match world.chain.simulate(world.sender.address(), &call, None).await {
            Ok(answer) => assert_eq!(answer.len(), 32 * function.outputs.len()),
            Err(error) => assert!(error.decode::<Revert>().is_some(), "{}: {error}", function.name),
        }
    }
}

#[tokio::test]
async fn it_names_its_delay_and_its_two_interfaces() {
    let world = World::new().await;
    let hook = world.deployment.crypto2fa_hook;
    let ids = [
        (fixed_bytes!("811e2a56"), true),
        (fixed_bytes!("01ffc9a7"), true),
        (fixed_bytes!("ffffffff"), false),
        (fixed_bytes!("00000000"), false),
    ];

    assert_eq!(world.view(hook, &TIME_LOCK_DURATIONCall {}).await, U256::from(86_400));
    for (id, expected) in ids {
        let call = IHook::supportsInterfaceCall { interfaceId: id };
        assert_eq!(world.view(hook, &call).await, expected, "{id}");
    }
}

#[tokio::test]
async fn init_takes_the_first_20_bytes_once_and_only_for_its_caller() {
    let world = World::new().await;
    let (account, key) = (world.sender.address(), world.address());
    let short = InitCall { data: key[..19].to_vec().into() };
    assert_fails(send(&world, &short).await, InitDataTooShort { length: U256::from(19) });
    assert_fails(send(&world, &init(Address::ZERO)).await, ZeroAddress {});

    let long = InitCall { data: [key.as_slice(), b"ignored"].concat().into() };
    assert_logs(&world, &long, Initialized2FA { account, key }).await;

    assert_eq!(record(&world, account).await, settled(key));
    assert_eq!(record(&world, key).await, NO_RECORD);
    assert_fails(send(&world, &init(world.address())).await, Revert::from("already initialized"));
}

#[tokio::test]
async fn deinit_deletes_the_callers_record_with_what_was_pending() {
    let world = World::new().await;
    let (account, key) = (world.sender.address(), world.address());
    send(&world, &init(world.address())).await.unwrap();
    send(&world, &initiateChange2FACall { new2FA: world.address() }).await.unwrap();
    let deinit = Transaction::call(world.deployment.crypto2fa_hook, &DeInitCall {});
    let by_stranger = world.chain.send(&world.stranger().await, deinit).await;
    assert_fails(by_stranger, Revert::from("cannot deinit"));

    assert_logs(&world, &DeInitCall {}, Removed2FA { account }).await;

    assert_eq!(record(&world, account).await, NO_RECORD);
    assert_fails(send(&world, &DeInitCall {}).await, Revert::from("cannot deinit"));
    send(&world, &init(key)).await.unwrap();
    assert_eq!(record(&world, account).await, settled(key));
}

#[tokio::test]
async fn both_views_take_only_the_keys_65_byte_low_s_signature_over_the_eip_191_form() {
    let world = World::new().await;
    let (account, key, hash) = (world.sender.address(), world.ecdsa(), world.seed());
    send(&world, &init(key.address())).await.unwrap();
    let right = key.sign(eip191_hash_message(hash)).unwrap();
    let bytes = right.as_bytes();
    assert!(check(&world, account, hash, &bytes).await.iter().all(Result::is_ok));

    let wrong: [&[u8]; 9] = [
        &sign(&world.ecdsa(), hash),
        &sign(&key, world.seed()),
        &key.sign(hash).unwrap().as_bytes(),
        &high_s_twin(&right),
        &right.as_erc2098(),
        &[&bytes[..64], &[bytes[64] - 27]].concat(),
        &[&bytes[..], &[0]].concat(),
        &[0; 65],
        &[],
    ];
    for signature in wrong {
        assert_invalid(&world, account, hash, signature).await;
    }
}

#[tokio::test]
async fn a_failed_recovery_does_not_match_an_account_that_has_no_key() {
    let world = World::new().await;
    let (stranger, hash) = (world.address(), world.seed());

    assert_invalid(&world, stranger, hash, &[0; 65]).await;
    assert_invalid(&world, stranger, hash, &sign(&world.ecdsa(), hash)).await;
}

#[tokio::test]
async fn nothing_can_be_started_before_init_nor_applied_or_cancelled_before_it_is_started() {
    let world = World::new().await;
    let (account, key) = (world.sender.address(), world.address());
    let early = send(&world, &initiateChange2FACall { new2FA: key }).await;
    assert_fails(early, Revert::from("User not initialized"));
    send(&world, &init(key)).await.unwrap();

    let to_nobody = send(&world, &initiateChange2FACall { new2FA: Address::ZERO }).await;
    assert_fails(to_nobody, ZeroAddress {});
    assert_fails(send(&world, &applyChange2FACall {}).await, Revert::from("No pending change"));
    let cancelled = send(&world, &cancelChange2FACall {}).await;
    assert_fails(cancelled, Revert::from("Change already effective"));
    assert_eq!(record(&world, account).await, settled(key));
}

#[tokio::test]
async fn a_change_applies_at_the_delay_and_not_one_second_before() {
    let Some(world) = World::on_devnet().await else { return };
    let (account, hash) = (world.sender.address(), world.seed());
    let (old, new, due) = (world.ecdsa(), world.ecdsa(), world.now().await + DAY);
    send(&world, &init(old.address())).await.unwrap();
    let key = new.address();
    let initiated = Change2FAInitiated { account, key, effectiveTime: U256::from(due) };
    assert_logs(&world, &initiateChange2FACall { new2FA: key }, initiated).await;
    assert_eq!(record(&world, account).await, (true, old.address(), key, due));

    world.advance_to(due - 1).await;
    assert_fails(send(&world, &applyChange2FACall {}).await, Revert::from("Time lock not expired"));
    world.advance_to(due).await;
    assert_invalid(&world, account, hash, &sign(&new, hash)).await;
    assert_logs(&world, &applyChange2FACall {}, Change2FAApplied { account, key }).await;

    assert_eq!(record(&world, account).await, settled(key));
    assert!(check(&world, account, hash, &sign(&new, hash)).await.iter().all(Result::is_ok));
    assert_invalid(&world, account, hash, &sign(&old, hash)).await;
    assert_fails(send(&world, &applyChange2FACall {}).await, Revert::from("No pending change"));
}

#[tokio::test]
async fn a_change_can_be_cancelled_one_second_before_the_delay_and_not_at_it() {
    let Some(world) = World::on_devnet().await else { return };
    let (account, key) = (world.sender.address(), world.address());
    let initiate = initiateChange2FACall { new2FA: world.address() };
    send(&world, &init(key)).await.unwrap();

    send(&world, &initiate).await.unwrap();
    world.advance(DAY - 1).await;
    assert_logs(&world, &cancelChange2FACall {}, Change2FACancelled { account }).await;
    assert_eq!(record(&world, account).await, settled(key));

    send(&world, &initiate).await.unwrap();
    world.advance(DAY).await;
    let late = send(&world, &cancelChange2FACall {}).await;
    assert_fails(late, Revert::from("Change already effective"));
}

#[tokio::test]
async fn starting_again_restarts_the_clock() {
    let Some(world) = World::on_devnet().await else { return };
    let (account, key, last) = (world.sender.address(), world.address(), world.address());
    send(&world, &init(key)).await.unwrap();
    send(&world, &initiateChange2FACall { new2FA: world.address() }).await.unwrap();
    world.advance(DAY).await;

    send(&world, &initiateChange2FACall { new2FA: last }).await.unwrap();

    assert_eq!(record(&world, account).await, (true, key, last, world.now().await + DAY));
    assert_fails(send(&world, &applyChange2FACall {}).await, Revert::from("Time lock not expired"));
}
