//! What a session key can call and sign, and how it ends.

use stile_interface::{
    ApprovalErrors::ExecuteUserOpRequired,
    CallErrors::MalformedCalldata,
    IAccountSessions::{
        CallForbidden, CallNotPermitted, SessionNotFound, revokeAllSessionsCall, revokeSessionCall,
    },
    IAccountSettings::{addOwnerAddressCall, installHookCall},
    ICrypto2FAHook::initiateChange2FACall,
    ProofErrors::{InvalidSignature, MalformedSignature},
};

use crate::support::{IMockERC20::*, *};

fn forbidden<C: SolCall>(target: Address) -> CallForbidden {
    CallForbidden { target, selector: C::SELECTOR.into() }
}

#[tokio::test]
async fn a_session_key_cannot_approve_a_token_that_it_may_transfer() {
    let world = World::new().await;
    let token = world.erc20().await;
    let loan = Loan::with_token(&world, token, permission::<mintCall>(token)).await;
    let (holder, spender) = (loan.wallet.address(), loan.key.address());

    let approve = call::function(token, &approveCall { spender, amount: U256::ONE });

    assert_refused(loan.run(&[approve]).await, forbidden::<approveCall>(token));
    assert_eq!(world.view(token, &allowanceCall { holder, spender }).await, U256::ZERO);
    assert_eq!(world.view(token, &balanceOfCall { holder }).await, U256::from(TOKENS));
}

#[tokio::test]
async fn a_session_key_reaches_neither_the_account_nor_an_entry_point() {
    let world = World::new().await;
    let loan = Loan::new(&world).await;
    let promote = addOwnerAddressCall { owner: loan.key.address() };
    let payment = call::transfer(loan.payee, U256::ONE);
    let [v07, v08] = EntryPoint::ALL.map(EntryPoint::address);

    for target in [loan.wallet.address(), Address::ZERO, v07, v08] {
        let batch = [payment.clone(), call::function(target, &promote)];
        assert_refused(loan.run(&batch).await, forbidden::<addOwnerAddressCall>(target));
    }

    loan.assert_paid(U256::ZERO).await;
}

#[tokio::test]
async fn a_session_key_makes_only_the_calls_on_its_list() {
    let world = World::new().await;
    let target = world.address();
    let loan = Loan::with(&world, |it| it.permissions.push(permission::<vanishCall>(target))).await;
    let (listed, zero) = (vanishCall::SELECTOR, [0; 4]);
    let cases: [(_, &[u8], _); 5] = [
        (world.address(), &[], zero),
        (target, &[], zero),
        (loan.payee, &listed, listed),
        // A permission to send plain ETH opens no fallback function.
        (loan.payee, &zero, zero),
        (loan.payee, &[1, 2, 3], zero),
    ];

    for (target, data, selector) in cases {
        let call = Call { target, value: U256::ONE, data: data.to_vec().into() };
        let refusal = CallNotPermitted { target, selector: selector.into() };
        assert_refused(loan.run(&[call]).await, refusal);
    }
    loan.run(&[call::function(target, &vanishCall {})]).await.unwrap().executed().unwrap();

    loan.assert_paid(U256::ZERO).await;
}

#[tokio::test]
async fn a_session_key_has_no_calldata_that_avoids_its_checks() {
    let world = World::new().await;
    let loan = Loan::new(&world).await;
    let promote = addOwnerAddressCall { owner: loan.key.address() }.abi_encode();
    let unwrapped = call::encode(&[call::transfer(loan.payee, milli(500))]);
    let send =
        async |data| loan.send(&loan.payment(U256::ONE, |it| it.call_data = data).await).await;

    for data in [unwrapped, promote.clone().into(), Bytes::new()] {
        assert_refused(send(data).await, ExecuteUserOpRequired {});
    }
    let selector = addOwnerAddressCall::SELECTOR.into();
    assert_refused(send(call::wrap(&promote)).await, MalformedCalldata { selector });

    loan.assert_paid(U256::ZERO).await;
}

#[tokio::test]
async fn a_session_key_acts_without_the_hook_and_cannot_reach_one_that_is_newer_than_its_grant() {
    let world = World::new().await;
    let hook = world.deployment.crypto2fa_hook;
    let listed = permission::<initiateChange2FACall>(hook);
    let loan = Loan::with(&world, |session| session.permissions.push(listed)).await;
    let install = installHookCall { hook, initData: loan.keys.hook.installation().initData };
    let install = [loan.wallet.self_call(&install)];
    let install = world.operation(&loan.wallet, &install, &loan.keys.both()).await;
    let rekey = [call::function(hook, &initiateChange2FACall { new2FA: loan.key.address() })];
    let early = loan.payment(U256::ZERO, |operation| {
        operation.nonce += U256::ONE;
        operation.call_data = call::wrap(&call::encode(&rekey));
    });

    // Both are validated before the hook is there.
    let mut outcomes = world.try_bundle(&[&install, &early.await]).await.unwrap();

    let early = loan.wallet.book(Ok(outcomes.remove(1)));
    assert_reverted(early, forbidden::<initiateChange2FACall>(hook));
    loan.wallet.book(outcomes.remove(0).executed()).unwrap();
    assert_refused(loan.run(&rekey).await, forbidden::<initiateChange2FACall>(hook));
    loan.pay(milli(1)).await.unwrap().executed().unwrap();

    loan.assert_paid(milli(1)).await;
}

