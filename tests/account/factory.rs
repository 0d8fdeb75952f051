//! The factory: addresses, creation and its stake.

use std::collections::HashSet;

use stile_client::{Signer, health::Stake};
use stile_core::{Revert, factor::Kind};
use stile_entry_points::Version;
use stile_tests::prelude::{IAccountFactory::*, PolicyErrors::*, ProofErrors::InvalidKey, *};

use crate::support::Signers;

/// Settings in which no field is empty.
fn full_config(world: &World) -> Config {
    let three = || vec![world.passkey().factor(), world.ecdsa().factor(), world.ecdsa().factor()];
    Config {
        entryPoint: EntryPoint::V07.address(),
        firstFactors: three(),
        secondFactors: three(),
        guardians: three(),
        thresholds: Thresholds { first: 1, second: 1, guardians: 1 },
        hooks: vec![world.hook_key().installation()],
        recovery: RecoveryDelays { byFirst: 86_400, bySecond: 86_400, byGuardians: 86_400 },
        validators: vec![CachedValidator { provider: world.address(), validator: world.address() }],
        paymasters: vec![NamedPaymaster { paymaster: world.address(), trust: 1 }],
        feeCap: 1,
    }
}

#[tokio::test]
async fn create_account_takes_addresses_of_both_lengths_and_passkeys_and_any_one_approves() {
    let world = World::new().await;
    let (short, long) = (world.ecdsa(), world.ecdsa());
    let (pinned, unpinned) = (world.passkey(), world.passkey().unpinned());
    let owners =
        vec![short.factor().key, long.address().into_word().into(), pinned.key(), unpinned.key()];
    let (factory, nonce) = (world.deployment.factory, U256::from(9));
    let address = world.view(factory, &getAddressCall { owners: owners.clone(), nonce }).await;
    world.fund(address, ETHER).await;

    world.send(factory, &createAccountCall { owners, nonce }).await;

    let account = Account::at(&world.chain, address).await.unwrap();
    assert_eq!(account.entry_point(), EntryPoint::V07);
    for owner in [&short as &dyn Approver, &long, &pinned, &unpinned] {
        Signers::new(&world, &account, &[owner]).assert_can_pay().await;
    }
}

#[tokio::test]
async fn create_account_serves_as_init_code() {
    let world = World::new().await;
    let owner = world.passkey();
    let account = world.undeployed_account(config([owner.factor()])).await;
    let create = createAccountCall { owners: vec![owner.key()], nonce: U256::ZERO }.abi_encode();
    let init_code = [world.deployment.factory.as_slice(), &create].concat().into();

    let edit = |operation: &mut Operation| operation.init_code = init_code;
    let operation =
        world.operation_with(&account, &payment(world.address()), &[&owner], edit).await;

    assert_eq!(world.try_operation(&operation).await.unwrap().execution, Execution::Executed);
}

#[tokio::test]
async fn creating_twice_returns_the_address_and_resets_nothing() {
    let world = World::new().await;
    let (old, new, factory) = (world.ecdsa(), world.ecdsa(), world.deployment.factory);
    let account = world.undeployed_account(config([old.factor()])).await;
    let create = createAccountCall { owners: vec![old.factor().key], nonce: U256::ZERO };
    let first = world.send(factory, &create).await;
    let update = IAccountSettings::updateFirstFactorCall {
        id: 0,
        key: old.factor().key,
        factor: new.factor(),
    };
    Signers::new(&world, &account, &[&old]).set(&update).await;
    let policy = account.policy().await.unwrap();

    let second = world.send(factory, &create).await;

    assert_eq!(events::<AccountCreated>(first.logs(), factory)[0].account, account.address());
    let initialized = &events::<IAccountSetup::Initialized>(first.logs(), account.address())[0];
    assert_eq!(
        (initialized.entryPoint, initialized.storageVersion),
        (EntryPoint::V07.address(), 1)
    );
    assert!(second.logs().is_empty());
    assert_eq!(world.view(factory, &create).await, account.address());
    assert_eq!(account.policy().await.unwrap(), policy);
}

#[tokio::test]
async fn changing_any_setting_or_the_nonce_changes_the_address() {
    let world = World::new().await;
    let (base, other) = (full_config(&world), world.address());
    let edits: [&dyn Fn(&mut Config); 23] = [
        &|_| {},
        &|it| it.entryPoint = EntryPoint::V08.address(),
        &|it| it.firstFactors.reverse(),
        &|it| it.firstFactors[0].key = it.firstFactors[0].key.slice(..64),
        &|it| it.firstFactors[0].waiveUserVerification = true,
        &|it| it.firstFactors[0].validAfter = 1,
        &|it| it.firstFactors[0].validUntil = 1,
        &|it| it.firstFactors[1].kind = Kind::Contract as u8,
        &|it| it.secondFactors.truncate(2),
        &|it| it.guardians.truncate(2),
        &|it| it.thresholds.first = 2,
        &|it| it.thresholds.second = 2,
        &|it| it.thresholds.guardians = 2,
        &|it| it.hooks.clear(),
        &|it| it.hooks[0].initData = other.to_vec().into(),
        &|it| it.recovery.byFirst = 0,
        &|it| it.recovery.bySecond = 0,
        &|it| it.recovery.byGuardians = 0,
        &|it| it.validators[0].provider = other,
        &|it| it.validators[0].validator = other,
        &|it| it.paymasters[0].paymaster = other,
        &|it| it.paymasters[0].trust = 2,
        &|it| it.feeCap = 2,
    ];
    let edited = edits.map(|edit| {
        let mut config = base.clone();
        edit(&mut config);
        (config, U256::ZERO)
    });

    let (factory, mut seen) = (world.deployment.factory, HashSet::new());
    for (config, nonce) in edited.into_iter().chain([(base, U256::ONE)]) {
        let create = createConfiguredAccountCall { config: config.clone(), nonce };
        let address = world.view(factory, &getConfiguredAddressCall { config, nonce }).await;

        assert_eq!(world.view(factory, &create).await, address);
        assert!(seen.insert(address), "{:?}", create.config);
    }
}

