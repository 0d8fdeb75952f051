//! ERC-6662's list of authenticators, and the interfaces that the account claims.

use alloy_primitives::fixed_bytes;
use alloy_sol_types::SolEvent;
use stile_interface::{
    CallErrors::Unauthorized,
    IAccountCore::supportsInterfaceCall,
    IAccountMetadata::getAuthenticationInfoCall,
    IAccountMetadataSetter::{AuthenticationInfoSet, MetadataTooLarge, setAuthenticationInfoCall},
};
use stile_tests::prelude::*;

use crate::{
    mocks::{IApp, app},
    support::*,
};

fn authenticator(relays: &[&str], schema: &str) -> AuthenticationInfo {
    let relays = relays.iter().map(|&relay| relay.to_owned()).collect();
    AuthenticationInfo { relayURI: relays, schema: schema.to_owned() }
}

#[tokio::test]
async fn a_solidity_contract_reads_the_list_through_the_exported_interface() {
    let world = World::new().await;
    let (app, owner) = (app(&world).await, world.ecdsa());
    let account = world.account(config([owner.factor()])).await;
    let read = IApp::authenticatorsCall { account: account.address() };
    assert_eq!(world.view(app, &read).await, "");
    let info = vec![
        authenticator(&["https://a.example", "https://b.example"], r#"{"title":"Prüfung"}"#),
        authenticator(&[], "web3://schemas.example/a-name-that-is-longer-than-one-word"),
    ];

    world.self_call(&account, &setAuthenticationInfoCall { info }, &[&owner]).await;

    let expected = "relay https://a.example\n\
                    relay https://b.example\n\
                    schema {\"title\":\"Prüfung\"}\n\
                    schema web3://schemas.example/a-name-that-is-longer-than-one-word\n";
    assert_eq!(world.view(app, &read).await, expected);
}

#[tokio::test]
async fn the_list_is_replaced_whole_and_its_encoding_holds_4096_bytes() {
    let world = World::new().await;
    let owner = world.ecdsa();
    let account = world.account(config([owner.factor()])).await;
    // Seven words of offsets and lengths come with the one schema.
    let filling = |size: usize| vec![authenticator(&[], &"s".repeat(size - 7 * 32))];
    assert_eq!(filling(4096).abi_encode().len(), 4096);

    for info in [filling(4096), vec![authenticator(&["https://a.example"], "{}")], Vec::new()] {
        let set = setAuthenticationInfoCall { info: info.clone() };
        let outcome = world.self_call(&account, &set, &[&owner]).await;

        assert_eq!(account.read(&getAuthenticationInfoCall {}).await.unwrap(), info);
        let event = AuthenticationInfoSet { info }.encode_log_data();
        assert_eq!(logs(&outcome.receipt, account.address()), [event]);
    }
    let set = setAuthenticationInfoCall { info: filling(4097) };
    let too_large = MetadataTooLarge { size: U256::from(4128), limit: U256::from(4096) };
    assert_reverted(world.try_self_call(&account, &set, &[&owner]).await, too_large);
}

#[tokio::test]
async fn only_the_account_sets_the_list_and_not_an_owner_directly() {
    let world = World::new().await;
    let owner = world.ecdsa();
    let account = world.account(config([owner.factor()])).await;
    let set = setAuthenticationInfoCall { info: vec![authenticator(&["https://a.example"], "{}")] };

    for caller in [owner.address(), world.address()] {
        let result = world.chain.call_from(caller, account.address(), &set).await;

        assert_fails(result, Unauthorized { caller });
    }
}

#[tokio::test]
async fn the_account_claims_erc_6662_erc_1271_and_erc_5267_by_their_published_ids() {
    let world = World::new().await;
    let account = world.account(config([world.ecdsa().factor()])).await;
    let erc6662 = world.view(app(&world).await, &IApp::metadataInterfaceIdCall {}).await;
    assert_eq!(erc6662, fixed_bytes!("20ba493c"));

    for (id, is_claimed) in [
        (erc6662, true),
        (fixed_bytes!("1626ba7e"), true),
        (fixed_bytes!("84b0196e"), true),
        (fixed_bytes!("ffffffff"), false),
    ] {
        let answer = account.read(&supportsInterfaceCall { interfaceId: id }).await;
        assert_eq!(answer.unwrap(), is_claimed, "{id}");
    }
}
