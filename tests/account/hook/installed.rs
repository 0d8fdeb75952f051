//! How an account asks its hooks, and keeps their locks from being skipped.

use alloy_primitives::keccak256;
use alloy_sol_types::Revert;
use stile_core::time::GRACE;
use stile_tests::prelude::{
    ApprovalErrors::{HookIsInstalled, HookRefused, MissingHookSignature, SurplusHookSignature},
    CallErrors::NotEnoughGas,
    IAccountSettings::*,
    PolicyErrors::*,
    *,
};

use super::{NO_RECORD, record, settled};
use crate::support::{Signers, too_few};

/// As in `FlawedHook`.
enum Flaw {
    None,
    RevertsInValidation,
    RevertsInDeInit,
    BurnsGasInDeInit,
}

async fn mock_hook(world: &World, flaw: Flaw) -> HookKey {
    let flaw = (U256::from(flaw as u8),);
    let hook = world.deploy_solidity("AccountMocks.sol", "FlawedHook", flaw).await;
    HookKey { hook, key: world.ecdsa() }
}

async fn guarded_by(world: &World, hooks: &[&HookKey]) -> (Account, EcdsaKey) {
    let (owner, hooks) = (world.ecdsa(), hooks.iter().map(|key| key.installation()).collect());
    (world.account(Config { hooks, ..config([owner.factor()]) }).await, owner)
}

async fn hooks(account: &Account) -> Vec<(Address, u64)> {
    let hooks = account.read(&IAccountViews::getHooksCall {}).await.unwrap();
    hooks.iter().map(|info| (info.hook, info.removableAt)).collect()
}

fn install(key: &HookKey) -> installHookCall {
    installHookCall { hook: key.hook, initData: key.installation().initData }
}

#[tokio::test]
async fn from_its_installation_on_a_hook_must_approve_beside_the_owner() {
    let world = World::new().await;
    let (key, (account, owner)) = (world.hook_key(), guarded_by(&world, &[]).await);
    let by = async |keys: &[&dyn Approver]| Signers::new(&world, &account, keys).try_pay().await;
    let too_early = by(&[&owner, &key.at(Seat::Hook(0))]).await;
    assert_rejected(too_early, SurplusHookSignature { index: 0 });

    let outcome = Signers::new(&world, &account, &[&owner]).set(&install(&key)).await;

    assert_eq!(outcome.events::<HookInstalled>(account.address())[0].hook, key.hook);
    assert_eq!(record(&world, account.address()).await, settled(key.key.address()));
    assert_wrong(by(&[&owner]).await, MissingHookSignature { index: 0 });
    assert_wrong(by(&[&key]).await, too_few(Role::First, 0, 1));
    let wrong_key = by(&[&owner, &world.hook_key()]).await;
    assert_wrong(wrong_key, HookRefused { hook: key.hook });
    by(&[&owner, &key]).await.unwrap();
}

#[tokio::test]
async fn a_hook_that_reverts_makes_validation_return_1() {
    let world = World::new().await;
    let broken = mock_hook(&world, Flaw::RevertsInValidation).await;
    let (account, owner) = guarded_by(&world, &[&broken]).await;

    let result = Signers::new(&world, &account, &[&owner, &broken]).try_pay().await;

    assert_wrong(result, HookRefused { hook: broken.hook });
}

#[tokio::test]
async fn a_hook_is_shown_the_whole_operation_its_hash_and_the_missing_funds() {
    let world = World::new().await;
    let hook = world.deploy_solidity("AccountMocks.sol", "WitnessHook", ()).await;
    let (owner, witness) = (world.ecdsa(), HookKey { hook, key: world.ecdsa() });
    let settings = Config { hooks: vec![witness.installation()], ..config([owner.factor()]) };
    let account = world.undeployed_account(settings).await;
    let mut operation =
        world.operation(&account, &payment(world.address()), &[&owner, &witness]).await;
    assert_eq!(expect_refusal(world.try_operation(&operation).await).code.unwrap(), RETURNED_ONE);

    operation.signature = Bytes::new();
    let shown = (operation.pack(), operation.hash(), operation.max_cost()).abi_encode_params();
    let proofs = [
        (Seat::Factor(0), owner.prove(&account.domain(), &operation.message()).unwrap()),
        (Seat::Hook(0), Proof::Opaque(keccak256(shown).into())),
    ];
    operation.signature = signature::compact(&operation.message(), &proofs).unwrap();

    world.try_operation(&operation).await.and_then(Outcome::executed).unwrap();
}