#[tokio::test]
async fn bad_owners_get_neither_an_account_nor_an_address() {
    let world = World::new().await;
    let (factory, nonce, owner) = (world.deployment.factory, U256::ZERO, world.address());
    let invalid = |key: Vec<u8>| (vec![key.clone().into()], InvalidKey { key: key.into() }.into());
    let crowd = (0..33).map(|_| world.address().to_vec().into()).collect();
    let cases: [(Vec<Bytes>, Revert); 9] = [
        (vec![], ThresholdUnreachable { role: 0, threshold: 1 }.into()),
        (
            vec![owner.to_vec().into(), owner.into_word().into()],
            DuplicateFactor { existingId: 0 }.into(),
        ),
        (crowd, TooManyFactors { count: U256::from(33), limit: U256::from(32) }.into()),
        (vec![B256::ZERO.into()], InvalidKey { key: vec![0; 20].into() }.into()),
        invalid(vec![]),
        invalid(vec![0; 20]),
        invalid(vec![1; 21]),
        invalid(vec![1; 32]),
        invalid(vec![1; 64]),
    ];

    for (owners, error) in cases {
        let predict = getAddressCall { owners: owners.clone(), nonce };
        assert_fails(world.chain.call(factory, &predict).await, error.clone());
        assert_fails(world.try_send(factory, &createAccountCall { owners, nonce }).await, error);
    }
}

#[tokio::test]
async fn bad_settings_get_neither_an_account_nor_an_address() {
    type Edit<'a> = &'a dyn Fn(&mut Config);
    let world = World::new().await;
    let (factory, nonce, base) = (world.deployment.factory, U256::ZERO, full_config(&world));
    let (value, hook, nobody) = (Address::ZERO, base.hooks[0].hook, world.address());
    let cases: [(Edit<'_>, Revert); 11] = [
        (&|it| it.hooks[0].hook = nobody, NotAHook { hook: nobody }.into()),
        (&|it| it.hooks[0].hook = factory, NotAHook { hook: factory }.into()),
        (&|it| it.entryPoint = value, UnknownEntryPoint { entryPoint: value }.into()),
        (
            &|it| it.secondFactors = it.firstFactors.clone(),
            DuplicateFactor { existingId: 0 }.into(),
        ),
        (&|it| it.thresholds.second = 4, ThresholdUnreachable { role: 1, threshold: 4 }.into()),
        (&|it| it.thresholds.guardians = 0, ThresholdUnreachable { role: 2, threshold: 0 }.into()),
        (&|it| it.hooks.extend_from_within(..), DuplicateHook { hook }.into()),
        (&|it| it.recovery.byFirst = 86_399, InvalidDelay { delay: 86_399 }.into()),
        (&|it| it.validators[0].validator = value, InvalidAddress { value }.into()),
        (&|it| it.paymasters[0].paymaster = value, InvalidAddress { value }.into()),
        (&|it| it.paymasters[0].trust = 3, UnknownTrust { trust: 3 }.into()),
    ];

    for (edit, error) in cases {
        let mut config = base.clone();
        edit(&mut config);
        let predict = getConfiguredAddressCall { config: config.clone(), nonce };
        assert_fails(world.chain.call(factory, &predict).await, error.clone());
        let create = createConfiguredAccountCall { config, nonce };
        assert_fails(world.try_send(factory, &create).await, error);
    }
}

#[tokio::test]
async fn only_the_admin_adds_unlocks_and_withdraws_the_stake() {
    let Some(world) = World::on_devnet().await else { return };
    let admin = Signer::from_bytes(&stile_entry_points::DEV_KEY).unwrap();
    let (factory, caller) = (world.deployment.factory, world.sender.address());
    assert_eq!(world.view(factory, &adminCall {}).await, admin.address());

    for version in Version::ALL {
        let (entry_point, to) = (version.address(), world.address());
        let stake =
            async || Stake::read(&world.chain, version, factory).await.unwrap().unwrap().amount;
        let before = stake().await;
        let add = addStakeCall { entryPoint: entry_point, unstakeDelaySec: 86_400 };
        let steps = [
            Transaction::call(factory, &add).value(milli(3)),
            Transaction::call(factory, &unlockStakeCall { entryPoint: entry_point }),
            Transaction::call(factory, &withdrawStakeCall { entryPoint: entry_point, to }),
        ];

        for step in steps {
            assert_fails(world.try_submit(step.clone()).await, CallErrors::Unauthorized { caller });
            world.chain.send(&admin, step).await.unwrap();
            world.advance(DAY).await;
        }
        assert_eq!((stake().await, world.balance(to).await), (U256::ZERO, before + milli(3)));
    }
}

#[tokio::test]
async fn the_admin_can_reach_only_the_entry_points_and_cannot_burn_the_stake() {
    let world = World::new().await;
    let (factory, elsewhere) = (world.deployment.factory, world.deployment.crypto2fa_hook);
    let admin = world.view(factory, &adminCall {}).await;

    let unlock = unlockStakeCall { entryPoint: elsewhere };
    let result = world.chain.call_from(admin, factory, &unlock).await;
    assert_fails(result, UnknownEntryPoint { entryPoint: elsewhere });
    let burn = withdrawStakeCall { entryPoint: EntryPoint::V07.address(), to: Address::ZERO };
    let result = world.chain.call_from(admin, factory, &burn).await;
    assert_fails(result, InvalidAddress { value: Address::ZERO });
}
