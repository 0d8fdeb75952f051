//! Each kind of owner, in the ABI form and the compact form, under both EntryPoints.

use alloy_primitives::eip191_hash_message;
use stile_core::webauthn::flags;
use stile_tests::prelude::{ProofErrors::*, *};

use super::{signature_data, simulate};
use crate::support::{Signers, high_s_twin, not_found, too_few};

#[tokio::test]
async fn every_kind_of_owner_pays_in_both_forms_under_both_entry_points() {
    let world = World::new().await;
    for entry_point in EntryPoint::ALL {
        let (pinned, unpinned) = (world.passkey(), world.passkey().unpinned());
        let (ecdsa, contract) = (world.ecdsa(), world.contract_key());
        let factors = [pinned.factor(), unpinned.factor(), ecdsa.factor(), contract.factor()];
        let account =
            world.account(Config { entryPoint: entry_point.address(), ..config(factors) }).await;
        let owners: [&dyn Approver; 4] = [&pinned, &unpinned, &ecdsa, &contract];
        let pay = [call::transfer(world.address(), milli(1))];

        for (index, owner) in (0..).zip(owners) {
            world.try_execute(&account, &pay, &[owner]).await.unwrap();

            let mut operation = world.operation(&account, &pay, &[owner]).await;
            let data = signature_data(&account, &operation, owner);
            operation.signature = signature::abi_form(index, &data);
            world.try_operation(&operation).await.unwrap();
        }
        assert_eq!(world.balance(pay[0].target).await, milli(8));
    }
}

#[tokio::test]
async fn a_passkeys_signature_data_may_be_one_struct() {
    let world = World::new().await;
    let passkey = world.passkey();
    let account =
        world.undeployed_account(config([world.ecdsa().factor(), passkey.factor()])).await;
    let mut operation = world.operation(&account, &payment(world.address()), &[&passkey]).await;

    let as_struct = passkey.assertion(operation.hash().as_slice()).to_abi().abi_encode();
    operation.signature = signature::abi_form(1, &as_struct);

    assert_eq!(world.try_operation(&operation).await.unwrap().execution, Execution::Executed);
}

#[tokio::test]
async fn an_address_signs_eip_191_under_0_7_and_the_bare_hash_under_0_8_with_a_low_s() {
    let world = World::new().await;
    for entry_point in EntryPoint::ALL {
        let owner = world.ecdsa();
        let settings = Config { entryPoint: entry_point.address(), ..config([owner.factor()]) };
        let account = world.account(settings).await;
        let operation = world.operation(&account, &payment(world.address()), &[&owner]).await;
        let (bare, personal) = (operation.hash(), eip191_hash_message(operation.hash()));
        let digests =
            if entry_point == EntryPoint::V07 { [personal, bare] } else { [bare, personal] };
        let [right, other] = digests.map(|digest| owner.sign(digest).unwrap());
        let judge = async |data: [u8; 65]| {
            simulate(&world, &operation, &signature::abi_form(0, &data)).await
        };

        judge(right.as_bytes()).await.unwrap();
        for wrong in [other.as_bytes(), high_s_twin(&right), [0; 65]] {
            assert_wrong(judge(wrong).await, InvalidSignature {});
        }
    }
}

#[tokio::test]
async fn a_proof_counts_only_for_the_id_of_its_own_key() {
    let world = World::new().await;
    let (passkey, ecdsa) = (world.passkey(), world.ecdsa());
    let factors =
        [passkey.factor(), ecdsa.factor(), world.passkey().factor(), world.ecdsa().factor()];
    let account = world.account(config(factors)).await;
    let operation = world.operation(&account, &payment(world.address()), &[&passkey]).await;
    let owners: [(&dyn Approver, u8); 2] = [(&passkey, 2), (&ecdsa, 3)];

    for (owner, same_kind) in owners {
        let data = signature_data(&account, &operation, owner);
        let verdict = simulate(&world, &operation, &signature::abi_form(same_kind, &data)).await;
        assert_wrong(verdict, InvalidSignature {});
        let verdict = simulate(&world, &operation, &signature::abi_form(255, &data)).await;
        assert_wrong(verdict, not_found(255));
    }
    for misplaced in [
        passkey.at(Seat::Factor(1)),
        passkey.at(Seat::Factor(2)),
        ecdsa.at(Seat::Factor(0)),
        ecdsa.at(Seat::Factor(3)),
    ] {
        let verdict = Signers::new(&world, &account, &[&misplaced]).try_pay().await;
        assert_wrong(verdict, InvalidSignature {});
    }
    let verdict = Signers::new(&world, &account, &[&ecdsa.at(Seat::Factor(300))]).try_pay().await;
    assert_wrong(verdict, not_found(300));
}

