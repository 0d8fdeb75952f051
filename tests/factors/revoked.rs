//! A validator that is revoked, but still cached, runs no call and costs one capped fee at most.

use stile_client::Result;
use stile_core::config::DEFAULT_FEE_CAP;
use stile_interface::{
    ApprovalErrors::{
        ExecuteUserOpRequired, InvalidSigner, PaymasterNotNamed, ProviderUnavailable,
    },
    IAccountProviders::FeeAboveCap,
};
use stile_tests::prelude::*;

use crate::{mocks::mock, support::*};

/// An account whose cache still has `revoked`.
struct Stale<'a> {
    world: &'a World,
    account: Account,
    revoked: ValidatorKey,
}

impl<'a> Stale<'a> {
    async fn under_each_entry_point(world: &'a World) -> [Self; 2] {
        Self::configured(world, |config| config).await
    }

    async fn configured(world: &'a World, vary: impl Fn(Config) -> Config) -> [Self; 2] {
        let open = async |entry_point| {
            let revoked = world.validator().await;
            let account = world.account(vary(vouched_by(&revoked).under(entry_point))).await;
            revoke(world, &revoked).await;
            Self { world, account, revoked }
        };
        [open(EntryPoint::V07).await, open(EntryPoint::V08).await]
    }

    /// A payment to the revoked validator, changed by `edit` and signed by it.
    async fn operation(&self, edit: impl FnOnce(&mut Operation)) -> Operation {
        let calls = payment(self.revoked.key.address());
        self.world.operation_with(&self.account, &calls, &[&self.revoked], edit).await
    }

    async fn send(&self, edit: impl FnOnce(&mut Operation)) -> Outcome {
        self.world.try_operation(&self.operation(edit).await).await.unwrap()
    }

    async fn refused(&self, edit: impl FnOnce(&mut Operation)) -> Result<Outcome> {
        mine_refused(self.world, &[&self.operation(edit).await]).await
    }

    /// The validator gets no further operation and was paid nothing, and the account lost `lost`.
    async fn assert_ends_with_a_loss_of(&self, lost: U256) {
        assert_wrong(self.refused(|it| it.nonce = nonce_on(99)).await, InvalidSigner {});
        assert_eq!(self.world.balance(self.revoked.key.address()).await, U256::ZERO);
        assert_eq!(self.world.worth(&self.account).await, ETHER - lost);
    }
}

/// As dear as the default cap allows, nearly all of it for gas that is charged though unused.
fn at_the_cap(operation: &mut Operation) {
    const GAS: u128 = 100_000_000;
    operation.pre_verification_gas = GAS - operation.verification_gas - operation.call_gas;
    operation.max_fee_per_gas = DEFAULT_FEE_CAP / GAS;
    operation.max_priority_fee_per_gas = operation.max_fee_per_gas;
}

#[tokio::test]
async fn an_honest_operation_in_the_same_bundle_does_not_cover_for_it_in_either_order() {
    let world = World::new().await;
    for honest_place in [0, 1] {
        for stale in Stale::under_each_entry_point(&world).await {
            let (honest, payee) = (colleague(&world, &stale.revoked).await, world.address());
            world.send(stale.account.address(), &set_validator(&honest)).await;
            let by_honest = world.operation(&stale.account, &payment(payee), &[&honest]).await;
            let by_revoked = stale.operation(|it| it.nonce = nonce_on(1)).await;
            let mut bundle = [&by_honest, &by_revoked];
            bundle.swap(0, honest_place);

            let outcomes = world.try_bundle(&bundle).await.unwrap();

            assert_eq!(outcomes[honest_place].execution, Execution::Executed);
            assert_eq!(outcomes[1 - honest_place].execution, Execution::NotExecuted);
            assert_eq!(world.balance(payee).await, amount());
            assert_eq!(standing(&stale.account, &honest).await, Standing::Cached);
            stale.assert_ends_with_a_loss_of(amount() + outcomes[0].fee + outcomes[1].fee).await;
        }
    }
}