#[tokio::test]
async fn a_session_key_signs_nothing_but_operations_and_only_its_own() {
    let world = World::new().await;
    let (loan, stranger, hash) = (Loan::new(&world).await, world.ecdsa(), world.seed());
    let (wallet, key) = (&loan.wallet, loan.key.in_session(loan.id));
    let payment = [call::transfer(loan.payee, U256::ONE)];

    let message = wallet.sign_hash(hash, &[&key]).await.unwrap();
    assert!(!wallet.is_valid_signature(hash, &message).await.unwrap());
    expect_error::<MalformedSignature>(wallet.relay(&payment, &[&key]).await);
    expect_error::<MalformedSignature>(wallet.freeze(&key).await);
    let proposal = wallet.propose(Role::First, Change::default(), &[&key], &[]).await;
    expect_error::<MalformedSignature>(proposal);
    let forged = wallet.run(&payment, &[&stranger.in_session(loan.id)]).await;
    assert_refused(forged, InvalidSignature {});

    loan.assert_paid(U256::ZERO).await;
}

#[tokio::test]
async fn a_revoked_session_key_pays_nothing_and_its_id_is_not_used_again() {
    let world = World::new().await;
    let loan = Loan::new(&world).await;
    let (wallet, owner, id) = (&loan.wallet, loan.keys.both(), loan.id);
    loan.pay(milli(1)).await.unwrap().executed().unwrap();

    wallet.book(wallet.revoke_session(&world.sender, id, &owner).await).unwrap();

    assert_fails(wallet.set(&revokeSessionCall { id }, &owner).await, SessionNotFound { id });
    let again = terms(&world, loan.key.factor(), loan.payee).await;
    assert_eq!(wallet.grant(again, &owner).await.unwrap(), id + 1);
    assert_refused(loan.pay(milli(1)).await, SessionNotFound { id });
    loan.assert_paid(milli(1)).await;
}

#[tokio::test]
async fn a_revocation_stops_an_operation_that_its_own_bundle_has_validated() {
    let world = World::new().await;
    let loan = Loan::new(&world).await;
    let revoke = [loan.wallet.self_call(&revokeSessionCall { id: loan.id })];
    let revoke = world.operation(&loan.wallet, &revoke, &loan.keys.both()).await;
    let payment = loan.payment(milli(1), |operation| operation.nonce += U256::ONE).await;

    let mut outcomes = world.try_bundle(&[&revoke, &payment]).await.unwrap();

    assert_reverted(loan.wallet.book(Ok(outcomes.remove(1))), SessionNotFound { id: loan.id });
    loan.wallet.book(outcomes.remove(0).executed()).unwrap();
    loan.assert_paid(U256::ZERO).await;
}

#[tokio::test]
async fn revoking_all_sessions_ends_those_that_exist_and_no_later_one() {
    let world = World::new().await;
    let loan = Loan::new(&world).await;
    let (wallet, owner) = (&loan.wallet, loan.keys.both());
    let session = terms(&world, loan.key.factor(), loan.payee).await;
    wallet.grant(session.clone(), &owner).await.unwrap();

    wallet.set(&revokeAllSessionsCall {}, &owner).await.unwrap();
    let later = wallet.grant(session, &owner).await.unwrap();

    let pay = async |id| {
        wallet.run(&[call::transfer(loan.payee, milli(1))], &[&loan.key.in_session(id)]).await
    };
    for id in 0..later {
        assert_refused(pay(id).await, SessionNotFound { id });
    }
    pay(later).await.unwrap().executed().unwrap();
    loan.assert_paid(milli(1)).await;
}

#[tokio::test]
async fn a_recovery_ends_every_session() {
    let Some(world) = World::on_devnet().await else { return };
    let (loan, new) = (Loan::new(&world).await, world.passkey());
    let change = loan.keys.replace_passkey(new.factor());
    let pending = loan.wallet.propose(Role::Second, change, &[&loan.keys.second], &[&new]).await;

    loan.wallet.wait_and_finish(&pending.unwrap()).await.unwrap();

    assert_refused(loan.pay(milli(1)).await, SessionNotFound { id: loan.id });
    loan.wallet.assert_belongs_to(&[&new, &loan.keys.second]).await;
}
