//! The signature's bytes: as `docs/signatures.md` lays them out, and what a bundler can do to them.

use alloy_sol_types::SolStruct;
use serde_json::json;
use stile_core::approval::Message;
use stile_interface::ProofErrors::MalformedSignature;
use stile_tests::prelude::*;

use crate::support::*;

const DOCS: &str = include_str!("../../docs/signatures.md");
/// The most gas that the docs say a bundler can add to a lone owner's operation.
const REENCODING_BOUND: u128 = 20_000;

#[test]
fn the_docs_give_each_eip_712_type_as_it_is_hashed() {
    let with_components = [Batch::eip712_components(), Proposal::eip712_components()].concat();
    let roots = [
        Batch::eip712_root_type(),
        Voucher::eip712_root_type(),
        Proposal::eip712_root_type(),
        Veto::eip712_root_type(),
        Freeze::eip712_root_type(),
        Unfreeze::eip712_root_type(),
    ];

    for ty in roots.into_iter().chain(with_components) {
        assert!(DOCS.contains(&*ty), "{ty}");
    }
}

#[tokio::test]
async fn a_compact_signature_that_is_put_together_from_the_docs_is_the_clients_and_is_valid() {
    let world = World::new().await;
    let passkey = world.passkey().pinned_to("wallet.example", &["https://app.wallet.example"]);
    let (address, hook, contract) = (world.ecdsa(), world.hook_key(), world.contract_key());
    let config = config([passkey.factor(), address.factor(), contract.factor()]).needing(3, 0);
    let account = world.account(Config { hooks: vec![hook.installation()], ..config }).await;
    let approvers: [&dyn Approver; 4] = [&passkey, &address, &contract, &hook];
    let operation = world.operation(&account, &payment(world.address()), &approvers).await;
    let (hash, message) = (operation.hash(), operation.message());

    let assertion = passkey.assertion(hash.as_slice());
    let personal = alloy_primitives::eip191_hash_message(hash);
    let opaque = contract.prove(&account.domain(), &message).unwrap().signature_data();
    let expected: [&[u8]; 13] = [
        &[1, 0, 0],
        &passkey.key()[..64],
        assertion.signature.as_flattened(),
        &assertion.authenticator_data[32..],
        &[18],
        b"app.wallet.example",
        &[4, 0],
        &[2, 1],
        &address.sign(personal).unwrap().as_erc2098(),
        &[4, 2, 0x80 | (opaque.len() % 128) as u8, (opaque.len() / 128) as u8],
        &opaque,
        &[5, 0, 65],
        &hook.key.sign(personal).unwrap().as_bytes(),
    ];

    assert_eq!(operation.signature, expected.concat());
    assert_eq!(world.try_operation(&operation).await.unwrap().execution, Execution::Executed);
}

#[tokio::test]
async fn a_proof_of_any_kind_is_malformed_with_a_byte_more_or_less_in_either_form() {
    let world = World::new().await;
    for owner in &one_of_each_kind(&world).await {
        let account = world.account(config([owner.factor.clone()]).caching(&[owner])).await;
        let operation = world.operation(&account, &payment(world.address()), &[owner]).await;
        let proof = owner.prove(&account.domain(), &operation.message()).unwrap();
        let compact = &operation.signature;
        let padded_id = [&[compact[0], 0x80, 0], &compact[2..]].concat();
        let slack = [compact, &signature::abi_form(0, &proof.signature_data())]
            .map(|whole| [[whole, &[0][..]].concat(), whole[..whole.len() - 1].to_vec()]);

        for signature in slack.concat().into_iter().chain([padded_id]) {
            let length = U256::from(signature.len());
            let edited = Operation { signature: signature.into(), ..operation.clone() };
            assert_rejected(world.try_operation(&edited).await, MalformedSignature { length });
        }
    }
}

