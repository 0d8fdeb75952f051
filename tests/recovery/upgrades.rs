//! Moving to another release.

use std::io::Write;

use alloy_primitives::keccak256;
use stile_client::arbitrum::{ARB_WASM, ArbWasm::activateProgramCall};
use stile_core::{code::init_code, header::STORAGE_VERSION};
use stile_interface::{
    IAccountProviders::{getFeeCapCall, isCachedValidatorCall, setFeeCapCall},
    IAccountSettings::installHookCall,
    IAccountUpgrades::{
        NotARelease, ProgramInactive, StorageVersionRefused, UpgradeCancelled, UpgradeScheduled,
        Upgraded, scheduleUpgradeCall, upgradeToAndCallCall,
    },
    PolicyErrors::{Lapsed, NoCode, NotReady, NotScheduled},
};

use crate::support::*;

/// This release's hot program at another address. Activation goes by code, so it is active.
async fn next_release(world: &World) -> Address {
    world.deploy_code(&init_code(&Program::Account.code(), &[])).await
}

/// An inactive program that gives these answers to `acceptsStorageVersion` and `programs`.
async fn imitation(world: &World, accepts: bool, programs: &[u8]) -> Address {
    // The seed makes its code, and so its activation, its own.
    let memory = [&accepts.abi_encode(), programs, world.seed().as_slice()].concat();
    let memory: String = memory.iter().map(|byte| format!("\\{byte:02x}")).collect();
    let wat = format!(
        r#"(module
            (import "vm_hooks" "write_result" (func $answer (param i32 i32)))
            (memory (export "memory") 1 1)
            (data (i32.const 0) "{memory}")
            (func (export "user_entrypoint") (param $length i32) (result i32)
                (if (i32.eq (local.get $length) (i32.const 4))
                    (then (call $answer (i32.const 32) (i32.const {})))
                    (else (call $answer (i32.const 0) (i32.const 32))))
                (i32.const 0)))"#,
        programs.len()
    );
    let mut code = brotli::CompressorWriter::new(vec![0xEF, 0xF0, 0, 0], 4_096, 1, 16);
    code.write_all(&wat::parse_str(wat).unwrap()).unwrap();
    world.deploy_code(&init_code(&code.into_inner(), &[])).await
}

async fn activated(world: &World, program: Address) -> Address {
    let activate = Transaction::call(ARB_WASM, &activateProgramCall { program });
    world.submit(activate.value(milli(100))).await;
    program
}

fn upgrade(implementation: Address) -> upgradeToAndCallCall {
    upgradeToAndCallCall { newImplementation: implementation, data: Bytes::new() }
}

fn schedule(implementation: Address) -> scheduleUpgradeCall {
    scheduleUpgradeCall { newImplementation: implementation, data: Bytes::new() }
}

#[tokio::test]
async fn an_upgrade_keeps_every_factor_hook_cache_entry_session_and_proposal() {
    let Some(world) = World::on_devnet().await else { return };
    let (keys, vouching, new) = (Keys::new(&world), world.validator().await, world.passkey());
    let (provider, validator) = (vouching.identity.provider, vouching.key.address());
    let config = Config {
        secondFactors: vec![keys.second.factor(), vouching.factor(), world.contract_key().factor()],
        validators: vec![CachedValidator { provider, validator }],
        ..keys.hooked_config()
    };
    let (wallet, release) = (Wallet::open(&world, config).await, next_release(&world).await);
    let owner: [&dyn Approver; 3] = [&keys.passkey, &keys.second, &keys.hook];
    let session = terms(&world, world.ecdsa().factor(), world.address()).await;
    wallet.grant(session, &owner).await.unwrap();
    let change = keys.replace_passkey(new.factor());
    let pending = wallet.propose(Role::Guardian, change, &keys.two_guardians(), &[&new]).await;
    wallet.set(&schedule(release), &owner).await.unwrap();
    world.advance(DAY).await;
    let state = async || {
        let (policy, hook_key) = (wallet.policy().await.unwrap(), wallet.hook_key().await.unwrap());
        (
            policy,
            hook_key,
            wallet.recovery_status().await.unwrap(),
            wallet.sessions().await.unwrap(),
        )
    };
    let before = state().await;

    let outcome = wallet.upgrade(&world.sender, release, Bytes::new(), &owner).await;

    let event = &wallet.book(outcome).unwrap().events::<Upgraded>(wallet.address())[0];
    assert_eq!((event.implementation, wallet.implementation().await.unwrap()), (release, release));
    assert_eq!(state().await, before);
    assert!(wallet.read(&isCachedValidatorCall { provider, validator }).await.unwrap());
    wallet.wait_and_finish(&pending.unwrap()).await.unwrap();
    wallet.assert_belongs_to(&[&new, &vouching, &keys.hook]).await;
}

