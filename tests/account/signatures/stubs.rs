//! Estimates from a stub hold, and a stub is a wrong signature like any other.

use stile_tests::prelude::*;

use super::simulate;

async fn assert_stub_costs_no_less(world: &World, usual: Config, approvers: &[&dyn Approver]) {
    // Behind another owner, the signer takes the account's slower path.
    let mut unusual = usual.clone();
    unusual.firstFactors.insert(0, world.ecdsa().factor());
    for config in [usual, unusual] {
        let account = world.account(config).await;
        account.cache_validators(&world.sender, approvers).await.unwrap();
        assert_estimate_holds(world, &account, approvers).await;
    }
}

/// Compares the gas of validation, and that of the signature's bytes.
async fn assert_estimate_holds(world: &World, account: &Account, approvers: &[&dyn Approver]) {
    let cost = |operation: &Operation, is_valid| {
        let bytes = operation.signature.iter().map(|&byte| if byte == 0 { 4 } else { 16 });
        let report = world.trace(operation);
        assert_eq!(report.success, is_valid);
        (report.phases[0].gas_used, bytes.sum::<u64>())
    };
    let stub = account.build(&[], approvers, &World::ample_gas()).await.unwrap();
    let real = account.sign(stub.clone(), approvers).await.unwrap();

    let (stub, real) = (cost(&stub, false), cost(&real, true));
    assert!(stub.0 >= real.0 && stub.1 >= real.1, "stub {stub:?}, real {real:?}");
}

/// An account that has granted session 0 to `key`.
async fn lend(world: &World, key: Factor) -> Account {
    let owner = world.ecdsa();
    let account = world.account(config([owner.factor()])).await;
    let key = Factor { validUntil: world.deadline().await, ..key };
    let session = Session { key, feeBudget: milli(10).to(), ..Session::default() };
    account.grant_session(&world.sender, session, &[&owner]).await.unwrap();
    account
}

fn in_chrome(passkey: SoftwarePasskey) -> SoftwarePasskey {
    assert_eq!(SoftwarePasskey::CHROME_MEMBER.len(), 109);
    passkey.with_extra_members(SoftwarePasskey::CHROME_MEMBER).with_high_s()
}

#[tokio::test]
async fn a_passkeys_stub_from_its_key_alone_costs_no_less_than_a_proof_in_either_layout() {
    let Some(world) = World::on_devnet().await else { return };
    let longest = format!("https://{}.wallet.example", "a".repeat(75));
    let at = |origins: &[&str]| in_chrome(world.passkey()).pinned_to("wallet.example", origins);
    let verbatim = at(&["http://wallet.example:8080"]);

    for passkey in [world.passkey(), verbatim, at(&[&longest, SoftwarePasskey::ORIGIN])] {
        assert_eq!(passkey.credential(), Credential::passkey(passkey.key()));
        assert_stub_costs_no_less(&world, config([passkey.factor()]), &[&passkey]).await;
    }
}

#[tokio::test]
async fn for_every_mix_of_kinds_with_and_without_the_hook_a_stub_costs_no_less_than_the_proofs() {
    let Some(world) = World::on_devnet().await else { return };
    let (passkey, ecdsa) = (in_chrome(world.passkey()), world.ecdsa());
    let (validator, hook) = (world.validator().await, world.hook_key());
    let contract =
        ContractKey::passkey(world.deployment.passkey_validator, in_chrome(world.passkey()));
    let kinds: [(_, &dyn Approver); 4] = [
        (passkey.factor(), &passkey),
        (ecdsa.factor(), &ecdsa),
        (validator.factor(), &validator),
        (contract.factor(), &contract),
    ];

    for (mix, has_hook) in (1..16).flat_map(|mix| [(mix, false), (mix, true)]) {
        let chosen = (0..4).filter(|kind| mix >> kind & 1 == 1).map(|kind| kinds[kind].clone());
        let (mut first, mut approvers): (Vec<_>, Vec<_>) = chosen.unzip();
        let second = first.split_off(1);
        approvers.extend(has_hook.then_some(&hook as &dyn Approver));
        let settings = Config {
            thresholds: Thresholds { second: second.len() as u8, ..Thresholds::default() },
            secondFactors: second,
            hooks: Vec::from_iter(has_hook.then(|| hook.installation())),
            ..config(first)
        };
        assert_stub_costs_no_less(&world, settings, &approvers).await;
    }
}

#[tokio::test]
async fn the_stub_of_a_large_multisig_costs_no_less_than_its_proofs() {
    let Some(world) = World::on_devnet().await else { return };
    let keys = [(); 6].map(|()| world.ecdsa());
    let multisig = Config {
        thresholds: Thresholds { first: 6, ..Thresholds::default() },
        ..config(keys.iter().map(EcdsaKey::factor))
    };

    let approvers = keys.each_ref().map(|key| key as &dyn Approver);
    assert_stub_costs_no_less(&world, multisig, &approvers).await;
}

#[tokio::test]
async fn a_session_keys_stub_costs_no_less_than_its_proof_returns_1_and_cannot_be_padded() {
    let Some(world) = World::on_devnet().await else { return };
    let (passkey, ecdsa) = (in_chrome(world.passkey()), world.ecdsa());
    let keys = [(passkey.factor(), passkey.in_session(0)), (ecdsa.factor(), ecdsa.in_session(0))];

    for (factor, key) in keys {
        let account = lend(&world, factor).await;
        assert_estimate_holds(&world, &account, &[&key]).await;

        let stub = account.build(&[], &[&key], &World::ample_gas()).await.unwrap();
        let refusal = expect_refusal(simulate(&world, &stub, &stub.signature).await);
        assert_eq!(refusal.code.as_deref(), Some(RETURNED_ONE));
        let real = account.sign(stub, &[&key]).await.unwrap();
        let padded = [&real.signature[..], &[0]].concat();
        let malformed = ProofErrors::MalformedSignature { length: U256::from(padded.len()) };
        assert_rejected(simulate(&world, &real, &padded).await, malformed);
    }
}

#[tokio::test]
async fn the_clients_stub_is_no_special_case_in_any_seat() {
    let world = World::new().await;
    let (passkey, ecdsa, validator) = (world.passkey(), world.ecdsa(), world.validator().await);
    let (contract, hook) = (world.contract_key(), world.hook_key());
    let settings = Config {
        thresholds: Thresholds { first: 4, ..Thresholds::default() },
        hooks: vec![hook.installation()],
        ..config([passkey.factor(), ecdsa.factor(), validator.factor(), contract.factor()])
    };
    let account = world.account(settings).await;
    let real: [&dyn Approver; 5] = [&passkey, &ecdsa, &validator, &contract, &hook];
    account.cache_validators(&world.sender, &real).await.unwrap();
    let operation = world.operation(&account, &payment(world.address()), &real).await;

    for (place, seat) in (0..4).map(Seat::Factor).chain([Seat::Hook(0)]).enumerate() {
        let (stub, mut approvers) = (Stub(real[place].credential()), real);
        approvers[place] = &stub;
        let signature = account.approve(&operation.message(), &approvers).await.unwrap();

        let refusal = expect_refusal(simulate(&world, &operation, &signature).await);

        assert_eq!((refusal.code.as_deref(), refusal.culprit), (Some(RETURNED_ONE), Some(seat)));
    }
}
