//! No proof holds for another account, another chain or another kind of message. Each is tried
//! alone among good proofs, so that an owner's cannot hide a second factor's or a hook's.

use alloy_sol_types::{SolStruct, eip712_domain, sol};
use stile_client::Result;
use stile_core::{
    approval::Message,
    erc7739::{TypedData, personal_digest},
    typed_data::Domain,
};
use stile_interface::{
    ApprovalErrors::HookRefused, IAccountMessages::executeSignedCall, ProofErrors::InvalidSignature,
};
use stile_tests::prelude::*;

use crate::support::*;

const OTHER_CHAIN: u64 = 42_161;

sol! {
    struct Permit { uint256 value; }
}

/// An account that needs a factor of each kind in each role and a hook, and its twin.
struct Everyone {
    account: Account,
    twin: Account,
    holders: Vec<Holder>,
    hook: HookKey,
}

impl Everyone {
    async fn new(world: &World, entry_point: EntryPoint) -> Self {
        let (firsts, seconds) = (one_of_each_kind(world).await, one_of_each_kind(world).await);
        let hook = world.hook_key();
        let config = config(factors(&firsts)).with_second(factors(&seconds)).needing(4, 4);
        let holders = Vec::from_iter(firsts.into_iter().chain(seconds));
        let config = Config { hooks: vec![hook.installation()], ..config };
        let config = config.caching(&approvers(&holders)).under(entry_point);
        let twin =
            Account::new(&world.chain, &world.deployment, config.clone(), U256::ONE).unwrap();
        twin.deploy(&world.sender).await.unwrap();
        Self { account: world.account(config).await, twin, holders, hook }
    }

    fn all(&self) -> Vec<&dyn Approver> {
        [approvers(&self.holders), vec![&self.hook]].concat()
    }

    fn proofs(&self, domain: &Domain, message: &Message) -> Vec<(Seat, Proof)> {
        let seats = (0..8).map(Seat::Factor).chain([Seat::Hook(0)]);
        seats.zip(self.all()).map(|(seat, it)| (seat, it.prove(domain, message).unwrap())).collect()
    }

    /// The signature of `message`, once for each seat, with that seat's proof taken from `other`.
    fn with_one_replayed(&self, message: &Message, other: &[(Seat, Proof)]) -> Vec<(Seat, Bytes)> {
        let good = self.proofs(&self.account.domain(), message);
        let replace = |(place, replayed): (usize, &(Seat, Proof))| {
            let mut proofs = good.clone();
            proofs[place] = replayed.clone();
            (replayed.0, signature::compact(message, &proofs).unwrap())
        };
        other.iter().enumerate().map(replace).collect()
    }

    fn elsewhere(&self) -> [Domain; 2] {
        [self.twin.domain(), Domain { chain_id: OTHER_CHAIN, ..self.account.domain() }]
    }

    /// A passkey says that the challenge is wrong; the others can only say that the signature is.
    #[track_caller]
    fn assert_blames(&self, seat: Seat, result: Result<impl Sized>) {
        match seat {
            Seat::Hook(_) => assert_fails(result, HookRefused { hook: self.hook.hook }),
            Seat::Factor(0 | 4) => assert_fails(result, ProofErrors::InvalidChallenge {}),
            _ => assert_fails(result, InvalidSignature {}),
        }
    }
}

#[tokio::test]
async fn no_proof_of_a_personal_message_holds_for_a_twin_or_from_another_chain() {
    let world = World::new().await;
    let (everyone, hash) = (Everyone::new(&world, EntryPoint::V07).await, world.seed());
    let Everyone { account, twin, .. } = &everyone;
    let nested = |domain: &Domain| Message::typed(personal_digest(domain, hash));
    let signature = account.sign_hash(hash, &everyone.all()).await.unwrap();
    assert!(account.is_valid_signature(hash, &signature).await.unwrap());
    assert!(!twin.is_valid_signature(hash, &signature).await.unwrap());

    for domain in everyone.elsewhere() {
        let other = everyone.proofs(&domain, &nested(&domain));
        for (seat, signature) in everyone.with_one_replayed(&nested(&account.domain()), &other) {
            assert!(!account.is_valid_signature(hash, &signature).await.unwrap(), "{seat}");
        }
    }
}