#[tokio::test]
async fn an_upgrade_refuses_anything_but_an_active_release_that_knows_the_storage_version() {
    let world = World::new().await;
    let (wallet, keys) = Wallet::usual(&world).await;
    let refuses = async |implementation, error: Vec<u8>| {
        let calls = [
            wallet.self_call(&upgrade(implementation)),
            wallet.self_call(&schedule(implementation)),
        ];
        for call in calls {
            let failure = wallet.relay(&[call], &keys.both()).await.unwrap_err();
            assert_eq!(failure.revert_data(), Some(&error.clone().into()), "{failure}");
        }
    };
    let (none, version) = (Vec::<Address>::new().abi_encode(), STORAGE_VERSION);

    let target = world.address();
    refuses(target, NoCode { target }.abi_encode()).await;
    let inactive = imitation(&world, true, &none).await;
    // The account's own proxy would answer both questions well.
    for program in [inactive, wallet.address()] {
        refuses(program, ProgramInactive { program }.abi_encode()).await;
    }
    let parts = vec![address_of(Program::AccountViews), inactive].abi_encode();
    let incomplete = activated(&world, imitation(&world, true, &parts).await).await;
    refuses(incomplete, ProgramInactive { program: inactive }.abi_encode()).await;
    let newer = activated(&world, imitation(&world, false, &none).await).await;
    for implementation in [newer, world.deployment.crypto2fa_hook] {
        refuses(implementation, StorageVersionRefused { implementation, version }.abi_encode())
            .await;
    }
    let implementation = activated(&world, imitation(&world, true, &[]).await).await;
    refuses(implementation, NotARelease { implementation }.abi_encode()).await;

    assert_eq!(wallet.implementation().await.unwrap(), world.deployment.account);
    wallet.assert_belongs_to(&keys.both()).await;
}

#[tokio::test]
async fn this_release_accepts_its_own_storage_version_and_no_other() {
    let world = World::new().await;
    for version in [STORAGE_VERSION - 1, STORAGE_VERSION, STORAGE_VERSION + 1] {
        let question = IRelease::acceptsStorageVersionCall { version };
        let accepts = world.view(world.deployment.account, &question).await;
        assert_eq!(accepts, version == STORAGE_VERSION);
    }
}

#[tokio::test]
async fn without_a_hook_an_upgrade_is_immediate_and_stands_or_falls_with_its_call() {
    let world = World::new().await;
    let ((wallet, keys), release) = (Wallet::usual(&world).await, next_release(&world).await);
    let upgrade_and = async |data: Vec<u8>| {
        let call = upgradeToAndCallCall { data: data.into(), ..upgrade(release) };
        wallet.set(&call, &keys.both()).await
    };

    let again = IAccountSetup::initializeCall { config: config([world.ecdsa().factor()]) };
    assert_fails(upgrade_and(again.abi_encode()).await, CallErrors::AlreadyInitialized {});
    assert_eq!(wallet.implementation().await.unwrap(), world.deployment.account);
    upgrade_and(setFeeCapCall { feeCap: 7 }.abi_encode()).await.unwrap();

    assert_eq!(wallet.implementation().await.unwrap(), release);
    assert_eq!(wallet.read(&getFeeCapCall {}).await.unwrap(), 7);
    wallet.assert_belongs_to(&keys.both()).await;
}

