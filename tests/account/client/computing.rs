//! What the client computes is what the chain does.

use stile_client::account::{NativeCrypto, entry_point::IEntryPoint::getUserOpHashCall};
use stile_core::{
    crypto::{Crypto, EcdsaSignature},
    signature::abi_form::IndexedAssertion,
    webauthn::PasskeyKey,
};
use stile_tests::prelude::*;

use crate::example;

#[tokio::test]
async fn the_example_in_the_docs_pays() {
    let world = World::new().await;
    let (World { chain, deployment, sender, .. }, payee) = (&world, world.address());

    let outcome = example::open_and_pay(chain, deployment, sender, payee, milli(10)).await;

    assert_eq!(outcome.unwrap().execution, Execution::Executed);
    assert_eq!(world.balance(payee).await, milli(10));
    assert!(include_str!("../../../docs/client.md").contains(include_str!("../example.rs")));
}

#[tokio::test]
async fn hashes_addresses_and_policies_are_the_chains_own() {
    let world = World::new().await;
    for entry_point in EntryPoint::ALL {
        let (passkey, hook) = (world.passkey(), world.hook_key());
        let config = Config {
            entryPoint: entry_point.address(),
            guardians: vec![world.ecdsa().factor()],
            thresholds: Thresholds { guardians: 1, ..Thresholds::default() },
            hooks: vec![hook.installation()],
            ..config([passkey.factor()])
        };
        let account = world.undeployed_account(config.clone()).await;
        let sponsor = |it: &mut Operation| it.paymaster = Some(Paymaster::new(world.address()));
        let operation = world
            .operation_with(&account, &payment(world.address()), &[&passkey, &hook], sponsor)
            .await;

        let hash = getUserOpHashCall { userOp: operation.pack().into() };
        assert_eq!(operation.hash(), world.view(entry_point.address(), &hash).await);
        let address = IAccountFactory::getConfiguredAddressCall { config, nonce: U256::ZERO };
        assert_eq!(account.address(), world.view(world.deployment.factory, &address).await);

        account.deploy(&world.sender).await.unwrap();
        let found = Account::at(&world.chain, account.address()).await.unwrap();
        assert_eq!(found.entry_point(), entry_point);
        let foreseen = stile_core::config::check(&address.config).unwrap();
        assert_eq!(found.policy().await.unwrap(), foreseen);
    }
}

#[test]
fn native_crypto_accepts_what_the_software_keys_sign_and_nothing_else() {
    let (passkey, key) = (SoftwarePasskey::from_seed("a").with_high_s(), EcdsaKey::from_seed("a"));
    let (public, abi) = (passkey.key(), passkey.assertion(b"challenge").to_abi());
    let verify = |data: &[u8]| {
        let key = PasskeyKey::parse(&public).unwrap();
        IndexedAssertion::parse(data)?.verify(&key, b"challenge", true, &NativeCrypto)
    };
    let digest = NativeCrypto.sha256(b"message").unwrap();
    let signature = EcdsaSignature::from_long(&key.sign(digest).unwrap().as_bytes()).unwrap();

    assert!(abi.s.bit(255));
    assert_eq!((verify(&abi.abi_encode()), verify(&abi.abi_encode_params())), (Ok(()), Ok(())));
    let forged = stile_client::account::AbiAssertion { r: abi.r + U256::ONE, ..abi };
    assert_eq!(verify(&forged.abi_encode()), Err(ProofErrors::InvalidSignature {}.into()));
    assert_eq!(signature.recover(digest, &NativeCrypto), Some(key.address()));
    assert_ne!(signature.recover(B256::ZERO, &NativeCrypto), Some(key.address()));
}