#[tokio::test]
async fn a_stub_costs_no_less_than_the_signature_of_many_validators_or_of_every_kind() {
    let Some(world) = World::on_devnet().await else { return };
    let [first, second] = [one_of_each_kind(&world).await, one_of_each_kind(&world).await];
    let everyone = Vec::from_iter(first.into_iter().chain(second));
    for kinds in [&["provider"][..], &["provider", "ECDSA"], &["passkey", "provider", "contract"]] {
        let holders = Vec::from_iter(everyone.iter().filter(|it| kinds.contains(&it.kind)));
        let signers = Vec::from_iter(holders.iter().map(|&it| it as &dyn Approver));
        let config = config(holders.iter().map(|it| it.factor.clone()));
        let account = world.account(config.needing(signers.len() as u8, 0).caching(&signers)).await;
        let calls = payment(world.address());
        let stub = account.build(&calls, &signers, &World::ample_gas()).await.unwrap();
        let real = account.sign(stub.clone(), &signers).await.unwrap();

        assert!(stub.signature.len() >= real.signature.len(), "{kinds:?}");
        let (stub, real) = (world.trace(&stub), world.trace(&real));
        assert!(real.success && !stub.success);
        let (stub, real) = (stub.phases[0].gas_used, real.phases[0].gas_used);
        assert!(stub >= real, "{kinds:?}: stub {stub}, real {real}");
    }
}

/// Every other way to write a lone owner's proof, none of which needs its key.
fn reencodings(proof: &Proof) -> Vec<(&'static str, Bytes)> {
    let mut forms = vec![("ABI form", signature::abi_form(0, &proof.signature_data()))];
    if let Proof::Passkey { assertion, .. } = proof {
        let as_struct = signature::abi_form(0, &assertion.to_abi().abi_encode());
        // For another hash, the client finds nothing to leave out.
        let proofs = [(Seat::Factor(0), proof.clone())];
        let verbatim = signature::compact(&Message::typed(B256::ZERO), &proofs).unwrap();
        forms.extend([("ABI form, struct", as_struct), ("compact, verbatim", verbatim)]);
    }
    forms
}

/// With `--nocapture`, this prints the figures of the docs.
#[tokio::test]
async fn a_bundler_that_reencodes_a_lone_owners_proof_adds_a_bounded_amount_of_gas() {
    let Some(world) = World::on_devnet().await else { return };
    let charge = async |operation: &Operation| {
        let snapshot = world.devnet().request("evm_snapshot", json!([])).unwrap();
        let outcome = world.try_operation(operation).await.unwrap().executed().unwrap();
        assert_eq!(world.devnet().request("evm_revert", json!([snapshot])).unwrap(), true);
        outcome.gas_used
    };
    let (web, app) = (SoftwarePasskey::ORIGIN, "android:apk-key-hash:a");
    let most_pins =
        world.passkey().pinned_to("wallet.example", &[web, app, "https://b", "https://c"]);
    let holders = one_of_each_kind(&world).await;
    let owners = holders.iter().map(|it| (it.kind, it.factor.clone(), it as &dyn Approver));
    for (kind, factor, owner) in
        owners.chain([("four origins", most_pins.factor(), &most_pins as _)])
    {
        let account = world.account(config([factor]).caching(&[owner])).await;
        let operation = world.operation(&account, &payment(world.address()), &[owner]).await;
        let proof = owner.prove(&account.domain(), &operation.message()).unwrap();
        let (length, gas) = (operation.signature.len(), charge(&operation).await);

        for (form, signature) in reencodings(&proof) {
            let bytes = signature.len();
            let dearer = charge(&Operation { signature, ..operation.clone() }).await;

            let extra = dearer.cast_signed() - gas.cast_signed();
            println!("{kind}, {form}: {length} to {bytes} bytes, {extra:+} gas");
            assert!(dearer <= gas + REENCODING_BOUND, "{kind}, {form}: {extra}");
        }
    }
}
