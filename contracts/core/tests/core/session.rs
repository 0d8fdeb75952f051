//! What a session key may do.

use stile_core::{
    approval::Message,
    calldata::Call,
    entry_point::EntryPoint,
    factor::Record,
    session::{ETH, Meter, OffLimits, check_call, check_grant, message},
    typed_data::Domain,
};
use stile_interface::{IAccountSessions::*, Limit, Permission, Session, SessionOperation};

use crate::support::*;

const OFF_LIMITS: OffLimits<'_> =
    OffLimits { account: Address::repeat_byte(100), hooks: &[Address::repeat_byte(101)] };

fn permission(target: Address, function: &str) -> Permission {
    Permission { target, selector: keccak256(function)[..4].try_into().unwrap() }
}

fn limit(token: u8) -> Limit {
    Limit { token: address(token), amount: 10, period: 100 }
}

fn grant(permissions: &[Permission], limits: &[Limit]) -> Result {
    let (permissions, limits) = (permissions.to_vec(), limits.to_vec());
    let session = Session { key: during(0, 9, owner(1)), permissions, limits, feeBudget: 0 };
    check_grant(&session, OFF_LIMITS).map(drop)
}

fn call(target: Address, data: &[u8], permissions: &[Permission]) -> Result {
    check_call(&Call { target, value: U256::ZERO, data }, permissions, OFF_LIMITS)
}

#[test]
fn a_session_key_is_a_usable_passkey_or_address_whose_window_ends() {
    let grant = |key| check_grant(&Session { key, ..Session::default() }, OFF_LIMITS);

    for key in [passkey(1, &[]), owner(1)].map(|key| during(5, 9, key)) {
        assert_eq!(grant(key.clone()), Ok(Record::new(Role::First, &key).unwrap()));
    }
    for key in [identity(1, 0, 1).factor(), contract(1, b"")] {
        assert_eq!(grant(during(5, 9, key.clone())), refused(NotASessionKey { kind: key.kind }));
    }
    assert_eq!(grant(during(5, 9, owner(0))), refused(InvalidKey { key: owner(0).key }));
    let endless = InvalidWindow { validAfter: 5, validUntil: 0 };
    assert_eq!(grant(during(5, 0, owner(1))), refused(endless));
}

#[test]
fn a_session_has_at_most_16_permissions_and_8_limits_each_on_its_own_token() {
    let permissions = Vec::from_iter((1..=17).map(|target| permission(address(target), "f()")));
    let limits = Vec::from_iter((0..9).map(limit));
    let above = |limit| refused(TooManyEntries { count: uint(limit + 1), limit: uint(limit) });

    assert_eq!(grant(&permissions[1..], &limits[1..]), Ok(()));
    assert_eq!(grant(&permissions, &[]), above(16));
    assert_eq!(grant(&[], &limits), above(8));
    assert_eq!(grant(&[], &[1, 2, 2].map(limit)), refused(DuplicateLimit { token: address(2) }));
}

#[test]
fn a_transfer_needs_a_limit_on_its_token() {
    for function in ["transfer(address,uint256)", "transferFrom(address,address,uint256)"] {
        let permissions = [permission(address(1), function)];
        assert_eq!(grant(&permissions, &[limit(1)]), Ok(()));
        let unlimited = TransferWithoutLimit { token: address(1) };
        assert_eq!(grant(&permissions, &[limit(2)]), refused(unlimited));
    }
}

#[test]
fn the_accounts_own_powers_and_approvals_are_neither_granted_nor_called() {
    let [v07, v08] = EntryPoint::ALL.map(EntryPoint::address);
    let targets = [address(100), address(101), Address::ZERO, v07, v08];
    let approvals = [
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
    let on_targets = targets.map(|target| permission(target, "f()"));
    for Permission { target, selector } in
        on_targets.into_iter().chain(approvals.map(|function| permission(address(1), function)))
    {
        let permissions = [Permission { target, selector }];
        let forbidden = refused(CallForbidden { target, selector });
        assert_eq!(grant(&permissions, &[]), forbidden);
        assert_eq!(call(target, &selector[..], &permissions), forbidden);
    }
}

#[test]
fn a_call_needs_its_target_and_selector_and_the_zero_selector_allows_only_empty_calldata() {
    let permissions = [(1, [7; 4]), (2, [0; 4])].map(|(target, selector)| Permission {
        target: address(target),
        selector: selector.into(),
    });

    for (target, data) in [(1, &[7; 4][..]), (1, &[7; 36]), (2, &[])] {
        assert_eq!(call(address(target), data, &permissions), Ok(()));
    }
    for (target, data, selector) in
        [(1, &[8; 4][..], 8), (1, &[], 0), (2, &[7; 4], 7), (2, &[0; 4], 0), (2, &[7; 3], 0)]
    {
        let expected = CallNotPermitted { target: address(target), selector: [selector; 4].into() };
        assert_eq!(call(address(target), data, &permissions), refused(expected));
    }
}

#[test]
fn transfer_from_moves_tokens_only_from_or_to_the_account() {
    let permitted = permission(address(1), "transferFrom(address,address,uint256)");
    let Permission { target, selector } = permitted;
    let transfer = |(from, to)| {
        let arguments = (address(from), address(to), uint(5)).abi_encode_params();
        call(target, &[&selector[..], &arguments].concat(), std::slice::from_ref(&permitted))
    };

    let forbidden = refused(CallForbidden { target, selector });
    assert_eq!([(100, 2), (2, 100), (2, 3)].map(transfer), [Ok(()), Ok(()), forbidden]);
}

#[test]
fn a_session_key_signs_typed_data_that_names_its_session() {
    let domain = Domain { chain_id: 5, account: address(100) };

    let expected = Message::typed(domain.digest(&SessionOperation { id: 7, userOpHash: HASH }));

    assert_eq!(message(&domain, 7, HASH), expected);
}

#[test]
fn a_meter_empties_at_each_whole_period_since_the_grant_unless_the_period_is_zero() {
    let meter = Meter { limit: limit(1), period_start: 1_050, spent: 4 };
    for (now, period_start, spent) in
        [(0, 1_050, 4), (1_050, 1_050, 4), (1_149, 1_050, 4), (1_150, 1_150, 0), (1_449, 1_350, 0)]
    {
        assert_eq!(meter.clone().at(now), Meter { limit: limit(1), period_start, spent });
    }
    let once = Meter { limit: Limit { period: 0, ..limit(1) }, ..meter };
    assert_eq!(once.clone().at(NEVER), once);
}

#[test]
fn a_meter_counts_up_to_its_amount_and_no_further() {
    let mut meter = Meter { limit: limit(0), period_start: 0, spent: 3 };

    assert_eq!((meter.spend(uint(2)), meter.available()), (Ok(()), 5));
    for amount in [uint(6), U256::ONE << 128] {
        let expected = LimitExceeded { token: ETH, amount, available: uint(5) };
        assert_eq!(meter.spend(amount), refused(expected));
    }
    assert_eq!((meter.spend(uint(5)), meter.spent), (Ok(()), 10));
}