#[tokio::test]
async fn the_abi_form_does_not_get_round_a_second_factor_or_a_hook() {
    let world = World::new().await;
    let (owner, second, hook) = (world.ecdsa(), world.ecdsa(), world.hook_key());
    let judge = async |settings: Config, id: u8, signer: &EcdsaKey| {
        let account = world.account(settings).await;
        let operation = world.operation(&account, &payment(world.address()), &[signer]).await;
        let data = signature_data(&account, &operation, signer);
        simulate(&world, &operation, &signature::abi_form(id, &data)).await
    };
    let two_factors = Config { secondFactors: vec![second.factor()], ..config([owner.factor()]) };
    let hooked = Config { hooks: vec![hook.installation()], ..config([owner.factor()]) };

    assert_wrong(judge(two_factors.clone(), 0, &owner).await, too_few(Role::Second, 0, 1));
    assert_wrong(judge(two_factors, 1, &second).await, too_few(Role::First, 0, 1));
    let missing = ApprovalErrors::MissingHookSignature { index: 0 };
    assert_wrong(judge(hooked, 0, &owner).await, missing);
}

#[tokio::test]
async fn only_a_factor_that_waives_it_may_skip_user_verification_and_none_may_skip_presence() {
    let world = World::new().await;
    let (u2f, strict) = (world.passkey(), world.passkey());
    let waived = Factor { waiveUserVerification: true, ..u2f.factor() };
    let account = world.account(config([strict.factor(), waived])).await;
    let operation = world.operation(&account, &payment(world.address()), &[&strict]).await;
    let cases = [
        (0, &strict, flags::USER_PRESENT, false),
        (1, &u2f, flags::USER_PRESENT, true),
        (1, &u2f, 0, false),
    ];

    for (id, passkey, flags, is_valid) in cases {
        let passkey = passkey.clone().with_flags(flags);
        let compact = account.approve(&operation.message(), &[&passkey]).await.unwrap();
        let abi_form = signature::abi_form(id, &signature_data(&account, &operation, &passkey));
        for signature in [compact, abi_form] {
            match simulate(&world, &operation, &signature).await {
                verdict if is_valid => verdict.unwrap(),
                verdict => drop(assert_wrong(verdict, InvalidFlags {})),
            }
        }
    }
}

#[tokio::test]
async fn a_proof_cannot_drop_or_choose_its_own_pins() {
    const PHISHING: &str = "https://wallet.example.net";
    let world = World::new().await;
    let passkey = world.passkey();
    let account = world.account(config([passkey.factor()])).await;
    let rp_id = SoftwarePasskey::RP_ID;

    for claim in [
        passkey.clone().unpinned().used_at(PHISHING),
        passkey.clone().pinned_to(rp_id, &[PHISHING]),
        passkey.clone().pinned_to(rp_id, &[PHISHING, SoftwarePasskey::ORIGIN]),
    ] {
        let verdict = Signers::new(&world, &account, &[&claim]).try_pay().await;
        assert_wrong(verdict, InvalidOrigin {});
    }
}

#[tokio::test]
async fn a_signature_holds_for_no_other_call_account_or_chain_and_only_once() {
    let world = World::new().await;
    let (passkey, ecdsa) = (world.passkey(), world.ecdsa());
    let settings = config([passkey.factor(), ecdsa.factor()]);
    let twin = world.account(Config { feeCap: 1, ..settings.clone() }).await;
    let account = world.account(settings).await;

    for owner in [&passkey as &dyn Approver, &ecdsa] {
        let operation = world.operation(&account, &payment(world.address()), &[owner]).await;
        let elsewhere = Operation { chain_id: 42_161, ..operation.clone() };
        let elsewhere = account.sign(elsewhere, &[owner]).await.unwrap();
        for replay in [
            Operation { call_data: call::encode(&payment(world.address())), ..operation.clone() },
            Operation { sender: twin.address(), ..operation.clone() },
            Operation { signature: elsewhere.signature, ..operation },
        ] {
            assert_wrong(world.try_operation(&replay).await, InvalidSignature {});
        }
    }
    let operation = world.operation(&account, &payment(world.address()), &[&passkey]).await;
    world.try_operation(&operation).await.unwrap();
    let again = expect_refusal(world.try_operation(&operation).await);
    assert_eq!(again.code.unwrap(), "AA25 invalid account nonce");
}

#[tokio::test]
async fn check_signature_accepts_a_right_signature_and_names_what_is_wrong_with_another() {
    let world = World::new().await;
    let owner = world.passkey();
    let account = world.account(config([owner.factor()])).await;
    let operation = world.operation(&account, &payment(world.address()), &[&owner]).await;
    let data = signature_data(&account, &operation, &owner);
    let check = async |hash, id| {
        let signature = signature::abi_form(id, &data);
        account.read(&IOperations::checkSignatureCall { hash, signature }).await
    };

    check(operation.hash(), 0).await.unwrap();
    assert_fails(check(world.seed(), 0).await, InvalidChallenge {});
    assert_fails(check(operation.hash(), 1).await, not_found(1));
}
