//! The auth provider's registry.

use alloy_sol_types::SolEvent;
use stile_core::Revert;
use stile_interface::{
    CallErrors::{
        AlreadyInitialized, MalformedCalldata, Unauthorized, UnexpectedValue, UnknownFunction,
    },
    IAuthProvider::{getDefaultValidatorCall, getMetadataCall, getValidatorCall},
    IProviderFactory::{AuthProviderCreated, createAuthProviderCall, getAuthProviderAddressCall},
    IProviderRegistry::*,
};
use stile_tests::prelude::*;

use crate::support::logs;

fn settings(world: &World) -> ProviderConfig {
    ProviderConfig {
        admin: world.sender.address(),
        defaultValidator: world.address(),
        validators: vec![world.address(), world.address()],
        metadata: r#"{"version":1}"#.into(),
    }
}

#[tokio::test]
async fn anyone_creates_a_provider_once_at_the_address_of_its_settings() {
    let world = World::new().await;
    let (factory, nonce) = (world.deployment.factory, U256::ZERO);
    let config = ProviderConfig { admin: world.address(), ..settings(&world) };
    let ProviderConfig { admin, defaultValidator, validators, metadata } = config.clone();
    let predict = getAuthProviderAddressCall { config: config.clone(), nonce };
    let provider = world.view(factory, &predict).await;
    let create = createAuthProviderCall { config, nonce };

    let (first, again) = (world.send(factory, &create).await, world.send(factory, &create).await);

    assert_eq!(logs(&first, factory), [AuthProviderCreated { provider, admin }.encode_log_data()]);
    let expected = [
        AdminTransferred { previousAdmin: Address::ZERO, admin }.encode_log_data(),
        DefaultValidatorSet { validator: defaultValidator }.encode_log_data(),
        ValidatorAdded { validator: validators[0] }.encode_log_data(),
        ValidatorAdded { validator: validators[1] }.encode_log_data(),
        MetadataSet { metadata: metadata.clone() }.encode_log_data(),
    ];
    assert_eq!(logs(&first, provider), expected);
    assert!(again.logs().is_empty());
    assert_eq!(world.view(factory, &create).await, provider);
    assert_eq!(world.view(provider, &adminCall {}).await, admin);
    assert_eq!(world.view(provider, &getDefaultValidatorCall {}).await, defaultValidator);
    assert_eq!(world.view(provider, &getValidatorsCall {}).await, validators);
    assert_eq!(world.view(provider, &getMetadataCall {}).await, metadata);
}

#[tokio::test]
async fn every_setting_of_a_provider_enters_its_address() {
    let world = World::new().await;
    let base = settings(&world);
    let variants = [
        (base.clone(), 0),
        (base.clone(), 1),
        (ProviderConfig { admin: world.address(), ..base.clone() }, 0),
        (ProviderConfig { defaultValidator: Address::ZERO, ..base.clone() }, 0),
        (ProviderConfig { validators: Vec::new(), ..base.clone() }, 0),
        (ProviderConfig { metadata: String::new(), ..base }, 0),
    ];

    let mut seen = Vec::new();
    for (config, nonce) in variants {
        let predict = getAuthProviderAddressCall { config, nonce: U256::from(nonce) };
        let address = world.view(world.deployment.factory, &predict).await;
        assert!(!seen.contains(&address));
        seen.push(address);
    }
}

#[tokio::test]
async fn settings_that_a_registry_would_refuse_are_neither_created_nor_given_an_address() {
    let world = World::new().await;
    let (base, validator, factory) = (settings(&world), world.address(), world.deployment.factory);
    let listing = |validators| ProviderConfig { validators, ..base.clone() };
    let (default, size, limit) = (base.defaultValidator, U256::from(4097), U256::from(4096));

    for (config, error) in [
        (ProviderConfig { admin: Address::ZERO, ..base.clone() }, Revert::from(ZeroAddress {})),
        (listing(vec![Address::ZERO]), ZeroAddress {}.into()),
        (listing(vec![validator; 2]), AlreadyAValidator { validator }.into()),
        (listing(vec![default]), AlreadyAValidator { validator: default }.into()),
        (
            ProviderConfig { metadata: "x".repeat(4097), ..base.clone() },
            MetadataTooLarge { size, limit }.into(),
        ),
    ] {
        let predict = getAuthProviderAddressCall { config: config.clone(), nonce: U256::ZERO };
        assert_fails(world.chain.call(factory, &predict).await, error.clone());
        let create = createAuthProviderCall { config, nonce: U256::ZERO };
        assert_fails(world.try_send(factory, &create).await, error);
    }
}