#[tokio::test]
async fn each_of_four_hooks_must_approve_and_the_rest_close_ranks_when_one_leaves() {
    let Some(world) = World::on_devnet().await else { return };
    let mock = async || mock_hook(&world, Flaw::None).await;
    let (a, b, c, key) = (mock().await, mock().await, mock().await, world.hook_key());
    let (account, owner) = guarded_by(&world, &[&a, &b, &c, &key]).await;
    let everyone: [&dyn Approver; 5] = [&a, &b, &c, &key, &owner];
    for index in 0..4_u8 {
        let mut others = everyone.to_vec();
        others.remove(usize::from(index));
        let result = Signers::new(&world, &account, &others).try_pay().await;
        assert_wrong(result, MissingHookSignature { index });
    }
    let all = Signers::new(&world, &account, &everyone);
    let (count, limit) = (U256::from(5), U256::from(4));
    assert_fails(all.try_set(&install(&mock().await)).await, TooManyHooks { count, limit });

    all.set(&scheduleHookRemovalCall { hook: b.hook }).await;
    all.set(&scheduleHookRemovalCall { hook: c.hook }).await;
    world.advance(DAY).await;
    all.set(&uninstallHookCall { hook: b.hook }).await;

    assert_eq!(hooks(&account).await, [(a.hook, 0), (c.hook, world.now().await), (key.hook, 0)]);
    assert_fails(
        Signers::new(&world, &account, &[&a, &c, &key, &owner])
            .try_set(&uninstallHookCall { hook: key.hook })
            .await,
        NotScheduled {},
    );
    let result =
        Signers::new(&world, &account, &[&a, &c, &world.hook_key(), &owner]).try_pay().await;
    assert_wrong(result, HookRefused { hook: key.hook });
}

#[tokio::test]
async fn only_a_working_hook_can_be_installed_and_only_once() {
    let world = World::new().await;
    let (key, (account, owner)) = (world.hook_key(), guarded_by(&world, &[]).await);
    let signers = Signers::new(&world, &account, &[&owner]);
    let (hook, value) = (key.hook, Address::ZERO);
    let bare = |hook| installHookCall { hook, initData: Bytes::new() };

    assert_fails(signers.try_set(&bare(value)).await, InvalidAddress { value });
    for hook in [world.address(), account.address(), world.deployment.passkey_validator] {
        assert_fails(signers.try_set(&bare(hook)).await, NotAHook { hook });
    }
    let reason = ICrypto2FAHook::InitDataTooShort { length: U256::ZERO }.abi_encode().into();
    assert_fails(signers.try_set(&bare(hook)).await, HookFailed { hook, reason });
    assert_fails(signers.try_set(&scheduleHookRemovalCall { hook }).await, HookNotFound { hook });
    assert_fails(signers.try_set(&cancelHookRemovalCall { hook }).await, HookNotFound { hook });
    assert_fails(signers.try_set(&uninstallHookCall { hook }).await, HookNotFound { hook });
    let twice = [account.self_call(&install(&key)), account.self_call(&install(&key))];
    assert_fails(signers.try_run(&twice).await, DuplicateHook { hook });
}

#[tokio::test]
async fn deinit_of_an_installed_hook_is_refused_by_every_way_of_calling() {
    let world = World::new().await;
    let key = world.hook_key();
    let (hook, (account, owner)) = (key.hook, guarded_by(&world, &[&key]).await);
    let approvers: [&dyn Approver; 2] = [&owner, &key];
    let deinit = [call::function(hook, &IHook::DeInitCall {})];
    let padded = Call { data: [&deinit[0].data[..], &[0]].concat().into(), ..deinit[0].clone() };
    let direct = call::encode(&deinit);
    let erc7821 = IERC7821::executeCall {
        mode: B256::right_padding_from(&[1]),
        executionData: deinit.to_vec().abi_encode().into(),
    };
    let relayed = account.sign_batch(&deinit, world.deadline().await, &approvers).await.unwrap();
    let ways = [
        direct.clone(),
        call::encode(&[padded]),
        call::encode(&[payment(world.address()), deinit].concat()),
        call::encode(&[Call {
            target: account.address(),
            value: U256::ZERO,
            data: direct.clone(),
        }]),
        call::wrap(&direct),
        erc7821.abi_encode().into(),
        relayed.data,
    ];

    for call_data in ways {
        let edit = |operation: &mut Operation| operation.call_data = call_data;
        let operation = world.operation_with(&account, &[], &approvers, edit).await;
        let result = world.try_operation(&operation).await.and_then(Outcome::executed);
        assert_fails(result, HookIsInstalled { hook });
    }
    assert_eq!(record(&world, account.address()).await, settled(key.key.address()));
}

#[tokio::test]
async fn the_key_changes_through_the_account_only_after_a_day() {
    let Some(world) = World::on_devnet().await else { return };
    let (old, new) = (world.hook_key(), world.hook_key());
    let (hook, (account, owner)) = (old.hook, guarded_by(&world, &[&old]).await);
    let with = |key| Signers::new(&world, &account, &[&owner, key]);
    let initiate = ICrypto2FAHook::initiateChange2FACall { new2FA: new.key.address() };
    let apply = [call::function(hook, &ICrypto2FAHook::applyChange2FACall {})];
    let init = [call::function(hook, &IHook::InitCall { data: new.installation().initData })];
    assert_fails(with(&old).try_run(&init).await, Revert::from("already initialized"));
    with(&old).run(&[call::function(hook, &initiate)]).await;

    world.advance(DAY - 1).await;
    assert_fails(with(&old).try_run(&apply).await, Revert::from("Time lock not expired"));
    world.advance(1).await;
    with(&old).run(&apply).await;

    assert_wrong(with(&old).try_pay().await, HookRefused { hook });
    with(&new).assert_can_pay().await;
}

