//! Which sessions can be granted.

use alloy_primitives::{b256, keccak256};
use serde_json::json;
use stile_core::{
    packed::{MAX_VARINT, pack},
    time::NEVER,
};
use stile_interface::{
    IAccountSessions::{
        CallForbidden, DuplicateLimit, NotASessionKey, SessionFeeDebited, SessionRevoked,
        SessionsEnded, TooManyEntries, TransferWithoutLimit, grantSessionCall,
        revokeAllSessionsCall, revokeSessionCall,
    },
    PolicyErrors::{IdsExhausted, InvalidWindow},
    ProofErrors::InvalidKey,
};

use crate::support::*;

const APPROVALS: [&str; 11] = [
    "approve(address,uint256)",
    "increaseAllowance(address,uint256)",
    "increaseApproval(address,uint256)",
    "setApprovalForAll(address,bool)",
    "approveAndCall(address,uint256)",
    "approveAndCall(address,uint256,bytes)",
    "authorizeOperator(address)",
    "approve(address,uint256,uint256)",
    "setOperator(address,bool)",
    "approve(address,address,uint160,uint48)",
    "approveDelegation(address,uint256)",
];

/// Tries the usual terms, changed by `edit`, in a call that the account makes of itself.
async fn try_grant(wallet: &Wallet<'_>, edit: impl FnOnce(&mut Session)) -> Result<u32> {
    let (world, account) = (wallet.world, wallet.address());
    let mut session = terms(world, world.ecdsa().factor(), world.address()).await;
    edit(&mut session);
    world.chain.call_from(account, account, &grantSessionCall { session }).await
}

#[tokio::test]
async fn the_largest_session_reads_back_as_it_was_granted_and_one_more_entry_is_refused() {
    let world = World::new().await;
    let (wallet, keys) = Wallet::usual(&world).await;
    let permission = |n| Permission { target: world.address(), selector: [n; 4].into() };
    let limit = |n: u8| Limit { token: world.address(), amount: n.into(), period: n.into() };
    let session = Session {
        permissions: (0..16).map(permission).collect(),
        limits: (0..8).map(limit).collect(),
        ..terms(&world, world.passkey().factor(), world.address()).await
    };
    let too_many =
        |limit: u8| TooManyEntries { count: U256::from(limit + 1), limit: U256::from(limit) };

    let id = wallet.grant_session(&world.sender, session.clone(), &keys.both()).await.unwrap();

    let granted = wallet.sessions().await.unwrap().remove(0);
    assert_eq!((granted.id, granted.session), (id, session));
    assert_eq!(granted.available, Vec::from_iter(0..8));
    let attempt = try_grant(&wallet, |it| it.permissions = (0..17).map(permission).collect());
    assert_fails(attempt.await, too_many(16));
    let attempt = try_grant(&wallet, |it| it.limits = (0..9).map(limit).collect());
    assert_fails(attempt.await, too_many(8));
}

#[tokio::test]
async fn a_session_key_is_a_usable_passkey_or_address() {
    let world = World::new().await;
    let (wallet, _) = Wallet::usual(&world).await;
    let with_key =
        async |key| try_grant(&wallet, |it| it.key = Factor { validUntil: 1, ..key }).await;

    for key in [world.validator().await.factor(), world.contract_key().factor()] {
        assert_fails(with_key(key.clone()).await, NotASessionKey { kind: key.kind });
    }
    for (kind, key) in [(1, Bytes::from([1; 64])), (2, Bytes::from([0; 20]))] {
        let factor = Factor { kind, key: key.clone(), ..Factor::default() };
        assert_fails(with_key(factor).await, InvalidKey { key });
    }
}

#[tokio::test]
async fn a_sessions_window_ends_and_not_before_it_begins() {
    let world = World::new().await;
    let (wallet, _) = Wallet::usual(&world).await;
    let with_window = async |window| {
        try_grant(&wallet, |it| (it.key.validAfter, it.key.validUntil) = window).await
    };

    for (after, until) in [(5, 0), (6, 5), (0, NEVER), (NEVER, 0), (0, u64::MAX)] {
        let invalid = InvalidWindow { validAfter: after, validUntil: until };
        assert_fails(with_window((after, until)).await, invalid);
    }
    assert_eq!(with_window((NEVER - 1, NEVER - 1)).await.unwrap(), 0);
}