#[tokio::test]
async fn calldata_that_would_avoid_the_recheck_is_refused_and_costs_nothing() {
    let world = World::new().await;
    for stale in Stale::under_each_entry_point(&world).await {
        let direct = call::encode(&payment(stale.revoked.key.address()));
        for call_data in [Bytes::new(), call::wrap(&[]).slice(..3), direct] {
            let result = stale.refused(|it| it.call_data = call_data).await;

            assert_wrong(result, ExecuteUserOpRequired {});
            assert_eq!(world.worth(&stale.account).await, ETHER);
        }
    }
}

#[tokio::test]
async fn an_empty_call_behind_execute_user_op_is_rechecked_all_the_same() {
    let world = World::new().await;
    for stale in Stale::under_each_entry_point(&world).await {
        let outcome = stale.send(|it| it.call_data = call::wrap(&[])).await;

        assert_eq!(outcome.execution, Execution::NotExecuted);
        stale.assert_ends_with_a_loss_of(outcome.fee).await;
    }
}

#[tokio::test]
async fn the_abi_form_is_rechecked_all_the_same() {
    let world = World::new().await;
    for stale in Stale::under_each_entry_point(&world).await {
        let operation = stale.operation(|_| {}).await;
        let proof = stale.revoked.prove(&stale.account.domain(), &operation.message()).unwrap();
        let signature = signature::abi_form(0, &proof.signature_data());

        let outcome = world.try_operation(&Operation { signature, ..operation }).await.unwrap();

        assert_eq!(outcome.execution, Execution::NotExecuted);
        stale.assert_ends_with_a_loss_of(outcome.fee).await;
    }
}

#[tokio::test]
async fn call_gas_too_small_for_the_eviction_leaves_it_in_flight_after_one_fee() {
    let world = World::new().await;
    for call_gas in [0, 10_000] {
        for stale in Stale::under_each_entry_point(&world).await {
            let outcome = stale.send(|it| it.call_gas = call_gas).await;

            // The gas runs out in the account, or in the provider.
            let starved = ProviderUnavailable { provider: stale.revoked.identity.provider };
            let endings = [vec![], starved.abi_encode()].map(|it| Execution::Reverted(it.into()));
            assert!(endings.contains(&outcome.execution), "{:?}", outcome.execution);
            assert_eq!(standing(&stale.account, &stale.revoked).await, Standing::InFlight);
            stale.assert_ends_with_a_loss_of(outcome.fee).await;

            world.send(stale.account.address(), &set_validator(&stale.revoked)).await;
            assert_eq!(standing(&stale.account, &stale.revoked).await, Standing::Absent);
        }
    }
}

#[tokio::test]
async fn a_fee_above_the_cap_is_refused_whichever_field_makes_it_so() {
    let world = World::new().await;
    let excesses: [fn(&mut Operation); 5] = [
        |it| it.max_fee_per_gas += 1,
        |it| it.max_fee_per_gas *= 100,
        |it| it.verification_gas += 1,
        |it| it.call_gas += 1,
        |it| it.pre_verification_gas += 1,
    ];
    for stale in Stale::under_each_entry_point(&world).await {
        for exceed in excesses {
            let too_dear = |it: &mut Operation| {
                at_the_cap(it);
                exceed(it);
            };
            let operation = stale.operation(too_dear).await;

            let result = mine_refused(&world, &[&operation]).await;

            let (fee, cap) = (operation.max_cost(), U256::from(DEFAULT_FEE_CAP));
            assert_rejected(result, FeeAboveCap { fee, feeCap: cap });
            assert_eq!(world.worth(&stale.account).await, ETHER);
        }
    }
}

#[tokio::test]
async fn the_dearest_operation_that_it_can_send_costs_no_more_than_the_cap() {
    let world = World::new().await;
    for stale in Stale::under_each_entry_point(&world).await {
        let outcome = stale.send(at_the_cap).await;

        assert!((milli(4)..=milli(5)).contains(&outcome.fee), "{}", outcome.fee);
        stale.assert_ends_with_a_loss_of(outcome.fee).await;
    }
}