#[tokio::test]
async fn neither_a_provider_nor_the_program_behind_it_can_be_initialised() {
    let world = World::new().await;
    let provider = world.provider(&[]).await;
    let program = world.chain.storage(provider, stile_core::code::IMPLEMENTATION_SLOT).await;

    for target in [provider, Address::from_word(program.unwrap())] {
        let result = world.try_send(target, &initializeCall { config: settings(&world) }).await;

        assert_fails(result, AlreadyInitialized {});
    }
}

#[tokio::test]
async fn get_validator_answers_a_validator_with_itself_and_anyone_else_with_one_that_is() {
    let world = World::new().await;
    let (config, stranger) = (settings(&world), world.address());
    let (default, listed) = (config.defaultValidator, config.validators.clone());
    let full = world.provider_with(config.clone()).await;
    let unlisted = world.provider_with(ProviderConfig { validators: Vec::new(), ..config }).await;
    let empty = world.provider(&[]).await;

    for (provider, from, expected) in [
        (full, listed[1], listed[1]),
        (full, default, default),
        (full, stranger, listed[0]),
        (full, Address::ZERO, listed[0]),
        (unlisted, stranger, default),
        (empty, stranger, Address::ZERO),
        (world.provider(&listed).await, Address::ZERO, listed[0]),
    ] {
        assert_eq!(world.view(provider, &getValidatorCall { from }).await, expected);
    }
}

#[tokio::test]
async fn the_list_stays_whole_whichever_validator_is_added_or_removed() {
    let world = World::new().await;
    let provider = world.provider(&[]).await;
    let keys = [(); 4].map(|()| world.address());
    let mut expected = Vec::new();

    // Each step adds the key or removes it: from the front, the middle, the end, and after a move.
    for validator in [0, 1, 2, 3, 0, 1, 3, 0, 0, 2, 1].map(|index| keys[index]) {
        let (receipt, event) = if expected.contains(&validator) {
            expected.retain(|&listed| listed != validator);
            let receipt = world.send(provider, &removeValidatorCall { validator }).await;
            (receipt, ValidatorRemoved { validator }.encode_log_data())
        } else {
            expected.push(validator);
            let receipt = world.send(provider, &addValidatorCall { validator }).await;
            (receipt, ValidatorAdded { validator }.encode_log_data())
        };

        assert_eq!(logs(&receipt, provider), [event]);
        let mut listed = world.view(provider, &getValidatorsCall {}).await;
        listed.sort();
        expected.sort();
        assert_eq!(listed, expected);
        for from in keys {
            let answer = world.view(provider, &getValidatorCall { from }).await;
            assert_eq!(answer == from, expected.contains(&from));
        }
    }
}

#[tokio::test]
async fn zero_a_repeat_an_unknown_key_and_the_default_validator_are_refused_as_edits() {
    let world = World::new().await;
    let config = settings(&world);
    let provider = world.provider_with(config.clone()).await;
    let add = async |validator| world.try_send(provider, &addValidatorCall { validator }).await;
    let remove =
        async |validator| world.try_send(provider, &removeValidatorCall { validator }).await;

    assert_fails(add(Address::ZERO).await, ZeroAddress {});
    for validator in [config.validators[1], config.defaultValidator] {
        assert_fails(add(validator).await, AlreadyAValidator { validator });
    }
    for validator in [world.address(), Address::ZERO] {
        assert_fails(remove(validator).await, NotAValidator { validator });
    }
    let validator = config.defaultValidator;
    assert_fails(remove(validator).await, DefaultValidatorIsFixed { validator });
}