#[tokio::test]
async fn uninstalling_waits_a_day_and_then_deletes_the_hooks_record() {
    let Some(world) = World::on_devnet().await else { return };
    let key = world.hook_key();
    let (hook, (account, owner)) = (key.hook, guarded_by(&world, &[&key]).await);
    let (signers, due) = (Signers::new(&world, &account, &[&owner, &key]), world.deadline().await);
    let uninstall = uninstallHookCall { hook };
    let by_change =
        changePolicyCall { change: Change { removeHooks: vec![hook], ..Change::default() } };
    assert_fails(signers.try_set(&uninstall).await, NotScheduled {});
    let scheduled = signers.set(&scheduleHookRemovalCall { hook }).await;
    assert_eq!(scheduled.events::<HookRemovalScheduled>(account.address())[0].removableAt, due);

    world.advance_to(due - 1).await;
    assert_fails(signers.try_set(&uninstall).await, NotReady { readyAt: due });
    assert_fails(signers.try_set(&by_change).await, NotReady { readyAt: due });
    world.advance_to(due).await;
    let outcome = signers.set(&uninstall).await;

    assert_eq!(outcome.events::<HookUninstalled>(account.address())[0].hook, hook);
    assert_eq!(record(&world, account.address()).await, NO_RECORD);
    Signers::new(&world, &account, &[&owner]).assert_can_pay().await;
}

#[tokio::test]
async fn a_scheduled_removal_can_be_cancelled_and_lapses_if_it_is_not_used() {
    let Some(world) = World::on_devnet().await else { return };
    let key = world.hook_key();
    let (hook, (account, owner)) = (key.hook, guarded_by(&world, &[&key]).await);
    let signers = Signers::new(&world, &account, &[&owner, &key]);
    let (schedule, uninstall) = (scheduleHookRemovalCall { hook }, uninstallHookCall { hook });

    signers.set(&schedule).await;
    signers.set(&cancelHookRemovalCall { hook }).await;
    world.advance(DAY).await;
    assert_fails(signers.try_set(&uninstall).await, NotScheduled {});

    let due = world.deadline().await;
    signers.set(&schedule).await;
    world.advance_to(due + GRACE).await;
    assert_fails(signers.try_set(&uninstall).await, Lapsed { readyAt: due });

    signers.set(&schedule).await;
    world.advance(DAY + GRACE - 1).await;
    signers.set(&uninstall).await;
    assert_eq!(hooks(&account).await, []);
}

#[tokio::test]
async fn reinstalling_clears_the_scheduled_removal_and_the_pending_key() {
    let Some(world) = World::on_devnet().await else { return };
    let (old, new) = (world.hook_key(), world.hook_key());
    let (hook, (account, owner)) = (old.hook, guarded_by(&world, &[&old]).await);
    let with = |key| Signers::new(&world, &account, &[&owner, key]);
    let initiate = ICrypto2FAHook::initiateChange2FACall { new2FA: world.address() };
    let schedule = account.self_call(&scheduleHookRemovalCall { hook });
    with(&old).run(&[schedule, call::function(hook, &initiate)]).await;
    world.advance(DAY).await;

    let (remove, add) = (vec![hook], vec![new.installation()]);
    let change = Change { removeHooks: remove, addHooks: add, ..Change::default() };
    with(&old).set(&changePolicyCall { change }).await;

    assert_eq!(record(&world, account.address()).await, settled(new.key.address()));
    assert_fails(with(&new).try_set(&uninstallHookCall { hook }).await, NotScheduled {});
}

#[tokio::test]
async fn a_hook_cannot_block_its_removal_and_too_little_gas_cannot_skip_its_deinit() {
    let Some(world) = World::on_devnet().await else { return };
    for flaw in [Flaw::RevertsInDeInit, Flaw::BurnsGasInDeInit] {
        let key = mock_hook(&world, flaw).await;
        let (hook, (account, owner)) = (key.hook, guarded_by(&world, &[&key]).await);
        let signers = Signers::new(&world, &account, &[&owner, &key]);
        let uninstall = [account.self_call(&uninstallHookCall { hook })];
        signers.set(&scheduleHookRemovalCall { hook }).await;
        world.advance(DAY).await;

        let starve = |operation: &mut Operation| operation.call_gas = 220_000;
        let starved = world.operation_with(&account, &uninstall, &[&owner, &key], starve).await;
        expect_reverted::<NotEnoughGas>(world.try_operation(&starved).await);
        signers.run(&uninstall).await;

        assert_eq!(hooks(&account).await, []);
    }
}
