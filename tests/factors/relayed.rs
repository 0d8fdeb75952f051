//! `executeSigned`: a batch that the policy signed and that anyone submits.

use alloy_sol_types::{SolEvent, SolStruct, eip712_domain};
use stile_interface::{
    ApprovalErrors::{DeadlinePassed, HookIsInstalled, OwnerNotFound, WrongNonce},
    CallErrors::{NotEnoughGas, UnexpectedValue},
    IAccountMessages::{BatchRelayed, executeSignedCall, getRelayNonceCall},
    IAccountSettings::updateFirstFactorCall,
    ProofErrors::{InvalidSignature, MalformedSignature},
};
use stile_tests::prelude::*;

use crate::{
    mocks::{ICallsBack, mock},
    support::*,
};

struct Relayed {
    world: World,
    owner: EcdsaKey,
    account: Account,
}

impl Relayed {
    async fn new(world: World) -> Self {
        let owner = world.ecdsa();
        let account = world.account(config([owner.factor()])).await;
        Self { world, owner, account }
    }

    /// Signs with alloy's EIP-712, not with the account's own hashing.
    async fn sign(&self, calls: &[Call], nonce: u64) -> executeSignedCall {
        let domain = eip712_domain! {
            name: "Stile",
            version: "1",
            chain_id: self.world.chain.id(),
            verifying_contract: self.account.address(),
        };
        let (nonce, deadline) = (U256::from(nonce), self.world.deadline().await);
        let batch = Batch { calls: calls.to_vec(), nonce, deadline };
        let signed = self.owner.sign(batch.eip712_signing_hash(&domain)).unwrap();
        let signature = [&[2, 0], &signed.as_erc2098()[..]].concat().into();
        executeSignedCall { calls: batch.calls, nonce, deadline, signature }
    }

    async fn submit(
        &self,
        call: &executeSignedCall,
    ) -> stile_client::Result<stile_client::Receipt> {
        self.world.try_send(self.account.address(), call).await
    }

    async fn nonce(&self) -> u64 {
        self.account.read(&getRelayNonceCall {}).await.unwrap().to()
    }
}

fn wrong_nonce(nonce: u8, expected: u8) -> WrongNonce {
    WrongNonce { nonce: U256::from(nonce), expected: U256::from(expected) }
}

#[tokio::test]
async fn a_stranger_submits_a_batch_and_the_account_pays_no_fee() {
    let it = Relayed::new(World::new().await).await;
    let (world, payees) = (&it.world, [it.world.address(), it.world.address()]);

    let receipt = it.submit(&it.sign(&payees.map(payment).concat(), 0).await).await.unwrap();

    let event = BatchRelayed { nonce: U256::ZERO, relayer: world.sender.address() };
    assert_eq!(logs(&receipt, it.account.address()), [event.encode_log_data()]);
    assert_eq!([world.balance(payees[0]).await, world.balance(payees[1]).await], [amount(); 2]);
    assert_eq!(world.worth(&it.account).await, ETHER - amount() - amount());
    assert_eq!(it.account.read(&IAccountViews::getNonceCall {}).await.unwrap(), U256::ZERO);
}

#[tokio::test]
async fn batches_run_once_and_in_the_order_of_their_nonces() {
    let it = Relayed::new(World::new().await).await;
    let calls = payment(it.world.address());
    let (first, second) = (it.sign(&calls, 0).await, it.sign(&calls, 1).await);

    assert_fails(it.submit(&second).await, wrong_nonce(1, 0));
    it.submit(&first).await.unwrap();
    assert_fails(it.submit(&first).await, wrong_nonce(0, 1));
    it.submit(&second).await.unwrap();

    assert_eq!(it.nonce().await, 2);
}

#[tokio::test]
async fn an_empty_batch_cancels_another_with_its_nonce() {
    let it = Relayed::new(World::new().await).await;
    let regretted = it.sign(&payment(it.world.address()), 0).await;

    it.submit(&it.sign(&[], 0).await).await.unwrap();

    assert_fails(it.submit(&regretted).await, wrong_nonce(0, 1));
}

#[tokio::test]
async fn a_batch_runs_in_the_second_of_its_deadline_and_not_in_the_next() {
    let Some(world) = World::on_devnet().await else { return };
    let it = Relayed::new(world).await;
    let (first, second) = (it.sign(&[], 0).await, it.sign(&[], 1).await);

    it.world.advance_to(first.deadline).await;
    it.submit(&first).await.unwrap();
    it.world.advance(1).await;

    assert_fails(it.submit(&second).await, DeadlinePassed { deadline: first.deadline });
}