#[tokio::test]
async fn only_the_admin_edits_and_not_a_validator_or_the_pending_admin() {
    let world = World::new().await;
    let (validator, pending) = (world.address(), world.address());
    let provider = world.provider(&[validator]).await;
    world.send(provider, &transferAdminCall { newAdmin: pending }).await;

    for data in [
        addValidatorCall { validator: world.address() }.abi_encode(),
        removeValidatorCall { validator }.abi_encode(),
        setMetadataCall { metadata: "{}".into() }.abi_encode(),
        transferAdminCall { newAdmin: validator }.abi_encode(),
    ] {
        let edit = Transaction::new(provider, data);
        for caller in [validator, pending, world.address()] {
            assert_fails(world.chain.simulate(caller, &edit, None).await, Unauthorized { caller });
        }
        world.submit(edit).await;
    }
}

#[tokio::test]
async fn the_admin_changes_only_when_the_successor_accepts() {
    let world = World::new().await;
    let (provider, successor) = (world.provider(&[]).await, world.stranger().await);
    let (old, new) = (world.sender.address(), successor.address());
    let roles = async || {
        (
            world.view(provider, &adminCall {}).await,
            world.view(provider, &pendingAdminCall {}).await,
        )
    };

    let offer = world.send(provider, &transferAdminCall { newAdmin: new }).await;
    let started = AdminTransferStarted { admin: old, pendingAdmin: new };
    assert_eq!(logs(&offer, provider), [started.encode_log_data()]);
    assert_eq!(roles().await, (old, new));
    assert_fails(world.try_send(provider, &acceptAdminCall {}).await, Unauthorized { caller: old });

    let accept = Transaction::call(provider, &acceptAdminCall {});
    let accepted = world.chain.send(&successor, accept).await.unwrap();
    let transferred = AdminTransferred { previousAdmin: old, admin: new };
    assert_eq!(logs(&accepted, provider), [transferred.encode_log_data()]);
    assert_eq!(roles().await, (new, Address::ZERO));
    let add = addValidatorCall { validator: world.address() };
    assert_fails(world.try_send(provider, &add).await, Unauthorized { caller: old });
    world.chain.send(&successor, Transaction::call(provider, &add)).await.unwrap();
}

#[tokio::test]
async fn an_offer_that_was_withdrawn_or_replaced_cannot_be_accepted() {
    let world = World::new().await;
    let (provider, caller) = (world.provider(&[]).await, world.address());

    for instead in [Address::ZERO, world.address()] {
        world.send(provider, &transferAdminCall { newAdmin: caller }).await;
        world.send(provider, &transferAdminCall { newAdmin: instead }).await;

        let accepted = world.chain.call_from(caller, provider, &acceptAdminCall {}).await;
        assert_fails(accepted, Unauthorized { caller });
    }
}

#[tokio::test]
async fn a_providers_metadata_is_replaced_whole_and_holds_4096_bytes() {
    let world = World::new().await;
    let provider = world.provider(&[]).await;

    for metadata in ["é".repeat(2048), "a".repeat(33), "b".repeat(31), String::new()] {
        let receipt = world.send(provider, &setMetadataCall { metadata: metadata.clone() }).await;

        assert_eq!(world.view(provider, &getMetadataCall {}).await, metadata);
        assert_eq!(logs(&receipt, provider), [MetadataSet { metadata }.encode_log_data()]);
    }
    let too_large = world.try_send(provider, &setMetadataCall { metadata: "a".repeat(4097) }).await;
    assert_fails(too_large, MetadataTooLarge { size: U256::from(4097), limit: U256::from(4096) });
}

#[tokio::test]
async fn a_bad_call_of_a_provider_gets_a_typed_error() {
    let world = World::new().await;
    let provider = world.provider(&[]).await;
    let submit =
        async |data: &[u8]| world.try_submit(Transaction::new(provider, data.to_vec())).await;
    let add = addValidatorCall { validator: world.address() }.abi_encode();
    let selector = addValidatorCall::SELECTOR.into();

    assert_fails(submit(&add[..35]).await, MalformedCalldata { selector });
    assert_fails(submit(&[&add[..4], &[0xff; 32]].concat()).await, MalformedCalldata { selector });
    assert_fails(submit(&[1, 2, 3, 4]).await, UnknownFunction { selector: [1, 2, 3, 4].into() });
    let paid = world.try_submit(Transaction::new(provider, add).value(U256::ONE)).await;
    assert_fails(paid, UnexpectedValue { value: U256::ONE });
}