#[tokio::test]
async fn a_paymaster_that_the_account_has_not_named_is_refused() {
    let world = World::new().await;
    let paymaster = mock(&world, "UndoingPaymaster").await;
    world.fund_deposits(paymaster).await;
    for stale in Stale::under_each_entry_point(&world).await {
        let result = stale.refused(|it| it.paymaster = Some(Paymaster::new(paymaster))).await;

        assert_rejected(result, PaymasterNotNamed { paymaster });
        assert_eq!(world.worth(&stale.account).await, ETHER);
    }
}

#[tokio::test]
async fn a_named_paymaster_whose_post_op_reverts_undoes_the_eviction_but_not_the_mark() {
    let world = World::new().await;
    let paymaster = Paymaster::new(mock(&world, "UndoingPaymaster").await);
    world.fund_deposits(paymaster.address).await;
    for trust in [NAMED, SPONSOR] {
        for stale in Stale::configured(&world, |config| config.trusting(&paymaster, trust)).await {
            let undone = |it: &mut Operation| it.paymaster = Some(paymaster.clone());

            let outcome = stale.send(undone).await;

            let Execution::Reverted(reason) = outcome.execution else { panic!("{outcome:?}") };
            assert!(reason.windows(6).any(|text| text == b"undone"), "{reason}");
            assert_eq!(standing(&stale.account, &stale.revoked).await, Standing::InFlight);
            assert_wrong(stale.refused(undone).await, InvalidSigner {});
            stale.assert_ends_with_a_loss_of(U256::ZERO).await;
        }
    }
}

#[tokio::test]
async fn of_many_operations_on_different_nonce_keys_only_one_is_ever_paid_for() {
    let world = World::new().await;
    for stale in Stale::under_each_entry_point(&world).await {
        let mut operations = Vec::new();
        for key in 0..5 {
            let starved = |it: &mut Operation| (it.nonce, it.call_gas) = (nonce_on(key), 0);
            operations.push(stale.operation(starved).await);
        }

        let together = mine_refused(&world, &Vec::from_iter(&operations)).await;
        assert_eq!(assert_wrong(together, InvalidSigner {}).index, 1);
        assert_eq!(world.worth(&stale.account).await, ETHER);

        let first = world.try_operation(&operations[0]).await.unwrap();
        for later in &operations[1..] {
            assert_wrong(mine_refused(&world, &[later]).await, InvalidSigner {});
        }
        stale.assert_ends_with_a_loss_of(first.fee).await;
    }
}

#[tokio::test]
async fn it_signs_no_message_and_no_batch_though_it_is_still_cached() {
    let world = World::new().await;
    for Stale { account, revoked, .. } in Stale::under_each_entry_point(&world).await {
        assert!(!accepts_message(&world, &account, &[&revoked]).await);
        assert_fails(try_relaying(&world, &account, &[&revoked]).await, InvalidSigner {});

        assert_eq!(standing(&account, &revoked).await, Standing::Cached);
        assert_eq!(world.worth(&account).await, ETHER);
    }
}

#[tokio::test]
async fn one_revoked_signer_stops_an_operation_that_an_honest_one_signed_too() {
    let world = World::new().await;
    for revoked_place in [0, 1] {
        let signers = [world.validator().await, world.validator().await];
        let both: [&dyn Approver; 2] = [&signers[0], &signers[1]];
        let config = config([signers[0].factor()]).with_second([signers[1].factor()]);
        let account = world.account(config.caching(&both)).await;
        revoke(&world, &signers[revoked_place]).await;

        let outcome = try_paying(&world, &account, &both).await.unwrap();

        assert_eq!(outcome.execution, Execution::NotExecuted);
        assert_eq!(standing(&account, &signers[revoked_place]).await, Standing::Absent);
        assert_eq!(standing(&account, &signers[1 - revoked_place]).await, Standing::Cached);
        assert_eq!(world.worth(&account).await, ETHER - outcome.fee);
    }
}
