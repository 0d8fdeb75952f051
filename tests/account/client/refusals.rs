//! What the client refuses, and what it says of a refusal by the chain.

use stile_core::webauthn::flags;
use stile_tests::prelude::*;

#[tokio::test]
async fn a_key_that_would_count_twice_or_leave_the_account_undeployable_is_refused() {
    let world = World::new().await;
    let (passkey, hook) = (world.passkey(), world.hook_key());
    let hidden =
        ContractKey::passkey(world.deployment.passkey_validator, passkey.clone().unpinned());
    let open = |config| Account::new(&world.chain, &world.deployment, config, U256::ZERO);
    let with_hook = |hook, owner| Config { hooks: vec![hook], ..config([owner]) };

    let twice = open(with_hook(hook.installation(), hook.key.factor()));
    assert!(matches!(twice, Err(Error::RepeatedKey { id: 0 })));
    let twice = open(config([passkey.factor(), hidden.factor()]));
    assert!(matches!(twice, Err(Error::RepeatedKey { id: 1 })));
    let keyless = Hook { initData: Bytes::new(), ..hook.installation() };
    expect_error::<ICrypto2FAHook::InitDataTooShort>(open(with_hook(keyless, passkey.factor())));
    expect_error::<PolicyErrors::ThresholdUnreachable>(open(config([])));

    let account = world.account(with_hook(hook.installation(), passkey.factor())).await;
    let change = Change { addSecond: vec![hook.key.factor()], ..Change::default() };
    assert!(matches!(account.check_change(&change).await, Err(Error::RepeatedKey { id: 1 })));
}

#[tokio::test]
async fn a_refusal_names_the_proof_and_its_fault_also_before_deployment() {
    let world = World::new().await;
    let (passkey, second, hook) = (world.passkey(), world.ecdsa(), world.hook_key());
    let (early, stranger) = (world.ecdsa(), world.ecdsa());
    let not_yet = Factor { validAfter: world.deadline().await, ..early.factor() };
    let config = Config {
        secondFactors: vec![second.factor(), not_yet],
        hooks: vec![hook.installation()],
        ..config([passkey.factor()])
    };
    let account = world.undeployed_account(config).await;
    let unverified = passkey.clone().with_flags(flags::USER_PRESENT);
    let (impostor, wrong_hook_key) = (stranger.at(Seat::Factor(1)), world.hook_key());
    let cases: [(&[&dyn Approver], &str); 6] = [
        (&[&unverified, &second, &hook], "factor 0: InvalidFlags("),
        (&[&passkey, &impostor, &hook], "factor 1: InvalidSignature("),
        (&[&passkey, &early, &hook], "factor 2: OutsideWindow("),
        (&[&passkey, &second, &wrong_hook_key], "hook 0: HookRefused("),
        (&[&passkey, &hook], "ThresholdNotMet("),
        (&[&passkey, &second, &early, &hook], "SurplusProof("),
    ];

    for _before_and_after_deployment in 0..2 {
        for (approvers, expected) in cases {
            let refusal = expect_refusal(
                world.try_execute(&account, &payment(world.address()), approvers).await,
            );
            assert!(refusal.to_string().starts_with(expected), "{refusal}");
        }
        account.deploy(&world.sender).await.unwrap();
    }
}

#[tokio::test]
async fn a_sender_without_validate_user_op_is_told_from_one_that_refuses() {
    let world = World::new().await;
    let (nobody, token, program) =
        (world.address(), world.erc20().await, world.provider(&[]).await);
    for entry_point in EntryPoint::ALL {
        let owner = world.ecdsa();
        let config = Config { entryPoint: entry_point.address(), ..config([owner.factor()]) };
        let account = world.account(config).await;
        let operation = world.operation(&account, &payment(world.address()), &[&owner]).await;

        for sender in [nobody, token, program] {
            let sent = world.try_operation(&Operation { sender, ..operation.clone() }).await;
            assert!(matches!(sent, Err(Error::CannotAuthenticate(it)) if it == sender), "{sent:?}");
            let found = Account::at(&world.chain, sender).await;
            assert!(matches!(found, Err(Error::CannotAuthenticate(_))), "{found:?}");
        }
        let unsigned = Operation { signature: Bytes::new(), ..operation };
        expect_refused::<ProofErrors::MalformedSignature>(world.try_operation(&unsigned).await);
    }
}

#[tokio::test]
async fn a_refusal_is_explained_for_an_account_that_its_own_bundle_deploys() {
    let world = World::new().await;
    let (owner, stranger) = (world.ecdsa(), world.ecdsa());
    let account = world.undeployed_account(config([owner.factor()])).await;
    let first = world.operation(&account, &payment(world.address()), &[&owner]).await;
    let next = Operation { nonce: U256::ONE, init_code: Bytes::new(), ..first.clone() };
    let next = account.sign(next, &[&stranger.at(Seat::Factor(0))]).await.unwrap();

    let refusal = expect_refusal(world.try_bundle(&[&first, &next]).await);

    assert_eq!((refusal.index, refusal.culprit), (1, Some(Seat::Factor(0))));
}
