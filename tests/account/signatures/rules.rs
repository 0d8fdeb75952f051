//! What bundlers ask of validation: ERC-7562, and estimates from a stub that hold.

use stile_tests::prelude::*;

use super::{signature_data, simulate};
use crate::{
    client::{assert_stub_costs_no_less, in_chrome},
    support::{RETURNED_ONE, payment},
};

#[tokio::test]
async fn with_a_hook_the_deploying_operation_and_the_next_obey_erc_7562() {
    let Some(world) = World::on_devnet().await else { return };
    let paymaster = world.paymaster().await;
    for entry_point in EntryPoint::ALL {
        for paymaster in [None, Some(paymaster.clone())] {
            let (passkey, hook) = (world.passkey(), world.hook_key());
            let settings = Config {
                entryPoint: entry_point.address(),
                hooks: vec![hook.installation()],
                ..config([passkey.factor()])
            };
            let account = world.undeployed_account(settings).await;

            for _deploying_and_next in 0..2 {
                let edit = |operation: &mut Operation| operation.paymaster = paymaster.clone();
                let operation = world
                    .operation_with(&account, &payment(&world), &[&passkey, &hook], edit)
                    .await;

                let report = world.assert_clean_validation(&operation);

                assert!(report.phases[0].storage.iter().any(|access| access.address == hook.hook));
                world.try_operation(&operation).await.unwrap();
            }
        }
    }
}

#[tokio::test]
async fn every_kind_of_owner_with_a_window_obeys_erc_7562_in_both_forms() {
    let Some(world) = World::on_devnet().await else { return };
    let (passkey, ecdsa, contract) = (world.passkey(), world.ecdsa(), world.contract_key());
    let factors = [passkey.factor(), ecdsa.factor(), contract.factor()];
    let account = world.account(config(factors.map(|it| Factor { validAfter: 1, ..it }))).await;

    for (id, owner) in (0..).zip([&passkey as &dyn Approver, &ecdsa, &contract]) {
        let compact = world.operation(&account, &payment(&world), &[owner]).await;
        let signature = signature::abi_form(id, &signature_data(&account, &compact, owner));

        world.assert_clean_validation(&compact);
        world.assert_clean_validation(&Operation { signature, ..compact });
    }
}

#[tokio::test]
async fn stubs_of_several_factors_together_cost_no_less_than_their_proofs() {
    let Some(world) = World::on_devnet().await else { return };
    let (passkey, hook) = (in_chrome(world.passkey()), world.hook_key());
    let keys = [(); 6].map(|()| world.ecdsa());
    let two_factors =
        Config { secondFactors: vec![keys[0].factor()], ..config([passkey.factor()]) };
    let hooked = Config { hooks: vec![hook.installation()], ..two_factors.clone() };
    let multisig = Config {
        thresholds: Thresholds { first: 6, ..Thresholds::default() },
        ..config(keys.iter().map(EcdsaKey::factor))
    };

    assert_stub_costs_no_less(&world, two_factors, &[&passkey, &keys[0]]).await;
    assert_stub_costs_no_less(&world, hooked, &[&passkey, &keys[0], &hook]).await;
    let approvers = keys.each_ref().map(|key| key as &dyn Approver);
    assert_stub_costs_no_less(&world, multisig, &approvers).await;
}

#[tokio::test]
async fn the_clients_stub_is_no_special_case_in_any_seat() {
    let world = World::new().await;
    let (passkey, ecdsa) = (world.passkey(), world.ecdsa());
    let (contract, hook) = (world.contract_key(), world.hook_key());
    let settings = Config {
        thresholds: Thresholds { first: 3, ..Thresholds::default() },
        hooks: vec![hook.installation()],
        ..config([passkey.factor(), ecdsa.factor(), contract.factor()])
    };
    let account = world.account(settings).await;
    let real: [&dyn Approver; 4] = [&passkey, &ecdsa, &contract, &hook];
    let operation = world.operation(&account, &payment(&world), &real).await;

    for (place, seat) in
        [Seat::Factor(0), Seat::Factor(1), Seat::Factor(2), Seat::Hook(0)].into_iter().enumerate()
    {
        let (stub, mut approvers) = (Stub(real[place].credential()), real);
        approvers[place] = &stub;
        let signature = account.approve(&operation.message(), &approvers).await.unwrap();

        let refusal = expect_refusal(simulate(&world, &operation, &signature).await);

        assert_eq!((refusal.code.as_deref(), refusal.culprit), (Some(RETURNED_ONE), Some(seat)));
    }
}
