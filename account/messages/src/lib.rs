//! The account's program for approvals that arrive without the EntryPoint: ERC-1271 messages,
//! relayed batches, and the view that explains a refusal.

#![cfg(target_arch = "wasm32")]
#![no_std]

use alloy_primitives::{B256, FixedBytes, U256, fixed_bytes};
use alloy_sol_types::SolCall;
use stile_account_common::{
    access::require_thawed,
    execution::perform,
    freshness::check_fresh,
    provider,
    storage::{self, RELAY_NONCE, factors::Factors},
    verifier::{approve_hash, approve_message},
};
use stile_core::{
    Result,
    calldata::{Call, Calldata},
    ensure, erc7739,
    factor::ProviderKey,
    header::Header,
    signature::{ProviderProof, Signature},
};
use stile_interface::{
    Batch,
    CallErrors::NotEnoughGas,
    IAccountMessages::{BatchRelayed, IAccountMessagesCalls as Calls, isValidSignatureCall},
    IOperations::checkSignatureCall,
};
use stile_runtime::{
    dispatch::{Answer, decode_last, done, refuse_value, returns},
    host,
};

const VALID: FixedBytes<4> = FixedBytes(isValidSignatureCall::SELECTOR);
const INVALID: FixedBytes<4> = fixed_bytes!("ffffffff");
const FOLLOWS_ERC7739: FixedBytes<4> = fixed_bytes!("77390001");

stile_runtime::program!(dispatch);

fn dispatch(input: &[u8]) -> Answer {
    let calldata = Calldata::new(input)?;
    refuse_value()?;
    let header = storage::header()?;
    if calldata.selector == checkSignatureCall::SELECTOR {
        let (hash, signature) = calldata.hash_and_signature()?;
        return done(check_operation_signature(&header, hash, signature));
    }
    match decode_last(calldata)? {
        Calls::isValidSignature(call) => returns(&call, judge(&header, call.hash, &call.signature)),
        Calls::executeSigned(call) => {
            let batch = Batch { calls: call.calls, nonce: call.nonce, deadline: call.deadline };
            done(execute_signed(&header, &batch, &call.signature))
        }
        Calls::getRelayNonce(call) => returns(&call, RELAY_NONCE.get().into()),
    }
}

/// Fails unless the full policy approves `digest` now.
fn require_policy(header: &Header, digest: B256, signature: &[u8]) -> Result {
    require_thawed(header)?;
    approve_message(&header.quorum(), digest, &Signature::parse(signature)?, &Factors)?
        .check(host::now())
}

fn judge(header: &Header, hash: B256, signature: &[u8]) -> FixedBytes<4> {
    if hash == erc7739::SUPPORT_PROBE && signature.is_empty() {
        return FOLLOWS_ERC7739;
    }
    let (digest, signature) = erc7739::unwrap(&host::domain(), hash, signature);
    if require_policy(header, digest, signature).is_ok() { VALID } else { INVALID }
}

fn execute_signed(header: &Header, batch: &Batch, signature: &[u8]) -> Result {
    check_fresh(batch.deadline, batch.nonce, RELAY_NONCE.get().into())?;
    require_policy(header, host::domain().digest(batch), signature)?;
    // Before the calls, any of which could submit the batch again.
    RELAY_NONCE.set((batch.nonce + U256::ONE).into());
    host::emit(BatchRelayed { nonce: batch.nonce, relayer: host::caller() });

    // The relayer picks the gas, and a callee may catch a call that ran out of it. Each frame above
    // that call keeps back only 1/64, so none starved within 18 frames if a quarter is left.
    let needed = host::gas_left() / 4;
    for call in &batch.calls {
        perform(&Call { target: call.target, value: call.value, data: &call.data })?;
    }
    ensure!(host::gas_left() >= needed, NotEnoughGas { needed });
    Ok(())
}

/// What validation, the EntryPoint's clock and the re-check would together make of a signature.
fn check_operation_signature(header: &Header, hash: B256, signature: &[u8]) -> Result {
    require_thawed(header)?;
    let (message, signature) = (header.entry_point.message(hash), Signature::parse(signature)?);
    approve_hash(&header.quorum(), &message, &signature, &Factors, check_live_and_cached)?
        .check(host::now())
}

fn check_live_and_cached(key: &ProviderKey, hash: B256, proof: &ProviderProof) -> Result {
    provider::check_live(key, hash, proof)?;
    if key.is_default(proof.signer) {
        Ok(())
    } else {
        provider::check_cached(key.provider, proof.signer)
    }
}
