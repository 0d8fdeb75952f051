//! What the client signs for use without the EntryPoint.

use alloy_primitives::eip191_hash_message;
use alloy_sol_types::{SolStruct, eip712_domain, sol};
use stile_tests::prelude::*;

sol! {
    struct Asset { address token; uint256 amount; }
    struct Order { Asset give; Asset take; }

    /// As a wallet that follows ERC-7739 would be asked to sign it.
    struct TypedDataSign { Order contents; string name; string version; uint256 chainId; address verifyingContract; bytes32 salt; }
}

#[tokio::test]
async fn messages_are_signed_as_erc_7739_nests_them() {
    let world = World::new().await;
    let owner = world.ecdsa();
    let account = world.undeployed_account(config([owner.factor()])).await;
    let app = eip712_domain! { name: "Market", verifying_contract: world.address(), };
    let asset = Asset { token: world.address(), amount: U256::ONE };
    let order = Order { give: asset.clone(), take: asset };
    let (hash, hello) = (order.eip712_signing_hash(&app), eip191_hash_message("hello"));

    let typed = account.sign_typed_data(&app, &order, &[&owner]).await.unwrap();
    let personal = account.sign_message(b"hello", &[&owner]).await.unwrap();

    assert!(account.is_valid_signature(hash, &typed).await.unwrap());
    assert!(account.is_valid_signature(hello, &personal).await.unwrap());
    assert!(!account.is_valid_signature(hash, &personal).await.unwrap());
    let nested = TypedDataSign {
        contents: order,
        name: "Stile".into(),
        version: "1".into(),
        chainId: U256::from(world.chain.id()),
        verifyingContract: account.address(),
        salt: B256::ZERO,
    };
    let expected = owner.sign(nested.eip712_signing_hash(&app)).unwrap().as_erc2098();
    assert_eq!(typed[2..66], expected);
}

#[tokio::test]
async fn a_relayed_batch_needs_a_deployed_account_and_costs_it_no_fee() {
    let world = World::new().await;
    let (owner, deadline) = (world.passkey(), world.deadline().await);
    let account = world.undeployed_account(config([owner.factor()])).await;
    let early = account.sign_batch(&payment(world.address()), deadline, &[&owner]).await;
    assert!(matches!(early, Err(Error::NotDeployed(_))));
    account.deploy(&world.sender).await.unwrap();

    world
        .submit(account.sign_batch(&payment(world.address()), deadline, &[&owner]).await.unwrap())
        .await;

    assert_eq!(world.worth(&account).await, ETHER - amount());
}
