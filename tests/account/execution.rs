//! Making calls, and being called while making them.

use alloy_primitives::eip191_hash_message;
use stile_tests::{
    mocks::{IMockERC20, IMockERC721, IMockERC1155},
    prelude::*,
};

use crate::support::{
    ICounterparty::{Answered, Declined, callBackCall, declineCall, forwardCall},
    Signers, counterparty,
};

async fn owned_account(world: &World) -> (Account, EcdsaKey) {
    let owner = world.ecdsa();
    (world.account(config([owner.factor()])).await, owner)
}

fn call_back(counterparty: Address, data: impl Into<Bytes>) -> Call {
    call::function(counterparty, &callBackCall { data: data.into() })
}

fn answers(outcome: &Outcome, counterparty: Address) -> Vec<Bytes> {
    outcome.events::<Answered>(counterparty).into_iter().map(|event| event.answer).collect()
}

#[tokio::test]
async fn a_batch_makes_its_calls_in_order_and_may_be_empty() {
    let world = World::new().await;
    let ((account, owner), token) = (owned_account(&world).await, world.erc20().await);
    let (signers, to, amount) =
        (Signers::new(&world, &account, &[&owner]), world.address(), milli(2));
    let calls = [
        call::function(token, &IMockERC20::mintCall { to: account.address(), amount }),
        call::function(token, &IMockERC20::transferCall { to, amount }),
        call::transfer(to, amount),
    ];

    let fees = signers.run(&calls).await.fee + signers.run(&[]).await.fee;

    assert_eq!(world.view(token, &IMockERC20::balanceOfCall { holder: to }).await, amount);
    assert_eq!(world.balance(to).await, amount);
    assert_eq!(world.worth(&account).await, ETHER - amount - fees);
}

#[tokio::test]
async fn a_failing_call_undoes_its_batch_and_passes_its_error_on() {
    let world = World::new().await;
    let ((account, owner), other) = (owned_account(&world).await, counterparty(&world).await);
    let signers = Signers::new(&world, &account, &[&owner]);
    let ([payment], code) = (payment(world.address()), U256::from(7));
    let failing = [call::function(other, &declineCall { code })];

    assert_fails(signers.try_run(&failing).await, Declined { code });
    let batch = [payment.clone(), failing[0].clone()];
    assert_fails(signers.try_run(&batch).await, Declined { code });
    let overdrawn = [payment.clone(), call::transfer(payment.target, ETHER)];
    let outcome = world.try_execute(&account, &overdrawn, &[&owner]).await.unwrap();

    assert!(matches!(outcome.execution, Execution::Reverted(_)));
    assert_eq!(world.balance(payment.target).await, U256::ZERO);
    assert_eq!(account.read(&IAccountViews::getNonceCall {}).await.unwrap(), U256::from(3));
}

#[tokio::test]
async fn the_account_receives_and_sends_erc_721_and_erc_1155_also_while_it_executes() {
    let world = World::new().await;
    let ((account, owner), payee) = (owned_account(&world).await, world.address());
    let (to, nft, multi) = (account.address(), world.erc721().await, world.erc1155().await);
    let mints = |id: U256| {
        let batch = IMockERC1155::mintBatchCall { to, ids: vec![id; 2], amounts: vec![id; 2] };
        vec![
            call::function(nft, &IMockERC721::mintCall { to, id }),
            call::function(multi, &IMockERC1155::mintCall { to, id, amount: id }),
            call::function(multi, &batch),
        ]
    };
    let (gift, own) = (U256::ONE, U256::from(2));
    let send = IMockERC721::safeTransferFromCall { from: to, to: payee, id: gift };

    for mint in mints(gift) {
        world.submit(Transaction::new(mint.target, mint.data)).await;
    }
    let calls = [mints(own), vec![call::function(nft, &send)]].concat();
    Signers::new(&world, &account, &[&owner]).run(&calls).await;

    for (id, holder) in [(gift, payee), (own, to)] {
        assert_eq!(world.view(nft, &IMockERC721::ownerOfCall { id }).await, holder);
        let held = world.view(multi, &IMockERC1155::balanceOfCall { holder: to, id }).await;
        assert_eq!(held, id * U256::from(3));
    }
}

