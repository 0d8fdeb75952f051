//! Each threshold stays within reach of factors that never expire, with one proof from a provider.

use stile_interface::{
    IAccountFactory::createConfiguredAccountCall,
    IAccountSettings::{
        addSecondFactorCall, removeFirstFactorCall, removeSecondFactorCall, setThresholdsCall,
        updateFirstFactorCall,
    },
    PolicyErrors::ThresholdUnreachable,
};
use stile_tests::prelude::*;

use crate::support::*;

fn unreachable(role: Role, threshold: u8) -> ThresholdUnreachable {
    ThresholdUnreachable { role: role as u8, threshold }
}

/// A factor for a new name at the provider of `validator`.
fn name_at(world: &World, validator: &ValidatorKey) -> Factor {
    let mut identity = validator.identity;
    identity.name = world.seed();
    identity.factor()
}

#[tokio::test]
async fn an_account_is_created_only_if_its_thresholds_can_be_met() {
    let world = World::new().await;
    let (a, b, deadline) =
        (world.validator().await, world.validator().await, world.deadline().await);
    let (at_a, at_b) = (|| name_at(&world, &a), || name_at(&world, &b));
    let key = || world.ecdsa().factor();
    let expiring = || Factor { validUntil: deadline, ..key() };
    let create = async |config| {
        let create = createConfiguredAccountCall { config, nonce: U256::ZERO };
        world.chain.call(world.deployment.factory, &create).await
    };

    for (config, role, threshold) in [
        (config([key(), key()]).needing(3, 0), Role::First, 3),
        (config([key()]).needing(1, 1), Role::Second, 1),
        (config([expiring()]), Role::First, 1),
        (config([Factor { validUntil: deadline, ..at_a() }]), Role::First, 1),
        (config([key(), expiring()]).needing(2, 0), Role::First, 2),
        (config([key()]).with_second([expiring()]), Role::Second, 1),
        (config([at_a(), at_a()]).needing(2, 0), Role::First, 2),
        (config([key()]).with_second([at_a(), at_a()]).needing(1, 2), Role::Second, 2),
        (config([at_a()]).with_second([at_a()]), Role::Second, 1),
        (config([at_a(), at_b()]).with_second([at_a(), at_b()]).needing(2, 1), Role::Second, 1),
        (config([at_a(), expiring()]).with_second([at_a()]), Role::Second, 1),
    ] {
        assert_fails(create(config).await, unreachable(role, threshold));
    }
    for config in [
        config([key(), expiring()]),
        config([Factor { validAfter: deadline, ..key() }]),
        config([at_a(), at_a()]),
        config([at_a(), at_b()]).needing(2, 0),
        config([at_a()]).with_second([at_b()]),
        config([at_a(), at_b()]).with_second([at_a()]),
        config([at_a()]).with_second([at_a(), key()]),
    ] {
        create(config).await.unwrap();
    }
}

#[tokio::test]
async fn no_change_puts_a_threshold_out_of_reach() {
    let world = World::new().await;
    let (email, owner, second) = (world.validator().await, world.ecdsa(), world.ecdsa());
    let config = config([email.factor(), owner.factor()]).needing(2, 0).caching(&[&email]);
    let account = world.account(config).await;
    let change = async |call: Call| {
        world.send(account.address(), &set_validator(&email)).await;
        world.try_execute(&account, &[call], &[&email, &owner]).await
    };
    let replace_owner = |factor| {
        account.self_call(&updateFirstFactorCall { id: 1, key: owner.factor().key, factor })
    };
    let thresholds = Thresholds { first: 3, ..Thresholds::default() };
    let expiring = Factor { validUntil: world.deadline().await, ..second.factor() };

    let raise = account.self_call(&setThresholdsCall { thresholds });
    assert_reverted(change(raise).await, unreachable(Role::First, 3));
    let remove = account.self_call(&removeFirstFactorCall { id: 1, key: owner.factor().key });
    for call in [remove, replace_owner(name_at(&world, &email)), replace_owner(expiring.clone())] {
        assert_reverted(change(call).await, unreachable(Role::First, 2));
    }
    for factor in [name_at(&world, &email), expiring] {
        let add = account.self_call(&addSecondFactorCall { factor });
        assert_reverted(change(add).await, unreachable(Role::Second, 1));
    }
}

#[tokio::test]
async fn the_second_threshold_follows_its_role_from_empty_to_empty() {
    let world = World::new().await;
    let (owner, second) = (world.ecdsa(), world.ecdsa());
    let account = world.account(config([owner.factor()])).await;
    let threshold = async || account.policy().await.unwrap().thresholds.second;
    assert_eq!(threshold().await, 0);

    world.self_call(&account, &addSecondFactorCall { factor: second.factor() }, &[&owner]).await;
    assert_eq!(threshold().await, 1);

    let remove = removeSecondFactorCall { id: 1, key: second.factor().key };
    world.self_call(&account, &remove, &[&owner, &second]).await;
    assert_eq!(threshold().await, 0);
    assert_pays(&world, &account, &[&owner]).await;
}
