//! An account pays when its whole policy approves, and only then.

use stile_tests::{mocks::IMockERC20, prelude::*};

fn two_factors(entry_point: EntryPoint, passkey: &SoftwarePasskey, second: &EcdsaKey) -> Config {
    Config {
        entryPoint: entry_point.address(),
        secondFactors: vec![second.factor()],
        ..config([passkey.factor()])
    }
}

#[tokio::test]
async fn a_passkey_and_an_address_deploy_the_account_and_pay_under_either_entry_point() {
    let world = World::new().await;
    for entry_point in EntryPoint::ALL {
        let (passkey, second, payee) = (world.passkey(), world.ecdsa(), world.address());
        let account = world.undeployed_account(two_factors(entry_point, &passkey, &second)).await;

        let first = world.pay(&account, payee, milli(100), &[&passkey, &second]).await;
        let next = world.pay(&account, payee, milli(50), &[&second, &passkey]).await;

        assert_eq!(world.balance(payee).await, milli(150));
        assert_eq!(world.worth(&account).await, ETHER - milli(150) - first.fee - next.fee);
    }
}

#[tokio::test]
async fn a_passkey_and_the_hook_deploy_the_account_and_pay_under_either_entry_point() {
    let world = World::new().await;
    for entry_point in EntryPoint::ALL {
        let (passkey, hook, payee) = (world.passkey(), world.hook_key(), world.address());
        let config = Config {
            entryPoint: entry_point.address(),
            hooks: vec![hook.installation()],
            ..config([passkey.factor()])
        };
        let account = world.undeployed_account(config).await;

        let outcome = world.pay(&account, payee, milli(100), &[&passkey, &hook]).await;

        assert_eq!(world.balance(payee).await, milli(100));
        assert_eq!(world.worth(&account).await, ETHER - milli(100) - outcome.fee);
    }
}

#[tokio::test]
async fn the_passkey_alone_is_refused_and_costs_nothing() {
    let world = World::new().await;
    let (passkey, second) = (world.passkey(), world.ecdsa());
    let account = world.account(two_factors(EntryPoint::V07, &passkey, &second)).await;

    let result = world.try_pay(&account, world.address(), milli(1), &[&passkey]).await;

    assert_eq!(expect_refused::<ApprovalErrors::ThresholdNotMet>(result).role, Role::Second as u8);
    assert_eq!(world.worth(&account).await, ETHER);
}

#[tokio::test]
async fn a_paymaster_pays_the_fee_of_a_token_transfer_under_either_entry_point() {
    let world = World::new().await;
    let (token, paymaster) = (world.erc20().await, world.paymaster().await);
    let options = Options { paymaster: Some(paymaster), ..Options::default() };
    for entry_point in EntryPoint::ALL {
        let (passkey, second, to) = (world.passkey(), world.ecdsa(), world.address());
        let account = world.undeployed_account(two_factors(entry_point, &passkey, &second)).await;
        let amount = U256::from(7);
        world.send(token, &IMockERC20::mintCall { to: account.address(), amount }).await;
        let calls = [call::function(token, &IMockERC20::transferCall { to, amount })];

        let outcome =
            account.execute_with(&world.sender, &calls, &[&passkey, &second], &options).await;

        assert_eq!(outcome.unwrap().execution, Execution::Executed);
        assert_eq!(world.view(token, &IMockERC20::balanceOfCall { holder: to }).await, amount);
        assert_eq!(world.worth(&account).await, ETHER);
    }
}

#[tokio::test]
async fn the_deploying_operation_obeys_erc_7562_under_either_entry_point() {
    let Some(world) = World::on_devnet().await else { return };
    for entry_point in EntryPoint::ALL {
        let (passkey, second) = (world.passkey(), world.ecdsa());
        let account = world.undeployed_account(two_factors(entry_point, &passkey, &second)).await;
        let calls = [call::transfer(world.address(), milli(1))];

        let operation = world.operation(&account, &calls, &[&passkey, &second]).await;

        world.assert_clean_validation(&operation);
    }
}

#[tokio::test]
async fn two_factors_and_a_hook_deploy_within_the_gas_of_erc_7562_but_not_with_guardians() {
    let Some(world) = World::on_devnet().await else { return };
    let (passkey, second, hook) = (world.passkey(), world.ecdsa(), world.hook_key());
    let approvers: [&dyn Approver; 3] = [&passkey, &second, &hook];
    let hooked = Config {
        hooks: vec![hook.installation()],
        ..two_factors(EntryPoint::V07, &passkey, &second)
    };
    let guardians = [(); 3].map(|()| world.ecdsa().factor()).into();
    let thresholds = Thresholds { guardians: 2, ..Thresholds::default() };
    let guarded = Config { guardians, thresholds, ..hooked.clone() };
    let deploys_within_limit = async |config| {
        let account = world.undeployed_account(config).await;
        let limit = |operation: &mut Operation| operation.verification_gas = 500_000;
        let calls = payment(world.address());
        world.try_operation(&world.operation_with(&account, &calls, &approvers, limit).await).await
    };

    deploys_within_limit(hooked).await.unwrap().executed().unwrap();
    let refusal = expect_refusal(deploys_within_limit(guarded).await);
    assert_eq!(refusal.code.as_deref(), Some("AA26 over verificationGasLimit"));
}
