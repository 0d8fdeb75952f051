//! The account's WebAuthn checks, offered to any contract. It holds no state.

#![cfg(target_arch = "wasm32")]
#![no_std]

use alloy_primitives::{Bytes, U256};
use stile_core::{
    Result, calldata::Calldata, signature::abi_form::IndexedAssertion, webauthn::PasskeyKey,
};
use stile_interface::{
    IFactorValidator::IFactorValidatorCalls, IPasskeyValidator::IPasskeyValidatorCalls,
    ProofErrors::InvalidKey,
};
use stile_runtime::{
    Precompiles,
    dispatch::{Answer, decode, decode_last, done, refuse_value, returns},
};

stile_runtime::program!(dispatch);

fn dispatch(input: &[u8]) -> Answer {
    let calldata = Calldata::new(input)?;
    refuse_value()?;
    if let Some(IFactorValidatorCalls::validateUserOp(call)) = decode(calldata)? {
        let (key, assertion) = parse(&call.publicKey, &call.signatureData)?;
        let verdict = assertion.verify(&key, call.messageHash.as_slice(), true, &Precompiles);
        return returns(&call, U256::from(verdict.is_err()));
    }
    let IPasskeyValidatorCalls::verify(call) = decode_last(calldata)?;
    let (key, assertion) = parse(&call.publicKey, &call.signatureData)?;
    done(assertion.verify(&key, &call.challenge, call.requireUserVerification, &Precompiles))
}

fn parse<'a>(key: &'a Bytes, data: &'a [u8]) -> Result<(PasskeyKey<'a>, IndexedAssertion<'a>)> {
    let parsed = PasskeyKey::parse(key).ok_or_else(|| InvalidKey { key: key.clone() })?;
    Ok((parsed, IndexedAssertion::parse(data)?))
}