#[tokio::test]
async fn eth_arrives_within_a_stipend_of_2300_gas_also_as_a_refund_during_execute() {
    let world = World::new().await;
    let ((account, owner), other) = (owned_account(&world).await, counterparty(&world).await);
    let forward = forwardCall { to: account.address() };

    world.submit(Transaction::call(other, &forward).value(milli(5))).await;
    let refunded = Call { value: milli(100), ..call::function(other, &forward) };
    let outcome = Signers::new(&world, &account, &[&owner]).run(&[refunded]).await;

    assert_eq!(world.worth(&account).await, ETHER + milli(5) - outcome.fee);
}

#[tokio::test]
async fn a_callback_has_no_more_rights_than_any_stranger() {
    let world = World::new().await;
    let ((account, owner), caller) = (owned_account(&world).await, counterparty(&world).await);
    let add = IAccountSettings::addOwnerAddressCall { owner: caller }.abi_encode().into();

    for data in [call::encode(&payment(world.address())), add] {
        let result =
            Signers::new(&world, &account, &[&owner]).try_run(&[call_back(caller, data)]).await;
        assert_fails(result, CallErrors::Unauthorized { caller });
    }
}

#[tokio::test]
async fn a_callback_can_check_a_signature_and_sees_what_the_batch_has_written() {
    let world = World::new().await;
    let ((account, owner), other) = (owned_account(&world).await, counterparty(&world).await);
    let newcomer = world.passkey();
    let signature = account.sign_message(b"order", &[&newcomer.at(Seat::Factor(1))]).await.unwrap();
    let check =
        IAccountMessages::isValidSignatureCall { hash: eip191_hash_message("order"), signature };
    let add = account.self_call(&IAccountSettings::addOwnerPublicKeyCall { key: newcomer.key() });
    let ask = call_back(other, check.abi_encode());

    let outcome = Signers::new(&world, &account, &[&owner]).run(&[ask.clone(), add, ask]).await;

    let verdicts = [[0xff; 4], IAccountMessages::isValidSignatureCall::SELECTOR];
    assert_eq!(
        answers(&outcome, other),
        verdicts.map(|it| Bytes::from(B256::right_padding_from(&it)))
    );
}

#[tokio::test]
async fn the_rest_of_a_batch_sees_what_a_self_call_or_a_callback_has_written() {
    let world = World::new().await;
    let ((account, owner), other) = (owned_account(&world).await, counterparty(&world).await);
    let Hook { hook, initData } = world.hook_key().installation();
    let install = [account.self_call(&IAccountSettings::installHookCall { hook, initData })];
    let relayed = account.sign_batch(&install, world.deadline().await, &[&owner]).await.unwrap();

    // The frame that runs the batch has read the number of hooks before either of these raises it.
    for write in [install[0].clone(), call_back(other, relayed.data)] {
        let calls = [write, call::function(hook, &IHook::DeInitCall {})];
        let result = Signers::new(&world, &account, &[&owner]).try_run(&calls).await;
        assert_fails(result, ApprovalErrors::HookIsInstalled { hook });
    }
}

#[tokio::test]
async fn an_account_that_cannot_pay_its_fee_is_refused_until_it_has_a_deposit_or_a_paymaster() {
    let world = World::new().await;
    let paymaster = world.paymaster().await;
    for entry_point in EntryPoint::ALL {
        let owner = world.ecdsa();
        let settings = Config { entryPoint: entry_point.address(), ..config([owner.factor()]) };
        let account = Account::new(&world.chain, &world.deployment, settings, U256::ZERO).unwrap();
        let signers = Signers::new(&world, &account, &[&owner]);
        assert_eq!(
            expect_refusal(signers.try_run(&[]).await).code.unwrap(),
            "AA21 didn't pay prefund"
        );

        let sponsor = |operation: &mut Operation| operation.paymaster = Some(paymaster.clone());
        let sponsored = world.operation_with(&account, &[], &[&owner], sponsor).await;
        world.try_operation(&sponsored).await.and_then(Outcome::executed).unwrap();
        assert_eq!(world.worth(&account).await, U256::ZERO);

        world.fund_deposits(account.address()).await;
        let fee = signers.run(&[]).await.fee;
        assert_eq!(account.deposit().await.unwrap(), ETHER - fee);
    }
}
