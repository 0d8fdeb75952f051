//! Connects the approval routine to the chain: precompiles, validator contracts and hooks.

use alloy_primitives::{Address, B256};
use alloy_sol_types::abi::token::PackedSeqToken;
use stile_core::{
    Result,
    approval::{Approval, Message, Quorum, Roster, Verifier, approve},
    calldata::encode_call,
    crypto::Crypto,
    ensure,
    factor::ProviderKey,
    signature::{ProviderProof, Signature},
};
use stile_interface::{
    ApprovalErrors::HookRefused,
    IFactorValidator,
    IHook::{preIsValidSignatureHookCall, preUserOpValidationHookCall},
};
use stile_runtime::{
    Precompiles,
    calls::{self, ALL_GAS},
};

use crate::{
    provider,
    storage::{factors::Factors, hooks},
    validation::Validation,
};

/// How far to believe a validator. That is what differs between one kind of message and another.
pub trait CheckVoucher: Fn(&ProviderKey, B256, &ProviderProof) -> Result {}

impl<F: Fn(&ProviderKey, B256, &ProviderProof) -> Result> CheckVoucher for F {}

/// The [`Verifier`] of every program.
#[derive(Clone, Copy, Debug)]
pub struct ChainVerifier<'a, V> {
    /// The operation that hooks are shown, if the message is one.
    pub validation: Option<&'a Validation<'a>>,
    /// See [`CheckVoucher`].
    pub check_voucher: V,
}

impl<V> Crypto for ChainVerifier<'_, V> {
    fn sha256(&self, data: &[u8]) -> Option<B256> {
        Precompiles.sha256(data)
    }

    fn p256_verify(&self, input: &[[u8; 32]; 5]) -> bool {
        Precompiles.p256_verify(input)
    }

    fn ecrecover(&self, input: &[[u8; 32]; 4]) -> Option<Address> {
        Precompiles.ecrecover(input)
    }
}

impl<V: CheckVoucher> Verifier for ChainVerifier<'_, V> {
    fn check_voucher(&self, key: &ProviderKey, hash: B256, proof: &ProviderProof) -> Result {
        (self.check_voucher)(key, hash, proof)
    }

    fn ask_validator(&self, validator: Address, key: &[u8], hash: B256, proof: &[u8]) -> bool {
        let arguments = (PackedSeqToken(key), hash.into(), PackedSeqToken(proof));
        let call = encode_call::<IFactorValidator::validateUserOpCall>(&arguments);
        calls::view_word(validator, &call, ALL_GAS) == Some(B256::ZERO)
    }

    fn ask_hook(&self, index: u8, hash: B256, proof: &[u8]) -> Result {
        let (hash, proof) = (hash.into(), PackedSeqToken(proof));
        let call = match self.validation {
            Some(validation) => {
                let op = validation.op.tokens().ok_or_else(Validation::malformed)?;
                let missing_funds = (*validation.missing_funds).into();
                encode_call::<preUserOpValidationHookCall>(&(op, hash, missing_funds, proof))
            }
            None => encode_call::<preIsValidSignatureHookCall>(&(hash, proof)),
        };
        let hook = hooks::get(index).hook;
        ensure!(calls::view_succeeds(hook, &call), HookRefused { hook });
        Ok(())
    }
}

impl Validation<'_> {
    /// Checks the operation's signature against the full policy.
    #[inline]
    pub fn by_policy(&self, check_voucher: impl CheckVoucher) -> Result<Approval> {
        let signature = Signature::parse(self.op.signature)?;
        let verifier = ChainVerifier { validation: Some(self), check_voucher };
        let message = self.header.entry_point.message(self.op.hash.into());
        approve(&self.header.quorum(), &message, &signature, &Factors, &verifier)
    }
}

/// Checks a signature over an EIP-712 digest, outside validation, where providers can be asked.
pub fn approve_message(
    quorum: &Quorum,
    digest: B256,
    signature: &Signature<'_>,
    roster: &dyn Roster,
) -> Result<Approval> {
    approve_hash(quorum, &Message::typed(digest), signature, roster, provider::check_live)
}

/// Checks a signature when hooks, if there are any, are shown only the hash. `check_voucher` is a
/// function pointer, so that a program holds one copy of the routine however many it passes.
pub fn approve_hash(
    quorum: &Quorum,
    message: &Message,
    signature: &Signature<'_>,
    roster: &dyn Roster,
    check_voucher: fn(&ProviderKey, B256, &ProviderProof) -> Result,
) -> Result<Approval> {
    approve(quorum, message, signature, roster, &ChainVerifier { validation: None, check_voucher })
}