#[tokio::test]
async fn a_relayer_can_change_nothing_in_a_batch() {
    let it = Relayed::new(World::new().await).await;
    let signed = it.sign(&[it.world.address(), it.world.address()].map(payment).concat(), 0).await;
    let edits: [fn(&mut executeSignedCall); 6] = [
        |it| it.calls[1].target = Address::repeat_byte(0xee),
        |it| it.calls[1].value += U256::ONE,
        |it| it.calls[1].data = vec![0].into(),
        |it| it.calls.reverse(),
        |it| it.calls.truncate(1),
        |it| it.deadline += 1,
    ];

    for edit in edits {
        let mut edited = signed.clone();
        edit(&mut edited);
        assert_fails(it.submit(&edited).await, InvalidSignature {});
    }
    let unsigned = executeSignedCall { signature: Bytes::new(), ..signed.clone() };
    assert_fails(it.submit(&unsigned).await, MalformedSignature { length: U256::ZERO });
    let paid = Transaction::call(it.account.address(), &signed).value(U256::ONE);
    assert_fails(it.world.try_submit(paid).await, UnexpectedValue { value: U256::ONE });

    it.submit(&signed).await.unwrap();
    let renumbered = executeSignedCall { nonce: U256::ONE, ..signed };
    assert_fails(it.submit(&renumbered).await, InvalidSignature {});
}

#[tokio::test]
async fn a_call_that_reverts_undoes_the_batch_and_leaves_its_nonce_unused() {
    let it = Relayed::new(World::new().await).await;
    let failing = it.account.self_call(&IAccountViews::getOwnerAtIndexCall { index: U256::ONE });
    let signed = it.sign(&[call::transfer(it.world.address(), amount()), failing], 0).await;

    let mined = Transaction::call(it.account.address(), &signed).gas(2_000_000);

    assert_fails(it.world.try_submit(mined).await, OwnerNotFound { id: U256::ONE });
    assert_eq!((it.nonce().await, it.world.worth(&it.account).await), (0, ETHER));
}

#[tokio::test]
async fn a_contract_that_a_batch_calls_cannot_submit_that_batch_again() {
    let it = Relayed::new(World::new().await).await;
    let (callee, payee) = (mock(&it.world, "CallsBack").await, it.world.address());
    let calls =
        [call::function(callee, &ICallsBack::callBackCall {}), call::transfer(payee, amount())];
    let signed = it.sign(&calls, 0).await;
    it.world.send(callee, &ICallsBack::prepareCall { next: signed.abi_encode().into() }).await;

    // With gas to spare, since the callee hides a failure from an estimate.
    it.world.submit(Transaction::call(it.account.address(), &signed).gas(3_000_000)).await;

    let answer = it.world.view(callee, &ICallsBack::answerCall {}).await;
    assert_eq!(answer, wrong_nonce(0, 1).abi_encode());
    assert_eq!((it.nonce().await, it.world.balance(payee).await), (1, amount()));
}

#[tokio::test]
async fn a_batch_that_runs_inside_the_one_before_it_keeps_its_nonce_used() {
    let it = Relayed::new(World::new().await).await;
    let (callee, payee) = (mock(&it.world, "CallsBack").await, it.world.address());
    let outer = it.sign(&[call::function(callee, &ICallsBack::callBackCall {})], 0).await;
    let inner = it.sign(&payment(payee), 1).await;
    it.world.send(callee, &ICallsBack::prepareCall { next: inner.abi_encode().into() }).await;

    it.world.submit(Transaction::call(it.account.address(), &outer).gas(3_000_000)).await;

    assert_eq!(it.world.balance(payee).await, amount());
    assert_fails(it.submit(&inner).await, wrong_nonce(1, 2));
}

#[tokio::test]
async fn a_batch_can_replace_its_signer_which_voids_what_else_that_signed() {
    let it = Relayed::new(World::new().await).await;
    let successor = it.world.passkey();
    let key = it.owner.factor().key;
    let swap =
        it.account.self_call(&updateFirstFactorCall { id: 0, key, factor: successor.factor() });
    let later = it.sign(&payment(it.world.address()), 1).await;

    it.submit(&it.sign(&[swap], 0).await).await.unwrap();

    assert_fails(it.submit(&later).await, OwnerNotFound { id: U256::ZERO });
    assert_approve_all(&it.world, &it.account, &[&successor]).await;
}

#[tokio::test]
async fn a_batch_cannot_skip_a_hooks_lock_through_deinit() {
    let world = World::new().await;
    let (owner, key, deadline) = (world.ecdsa(), world.hook_key(), world.deadline().await);
    let config = Config { hooks: vec![key.installation()], ..config([owner.factor()]) };
    let account = world.account(config).await;
    let calls = [call::function(key.hook, &IHook::DeInitCall {})];

    let batch = account.sign_batch(&calls, deadline, &[&owner, &key]).await.unwrap();

    assert_fails(world.try_submit(batch).await, HookIsInstalled { hook: key.hook });
}

#[tokio::test]
async fn a_relayer_cannot_starve_an_inner_call_whose_failure_is_caught() {
    let relayed = Relayed::new(World::new().await).await;
    let (world, account) = (&relayed.world, relayed.account.address());
    let target = mock(world, "Forgiving").await;
    let data = alloy_primitives::keccak256("attempt()")[..4].to_vec().into();
    let batch = relayed.sign(&[Call { target, value: U256::ZERO, data }], 0).await;

    let starved = Transaction { gas: Some(300_000), ..Transaction::call(account, &batch) };
    expect_error::<NotEnoughGas>(world.try_submit(starved).await);
    let receipt = relayed.submit(&batch).await.unwrap();

    assert!(receipt.logs().iter().any(|log| log.address() == target), "the inner call did not run");
}
