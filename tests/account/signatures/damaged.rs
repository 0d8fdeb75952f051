//! No hash covers a signature, so whoever carries it can change it. None of that may pay.

use stile_client::release::Program;
use stile_tests::{
    dice::{Dice, with_word},
    prelude::{ProofErrors::MalformedSignature, *},
};

use super::{signature_data, simulate};
use crate::abi;

/// Valid operations: the ABI form of a passkey and of an address, and a compact form with both
/// layouts of a passkey, an address, a contract factor and a hook.
async fn signed_operations(world: &World) -> [Operation; 3] {
    let (passkey, ecdsa, hook) = (world.passkey(), world.ecdsa(), world.hook_key());
    let account = world.account(config([passkey.factor(), ecdsa.factor()])).await;
    let unsigned = world.operation(&account, &payment(world.address()), &[&ecdsa]).await;
    let in_abi_form = |id, owner: &dyn Approver| {
        let signature = signature::abi_form(id, &signature_data(&account, &unsigned, owner));
        Operation { signature, ..unsigned.clone() }
    };

    let verbatim = world.passkey().pinned_to("localhost", &["http://localhost"]);
    let contract = world.contract_key();
    let settings = Config {
        secondFactors: vec![verbatim.factor(), ecdsa.factor(), contract.factor()],
        thresholds: Thresholds { second: 3, ..Thresholds::default() },
        hooks: vec![hook.installation()],
        ..config([passkey.factor()])
    };
    let everyone: [&dyn Approver; 5] = [&passkey, &verbatim, &ecdsa, &contract, &hook];
    let compact =
        world.operation(&world.account(settings).await, &payment(world.address()), &everyone).await;

    let operations = [in_abi_form(0, &passkey), in_abi_form(1, &ecdsa), compact];
    for operation in &operations {
        simulate(world, operation, &operation.signature).await.unwrap();
    }
    operations
}

async fn assert_malformed(world: &World, operation: &Operation, signature: &[u8]) {
    let length = U256::from(signature.len());
    let verdict = simulate(world, operation, signature).await;
    assert_rejected(verdict, MalformedSignature { length });
}

#[tokio::test]
async fn appended_and_missing_bytes_are_malformed() {
    let world = World::new().await;
    for operation in signed_operations(&world).await {
        let whole = &operation.signature[..];

        for padding in [&[0][..], &[0; 32], &[0xff; 7]] {
            assert_malformed(&world, &operation, &[whole, padding].concat()).await;
        }
        for length in [0, 1, 32, whole.len() - 32, whole.len() - 1] {
            assert_malformed(&world, &operation, &whole[..length]).await;
        }
    }
}

#[tokio::test]
async fn a_gap_dirty_padding_or_padded_signature_data_in_the_abi_form_is_malformed() {
    let world = World::new().await;
    let [by_passkey, by_address, _] = signed_operations(&world).await;
    let mut dirty = by_address.signature.to_vec();
    *dirty.last_mut().unwrap() = 1;
    assert_malformed(&world, &by_address, &dirty).await;

    for operation in [by_passkey, by_address] {
        let whole = &operation.signature;
        let (id, data) = <(U256, Bytes)>::abi_decode_params(whole).unwrap();
        let mut gap = with_word(whole, 1, U256::from(96));
        gap.splice(64..64, [0; 32]);
        assert_malformed(&world, &operation, &gap).await;
        assert_malformed(&world, &operation, &with_word(whole, 0, id + U256::from(256))).await;

        let padded = [&data[..], &[0; 32]].concat();
        let verdict = simulate(&world, &operation, &signature::abi_form(id.to(), &padded)).await;
        assert_rejected(verdict, MalformedSignature { length: U256::from(padded.len()) });
    }
}

#[tokio::test]
async fn proofs_out_of_order_repeated_or_with_a_padded_id_are_malformed() {
    let world = World::new().await;
    let (a, b, hook) = (world.ecdsa(), world.ecdsa(), world.hook_key());
    let settings = Config {
        thresholds: Thresholds { first: 2, ..Thresholds::default() },
        hooks: vec![hook.installation()],
        ..config([a.factor(), b.factor()])
    };
    let account = world.account(settings).await;
    let operation = world.operation(&account, &payment(world.address()), &[&a, &b, &hook]).await;
    let part = async |key: &dyn Approver| {
        account.approve(&operation.message(), &[key]).await.unwrap().to_vec()
    };
    let (a, b, hook) = (&part(&a).await[..], &part(&b).await[..], &part(&hook).await[..]);
    simulate(&world, &operation, &[a, b, hook].concat()).await.unwrap();
    let padded_id = [&[a[0], 0x80, 0], &a[2..]].concat();

    let rows: [&[&[u8]]; 5] =
        [&[b, a, hook], &[a, a, hook], &[a, hook, b], &[a, b, hook, hook], &[&padded_id, b, hook]];
    for parts in rows {
        assert_malformed(&world, &operation, &parts.concat()).await;
    }
}

#[tokio::test]
async fn a_cut_or_garbled_signature_returns_1_or_reverts_with_a_declared_error() {
    const ROUNDS: usize = 30;
    let (world, interface) = (World::new().await, abi::of(Program::Account));
    let mut dice = Dice::new("signatures");
    for operation in signed_operations(&world).await {
        let whole = &operation.signature[..];
        for _ in 0..ROUNDS {
            let cut = whole[..dice.below(whole.len())].to_vec();
            let damaged = [cut, dice.flip(whole), dice.garble(whole), dice.some_bytes()];

            for signature in damaged.into_iter().filter(|signature| signature != whole) {
                let signature = Bytes::from(signature);
                let call = IAccountCore::validateUserOpCall {
                    userOp: PackedUserOperation {
                        signature: signature.clone(),
                        ..operation.pack()
                    },
                    userOpHash: operation.hash(),
                    missingAccountFunds: U256::ZERO,
                };
                let entry_point = operation.entry_point.address();
                match world.chain.call_from(entry_point, operation.sender, &call).await {
                    Ok(verdict) => assert!(verdict.bit(0), "accepted {signature}"),
                    Err(error) => {
                        let data = error.revert_data().cloned().unwrap_or_default();
                        assert!(abi::is_typed_error(&interface, &data), "{error}, for {signature}");
                    }
                }
            }
        }
    }
}