#[tokio::test]
async fn a_token_that_a_session_may_transfer_has_exactly_one_limit() {
    let world = World::new().await;
    let ((wallet, _), token) = (Wallet::usual(&world).await, world.address());
    let transfers = [
        permission::<IMockERC20::transferCall>(token),
        permission::<IMockERC20::transferFromCall>(token),
    ];

    for transfer in transfers {
        let attempt = try_grant(&wallet, |it| it.permissions.push(transfer));
        assert_fails(attempt.await, TransferWithoutLimit { token });
    }
    let limit = Limit { token, amount: 1, period: 0 };
    let attempt = try_grant(&wallet, |it| it.limits.extend([limit.clone(), limit]));
    assert_fails(attempt.await, DuplicateLimit { token });
}

#[tokio::test]
async fn no_session_is_granted_an_approval_the_account_an_entry_point_or_a_hook() {
    let world = World::new().await;
    let ((wallet, keys), token) = (Wallet::hooked(&world).await, world.address());
    let approvals = APPROVALS.map(|signature| Permission {
        target: token,
        selector: keccak256(signature)[..4].try_into().unwrap(),
    });
    let [v07, v08] = EntryPoint::ALL.map(EntryPoint::address);
    let powers = [wallet.address(), Address::ZERO, v07, v08, keys.hook.hook]
        .map(|target| Permission { target, ..Permission::default() });

    for Permission { target, selector } in approvals.into_iter().chain(powers) {
        let attempt = try_grant(&wallet, |it| it.permissions.push(Permission { target, selector }));
        assert_fails(attempt.await, CallForbidden { target, selector });
    }
}

#[tokio::test]
async fn no_session_gets_an_id_that_a_signature_could_not_name() {
    const RANGE: B256 = b256!("25f9283b7028cbd55f7ca753dc0c7f010dfcbf65e54a22d159b241987369c60c");
    let Some(world) = World::on_devnet().await else { return };
    let account = Wallet::usual(&world).await.0.address();
    let session = terms(&world, world.ecdsa().factor(), world.address()).await;
    let data = Bytes::from(grantSessionCall { session }.abi_encode());
    // No test could grant that many, so the counter is overridden.
    let grant_as = |id: u32| {
        let range = pack(&[&id.to_be_bytes(), &id.to_be_bytes()]);
        let state = json!({ account.to_string(): { "stateDiff": { RANGE.to_string(): range } } });
        let call = json!({ "from": account, "to": account, "data": data });
        world.devnet().request("eth_call", json!([call, "latest", state]))
    };

    assert_eq!(grant_as(MAX_VARINT).unwrap(), json!(B256::from(U256::from(MAX_VARINT))));
    let refusal = grant_as(MAX_VARINT + 1).unwrap_err();
    assert_eq!(json!(refusal.data), json!(Bytes::from(IdsExhausted::SELECTOR)));
}

#[tokio::test]
async fn each_fee_and_each_end_of_a_session_is_an_event() {
    let world = World::new().await;
    let loan = Loan::new(&world).await;
    let (wallet, owner, id) = (&loan.wallet, loan.keys.both(), loan.id);

    let paid = loan.pay(U256::ONE).await.unwrap();
    let left = wallet.session(id).await.unwrap().unwrap().session.feeBudget;
    let revoked = wallet.set(&revokeSessionCall { id }, &owner).await.unwrap();
    let ended = wallet.set(&revokeAllSessionsCall {}, &owner).await.unwrap();

    let debit = &events::<SessionFeeDebited>(paid.receipt.logs(), wallet.address())[0];
    assert_eq!((debit.id, U256::from(debit.fee + left)), (id, milli(20)));
    assert_eq!(events::<SessionRevoked>(revoked.logs(), wallet.address())[0].id, id);
    assert_eq!(events::<SessionsEnded>(ended.logs(), wallet.address())[0].nextId, id + 1);
}
