//! What each function does when it is allowed.

use alloy_primitives::keccak256;
use stile_tests::prelude::{IAccountSettings::*, IAccountViews::*, *};

use super::{factors, thresholds};
use crate::support::{Signers, not_found};

#[tokio::test]
async fn each_way_of_adding_an_owner_gives_the_next_id_an_event_and_a_key_that_pays() {
    let world = World::new().await;
    let (owner, passkey) = (world.ecdsa(), world.passkey());
    let (ecdsa, contract) = (world.ecdsa(), world.contract_key());
    let account = world.account(config([owner.factor()])).await;
    let calls = [
        account.self_call(&addOwnerPublicKeyCall { key: passkey.key() }),
        account.self_call(&addOwnerAddressCall { owner: ecdsa.address() }),
        account.self_call(&addFirstFactorCall { factor: contract.factor() }),
    ];

    let outcome = Signers::new(&world, &account, &[&owner]).run(&calls).await;

    let events = outcome.events::<FactorAdded>(account.address());
    let logged = events.into_iter().map(|it| (it.id, it.keyHash, it.role, it.factor));
    let expected = [
        (1, keccak256(&passkey.key()[..64]), 0, passkey.factor()),
        (2, keccak256(ecdsa.address()), 0, ecdsa.factor()),
        (3, keccak256(contract.factor().key), 0, contract.factor()),
    ];
    assert_eq!(Vec::from_iter(logged), expected);
    for (id, .., factor) in expected {
        let key = account.read(&getOwnerAtIndexCall { index: U256::from(id) }).await;
        assert_eq!(key.unwrap(), factor.key);
    }
    for newcomer in [&passkey as &dyn Approver, &ecdsa, &contract] {
        Signers::new(&world, &account, &[newcomer]).assert_can_pay().await;
    }
}

#[tokio::test]
async fn the_only_owner_can_be_replaced_in_one_step() {
    let world = World::new().await;
    let (old, new) = (world.ecdsa(), world.passkey());
    let account = world.account(config([old.factor()])).await;
    let update = updateFirstFactorCall { id: 0, key: old.factor().key, factor: new.factor() };

    let outcome = Signers::new(&world, &account, &[&old]).set(&update).await;

    let removed = &outcome.events::<FactorRemoved>(account.address())[0];
    assert_eq!((removed.id, removed.keyHash), (0, keccak256(old.address())));
    assert_eq!(factors(&account).await, [(1, Role::First, new.factor())]);
    Signers::new(&world, &account, &[&new]).assert_can_pay().await;
}

#[tokio::test]
async fn a_removed_id_never_works_again_even_when_its_key_comes_back() {
    let world = World::new().await;
    let (owner, other) = (world.ecdsa(), world.passkey());
    let account = world.account(config([owner.factor(), other.factor()])).await;
    let signers = Signers::new(&world, &account, &[&owner]);
    let remove = removeFirstFactorCall { id: 1, key: other.key() };

    signers.set(&remove).await;
    signers.set(&addOwnerPublicKeyCall { key: other.key() }).await;

    let expected = [(0, Role::First, owner.factor()), (2, Role::First, other.factor())];
    assert_eq!(factors(&account).await, expected);
    assert_eq!(account.read(&nextFactorIdCall {}).await.unwrap(), 3);
    assert_fails(account.read(&getOwnerAtIndexCall { index: U256::ONE }).await, not_found(1));
    assert_fails(signers.try_set(&remove).await, not_found(1));
    let stale = Signers::new(&world, &account, &[&other.at(Seat::Factor(1))]).try_pay().await;
    assert_wrong(stale, not_found(1));
}

#[tokio::test]
async fn the_second_threshold_follows_its_role_and_a_zero_keeps_what_was_set() {
    let world = World::new().await;
    let (owner, a, b) = (world.ecdsa(), world.ecdsa(), world.passkey());
    let account = world.account(config([owner.factor()])).await;
    let current = async || account.read(&getThresholdsCall {}).await.unwrap();
    let add = |factor| account.self_call(&addSecondFactorCall { factor });
    assert_eq!(current().await, thresholds(1, 0));

    Signers::new(&world, &account, &[&owner]).run(&[add(a.factor()), add(b.factor())]).await;
    assert_eq!(current().await, thresholds(1, 1));

    let raise = setThresholdsCall { thresholds: thresholds(0, 2) };
    let outcome = Signers::new(&world, &account, &[&owner, &b]).set(&raise).await;
    assert_eq!(outcome.events::<ThresholdsSet>(account.address())[0].thresholds, thresholds(1, 2));

    let everyone = Signers::new(&world, &account, &[&owner, &a, &b]);
    everyone.set(&setThresholdsCall { thresholds: thresholds(0, 0) }).await;
    assert_eq!(current().await, thresholds(1, 2));

    let remove = vec![Removal { id: 1, key: a.factor().key }, Removal { id: 2, key: b.key() }];
    everyone.set(&changePolicyCall { change: Change { remove, ..Change::default() } }).await;
    assert_eq!(current().await, thresholds(1, 0));
}

#[tokio::test]
async fn one_change_can_swap_the_roles_of_two_keys() {
    let world = World::new().await;
    let (a, b) = (world.passkey(), world.ecdsa());
    let account =
        world.account(Config { secondFactors: vec![b.factor()], ..config([a.factor()]) }).await;
    let signers = Signers::new(&world, &account, &[&a, &b]);
    let change = Change {
        remove: vec![Removal { id: 0, key: a.key() }, Removal { id: 1, key: b.factor().key }],
        addFirst: vec![b.factor()],
        addSecond: vec![a.factor()],
        ..Change::default()
    };

    signers.set(&changePolicyCall { change }).await;

    assert_eq!(
        factors(&account).await,
        [(2, Role::First, b.factor()), (3, Role::Second, a.factor())]
    );
    signers.assert_can_pay().await;
}

#[tokio::test]
async fn an_id_above_255_signs_in_the_compact_form_and_is_listed() {
    const BATCH: u32 = 29;
    let world = World::new().await;
    let (owner, late) = (world.ecdsa(), world.ecdsa());
    let account = world.account(config([owner.factor()])).await;
    let passing = Vec::from_iter((0..BATCH).map(|_| world.ecdsa().factor()));
    let mut remove = Vec::new();
    for round in 0..9 {
        let change = Change { remove, addFirst: passing.clone(), ..Change::default() };
        world.self_call(&account, &changePolicyCall { change }, &[&owner]).await;
        let ids = 1 + round * BATCH..;
        remove = ids.zip(&passing).map(|(id, it)| Removal { id, key: it.key.clone() }).collect();
    }

    let change = Change { remove, addFirst: vec![late.factor()], ..Change::default() };
    world.self_call(&account, &changePolicyCall { change }, &[&owner]).await;

    let expected = [(0, Role::First, owner.factor()), (262, Role::First, late.factor())];
    assert_eq!(factors(&account).await, expected);
    Signers::new(&world, &account, &[&late]).assert_can_pay().await;
}