#[tokio::test]
async fn with_a_hook_only_the_scheduled_upgrade_runs_after_a_day_and_once() {
    let Some(world) = World::on_devnet().await else { return };
    let ((wallet, keys), release) = (Wallet::hooked(&world).await, next_release(&world).await);
    let (owner, ready_at) = (keys.both_hooked(), world.now().await + DAY);
    assert_fails(wallet.set(&upgrade(release), &owner).await, NotScheduled {});

    let outcome = wallet.schedule_upgrade(&world.sender, release, Bytes::new(), &owner).await;
    wallet.book(outcome).unwrap();
    let it = wallet.scheduled_upgrade().await.unwrap().unwrap();
    assert_eq!((it.implementation, it.data_hash, it.ready_at), (release, keccak256([]), ready_at));
    world.advance_to(ready_at - 1).await;
    assert_fails(wallet.set(&upgrade(release), &owner).await, NotReady { readyAt: ready_at });
    world.advance(1).await;
    let data = setFeeCapCall { feeCap: 7 }.abi_encode().into();
    for other in
        [upgrade(world.deployment.account), upgradeToAndCallCall { data, ..upgrade(release) }]
    {
        assert_fails(wallet.set(&other, &owner).await, NotScheduled {});
    }
    wallet.set(&upgrade(release), &owner).await.unwrap();

    assert_fails(wallet.set(&upgrade(release), &owner).await, NotScheduled {});
    assert_eq!(wallet.implementation().await.unwrap(), release);
    wallet.assert_belongs_to(&owner).await;
}

#[tokio::test]
async fn a_scheduled_upgrade_lapses_and_can_be_cancelled() {
    let Some(world) = World::on_devnet().await else { return };
    let ((wallet, keys), release) = (Wallet::hooked(&world).await, next_release(&world).await);
    let (owner, ready_at) = (keys.both_hooked(), world.now().await + DAY);

    let receipt = wallet.set(&schedule(release), &owner).await.unwrap();
    let scheduled = &events::<UpgradeScheduled>(receipt.logs(), wallet.address())[0];
    assert_eq!((scheduled.implementation, scheduled.readyAt), (release, ready_at));
    world.advance_to(ready_at + GRACE).await;
    assert_fails(wallet.set(&upgrade(release), &owner).await, Lapsed { readyAt: ready_at });

    wallet.set(&schedule(release), &owner).await.unwrap();
    world.advance(DAY).await;
    let outcome = wallet.cancel_upgrade(&world.sender, &owner).await.unwrap();
    assert_eq!(outcome.events::<UpgradeCancelled>(wallet.address()).len(), 1);
    assert_eq!(wallet.scheduled_upgrade().await.unwrap(), None);
    assert_fails(wallet.set(&upgrade(release), &owner).await, NotScheduled {});
}

#[tokio::test]
async fn installing_a_hook_cancels_an_upgrade_whose_clock_started_without_it() {
    let Some(world) = World::on_devnet().await else { return };
    let ((wallet, keys), release) = (Wallet::usual(&world).await, next_release(&world).await);
    wallet.set(&schedule(release), &keys.both()).await.unwrap();
    world.advance(DAY).await;

    let Hook { hook, initData } = keys.hook.installation();
    wallet.set(&installHookCall { hook, initData }, &keys.both()).await.unwrap();

    let attempt = wallet.set(&upgrade(release), &[&keys.passkey, &keys.second, &keys.hook]).await;
    assert_fails(attempt, NotScheduled {});
}

#[tokio::test]
async fn an_upgrade_cancels_another_that_was_scheduled() {
    let world = World::new().await;
    let ((wallet, keys), release) = (Wallet::usual(&world).await, next_release(&world).await);
    wallet.set(&schedule(address_of(Program::Account)), &keys.both()).await.unwrap();

    let receipt = wallet.set(&upgrade(release), &keys.both()).await.unwrap();

    assert_eq!(events::<UpgradeCancelled>(receipt.logs(), wallet.address()).len(), 1);
    assert_eq!(wallet.scheduled_upgrade().await.unwrap(), None);
}
