//! The account's program for operations that a session key signed. Validation checks the key, the
//! calls and the fee. Limits need the clock and the tokens' balances, so they wait for execution.

#![cfg(target_arch = "wasm32")]
#![no_std]

extern crate alloc;

use alloc::vec::Vec;

use alloy_primitives::{Address, B256, U256};
use alloy_sol_types::SolCall;
use stile_account_common::{
    access::require_thawed,
    execution::{enter_user_op, perform},
    provider,
    storage::{
        self, hooks,
        sessions::{SessionKeys, Stored},
    },
    validation::{Validation, check_paymaster},
    verifier::approve_hash,
};
use stile_core::{
    Result,
    approval::{Approval, Quorum},
    calldata::{Call, Calldata},
    ensure,
    factor::Role,
    session::{self, ETH, Meter, OffLimits, check_call},
    signature::Proof,
};
use stile_interface::{
    ApprovalErrors::ExecuteUserOpRequired,
    IAccountCore::validateUserOpCall,
    IAccountSessions::{BalanceUnreadable, FeeBudgetExceeded, SessionFeeDebited, SessionSpent},
    IOperations::{checkSignatureCall, executeUserOpCall},
    ITokenBalance::balanceOfCall,
};
use stile_runtime::{
    calls::{self, ALL_GAS},
    dispatch::{Answer, done, refuse_value, unknown},
    host,
};

stile_runtime::program!(dispatch);

fn dispatch(input: &[u8]) -> Answer {
    let calldata = Calldata::new(input)?;
    refuse_value()?;
    match calldata.selector {
        validateUserOpCall::SELECTOR => validate(calldata),
        executeUserOpCall::SELECTOR => done(execute(calldata)),
        checkSignatureCall::SELECTOR => done(check_signature(calldata)),
        _ => Err(unknown(calldata)),
    }
}

/// A session's key is a policy of one, with no hook.
fn approve(user_op_hash: B256, proof: Proof<'_>) -> Result<Approval> {
    let message = session::message(&host::domain(), proof.id, user_op_hash);
    approve_hash(
        &Quorum::of(Role::First, 1),
        &message,
        &proof.into(),
        &SessionKeys,
        provider::refuse,
    )
}

fn check_signature(calldata: Calldata<'_>) -> Result {
    require_thawed(&storage::header()?)?;
    let (hash, signature) = calldata.hash_and_signature()?;
    let proof = Proof::parse_session(signature)?;
    Stored::load(proof.id)?;
    approve(hash, proof)?.check(host::now())
}

fn validate(calldata: Calldata<'_>) -> Answer {
    let validation = Validation::enter(calldata)?;
    let proof = Proof::parse_session(validation.op.signature)?;
    let terms = check_terms(proof.id, &validation);
    validation.finish_within(&approve(validation.op.hash.into(), proof)?, terms)
}

/// Debits the largest possible fee, since the real one is known only when no code of ours runs.
fn check_terms(id: u32, validation: &Validation<'_>) -> Result {
    let mut session = Stored::load(id)?;
    let fee = validation.fee()?;
    let available = session.fees_left;
    // Written before any check, so that a stub pays for it too. A refusal undoes it.
    let debit = fee.most.saturating_to::<u128>().min(available);
    session.fees_left -= debit;
    session.save_summary();
    host::emit(SessionFeeDebited { id, fee: debit });

    permitted_calls(&session, validation.op.wrapped_call().ok_or(ExecuteUserOpRequired {})?)?;
    check_paymaster(&fee)?;
    let available = U256::from(available);
    ensure!(fee.most <= available, FeeBudgetExceeded { fee: fee.most, available });
    Ok(())
}

fn permitted_calls<'a>(session: &Stored, wrapped: &'a [u8]) -> Result<Vec<Call<'a>>> {
    let calls = Call::read_either(Calldata::new(wrapped)?)?;
    let (permissions, hooks) = (session.permissions(), &hooks::addresses(&storage::header()?));
    let off_limits = OffLimits { account: host::this(), hooks };
    calls.iter().try_for_each(|call| check_call(call, &permissions, off_limits))?;
    Ok(calls)
}

/// Checks the session again: an earlier operation of the same bundle may have changed the account.
fn execute(calldata: Calldata<'_>) -> Result {
    let (op, wrapped) = enter_user_op(calldata)?;
    let session = Stored::load(Proof::parse_session(op.signature)?.id)?;
    let now = host::now();
    session.record.window.check(now)?;
    let tokens = session.meters(now).into_iter().map(|meter| meter.limit.token);
    let tokens: Vec<Address> = tokens.filter(|&token| token != ETH).collect();

    // Each call is measured alone, so that what one brings in cannot hide what another sends out.
    for call in permitted_calls(&session, wrapped)? {
        spend(&session, ETH, call.value, now)?;
        let before = tokens.iter().map(|&token| balance(token)).collect::<Result<Vec<_>>>()?;
        perform(&call)?;
        for (&token, before) in tokens.iter().zip(before) {
            spend(&session, token, before.saturating_sub(balance(token)?), now)?;
        }
    }
    Ok(())
}

fn spend(session: &Stored, token: Address, amount: U256, now: u64) -> Result {
    if amount.is_zero() {
        return Ok(());
    }
    let mut meters = session.meters(now).into_iter().enumerate();
    let Some((place, mut meter)) = meters.find(|(_, meter)| meter.limit.token == token) else {
        // Only ETH is counted without a limit, and then none may be spent.
        return Meter::default().spend(amount);
    };
    meter.spend(amount)?;
    session.save_meter(place, &meter);
    host::emit(SessionSpent { id: session.id, token, amount: amount.saturating_to() });
    Ok(())
}

fn balance(token: Address) -> Result<U256> {
    let call = balanceOfCall { holder: host::this() }.abi_encode();
    Ok(calls::view_word(token, &call, ALL_GAS).ok_or(BalanceUnreadable { token })?.into())
}
