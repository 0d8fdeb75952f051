//! What bundlers ask of validation: ERC-7562.

use stile_tests::prelude::*;

use super::signature_data;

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
                    .operation_with(&account, &payment(world.address()), &[&passkey, &hook], edit)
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
        let compact = world.operation(&account, &payment(world.address()), &[owner]).await;
        let signature = signature::abi_form(id, &signature_data(&account, &compact, owner));

        world.assert_clean_validation(&compact);
        world.assert_clean_validation(&Operation { signature, ..compact });
    }
}