#[tokio::test]
async fn no_proof_of_typed_data_holds_for_a_twin_or_from_another_chain() {
    let world = World::new().await;
    let everyone = Everyone::new(&world, EntryPoint::V07).await;
    let Everyone { account, twin, .. } = &everyone;
    // Neither the app's domain nor its data names an account or a chain.
    let (app, permit) = (eip712_domain! { name: "Market", }, Permit { value: ETHER });
    let (separator, contents) = (app.separator(), permit.eip712_hash_struct());
    let typed = TypedData { separator, contents, description: b"Permit(uint256 value)" };
    let nested = |domain: &Domain| Message::typed(typed.digest(domain).unwrap());
    let signature = account.sign_typed_data(&app, &permit, &everyone.all()).await.unwrap();
    assert!(account.is_valid_signature(typed.app_hash(), &signature).await.unwrap());
    assert!(!twin.is_valid_signature(typed.app_hash(), &signature).await.unwrap());

    for domain in everyone.elsewhere() {
        let other = everyone.proofs(&domain, &nested(&domain));
        for (seat, inner) in everyone.with_one_replayed(&nested(&account.domain()), &other) {
            let signature = typed.wrap(&inner).unwrap();
            let is_valid = account.is_valid_signature(typed.app_hash(), &signature).await;
            assert!(!is_valid.unwrap(), "{seat}");
        }
    }
}

#[tokio::test]
async fn no_proof_of_a_message_approves_the_operation_whose_hash_it_is() {
    let world = World::new().await;
    for entry_point in EntryPoint::ALL {
        let everyone = Everyone::new(&world, entry_point).await;
        let (account, domain) = (&everyone.account, everyone.account.domain());
        let operation = world.operation(account, &payment(world.address()), &everyone.all()).await;
        let as_message = Message::typed(personal_digest(&domain, operation.hash()));

        let other = everyone.proofs(&domain, &as_message);
        for (seat, signature) in everyone.with_one_replayed(&operation.message(), &other) {
            let result = world.try_operation(&Operation { signature, ..operation.clone() }).await;
            everyone.assert_blames(seat, result);
        }

        assert!(!account.is_valid_signature(operation.hash(), &operation.signature).await.unwrap());
        assert_eq!(world.try_operation(&operation).await.unwrap().execution, Execution::Executed);
    }
}

#[tokio::test]
async fn no_proof_of_a_message_a_twins_batch_or_another_chains_approves_a_batch() {
    let world = World::new().await;
    let everyone = Everyone::new(&world, EntryPoint::V08).await;
    let (account, own) = (&everyone.account, everyone.account.domain());
    let (calls, deadline) = (payment(world.address()).to_vec(), world.deadline().await);
    let batch = Batch { calls, nonce: U256::ZERO, deadline };
    let digest = own.digest(&batch);
    let submit = async |signature| {
        let Batch { calls, nonce, deadline } = batch.clone();
        let call = executeSignedCall { calls, nonce, deadline, signature };
        world.try_send(account.address(), &call).await
    };
    let [twin, other_chain] = everyone.elsewhere();

    for (domain, signed) in [
        (own, personal_digest(&own, digest)),
        (twin, twin.digest(&batch)),
        (other_chain, other_chain.digest(&batch)),
    ] {
        let other = everyone.proofs(&domain, &Message::typed(signed));
        for (seat, signature) in everyone.with_one_replayed(&Message::typed(digest), &other) {
            everyone.assert_blames(seat, submit(signature).await);
        }
    }

    let signature = account.sign_struct(&batch, &everyone.all()).await.unwrap();
    assert!(!account.is_valid_signature(digest, &signature).await.unwrap());
    submit(signature).await.unwrap();
}

#[tokio::test]
async fn an_app_that_presents_a_batch_as_its_own_typed_data_gets_no_batch_approved() {
    let world = World::new().await;
    let owner = world.ecdsa();
    let account = world.account(config([owner.factor()])).await;
    let (calls, deadline) = (payment(world.address()).to_vec(), world.deadline().await);
    let batch = Batch { calls, nonce: U256::ZERO, deadline };
    let app = eip712_domain! {
        name: "Stile",
        version: "1",
        chain_id: world.chain.id(),
        verifying_contract: account.address(),
    };
    let wrapped = account.sign_typed_data(&app, &batch, &[&owner]).await.unwrap();
    assert!(account.is_valid_signature(account.domain().digest(&batch), &wrapped).await.unwrap());

    let (nonce, signature) = (batch.nonce, wrapped.slice(..66));
    let call = executeSignedCall { calls: batch.calls, nonce, deadline, signature };

    assert_fails(world.try_send(account.address(), &call).await, InvalidSignature {});
}

#[tokio::test]
async fn a_hook_guards_all_three_kinds_of_message() {
    let world = World::new().await;
    let (owner, hook) = (world.passkey(), world.hook_key());
    let config = Config { hooks: vec![hook.installation()], ..config([owner.factor()]) };
    let account = world.account(config).await;

    assert_approve_all(&world, &account, &[&owner, &hook]).await;

    let missing = ApprovalErrors::MissingHookSignature { index: 0 };
    assert_approve_nothing(&world, &account, &[&owner], missing).await;
    let refused = HookRefused { hook: hook.hook };
    assert_approve_nothing(&world, &account, &[&owner, &world.hook_key()], refused).await;
}
