//! Finds out why an operation was refused, by asking its account.

use alloy_primitives::{Address, B256, Bytes, U256};
use alloy_sol_types::{SolCall, SolError};
use stile_core::{
    approval::Roster,
    signature::{Evidence, Proof, Signature},
    time::Window,
};
use stile_interface::{
    ApprovalErrors::{
        AccountFrozen, ExecuteUserOpRequired, HookRefused, MissingHookSignature, OutsideWindow,
        ThresholdNotMet,
    },
    CallErrors::UnknownFunction,
    IAccountCore::validateUserOpCall,
    IAccountViews::{getAuthFactorsCall, getHooksCall},
    IOperations::checkSignatureCall,
    PackedUserOperation,
};

use super::{
    Bundle, Operation, Refusal, Seat, call,
    entry_point::{
        IEntryPoint::{FailedOp, FailedOpWithRevert},
        user_op_hash,
    },
    policy,
    probe::Probe,
};
use crate::{Chain, Error, Result, chain::decode_return, revert::is};

/// The error that stands for `handleOps` reverting with `data`.
pub(super) async fn explain(chain: &Chain, bundle: &Bundle, data: &[u8]) -> Result<Error> {
    let failure = FailedOpWithRevert::abi_decode(data)
        .map(|failure| (failure.opIndex, failure.reason, failure.inner))
        .or_else(|_| FailedOp::abi_decode(data).map(|it| (it.opIndex, it.reason, Bytes::new())));
    let failed = failure.ok().and_then(|(index, code, inner)| {
        let index = usize::try_from(index).ok()?;
        Some((index, bundle.operations.get(index)?, code, inner))
    });
    let Some((index, operation, code, inner)) = failed else {
        // EntryPoint 0.7 reverts without a word when a sender answers nothing.
        for operation in bundle.operations.iter().filter(|_| data.is_empty()) {
            Inquiry::new(chain, bundle, operation).ensure_can_authenticate().await?;
        }
        return Ok(Error::Reverted(Bytes::copy_from_slice(data)));
    };

    let inquiry = Inquiry::new(chain, bundle, operation);
    let (culprit, reason) = match code.get(..4) {
        Some("AA13") => (None, inquiry.creation_failure().await?),
        Some("AA20" | "AA23") => {
            inquiry.ensure_can_authenticate().await?;
            (inquiry.session(), inner)
        }
        Some("AA22" | "AA24") => inquiry.signature_failure().await?,
        _ => (None, inner),
    };
    Ok(Error::OperationRefused(Refusal { index, code: Some(code), culprit, reason }))
}

/// Fails if what is at `sender` has no `validateUserOp`.
pub(super) async fn ensure_can_authenticate(chain: &Chain, sender: Address) -> Result<()> {
    let operation = Operation { sender, ..Operation::default() };
    Inquiry::new(chain, &Bundle::from(&operation), &operation.pack())
        .ensure_can_authenticate()
        .await
}

/// Asks an account about one operation.
struct Inquiry<'a> {
    chain: &'a Chain,
    probe: Probe<'a>,
    operation: &'a PackedUserOperation,
    hash: B256,
}

impl<'a> Inquiry<'a> {
    fn new(chain: &'a Chain, bundle: &'a Bundle, operation: &'a PackedUserOperation) -> Self {
        // An earlier operation of the bundle may be the one that deploys the sender.
        let first = bundle.operations.iter().find(|other| other.sender == operation.sender);
        let init_code = &first.unwrap_or(operation).initCode;
        let probe = Probe::new(chain, bundle.entry_point, operation.sender, init_code);
        let hash = user_op_hash(bundle.entry_point, chain.id(), operation);
        Self { chain, probe, operation, hash }
    }

    /// A sender has no `validateUserOp` if it answers nothing, says that it has none, or reverts in
    /// silence and does not have that selector in its code.
    async fn ensure_can_authenticate(&self) -> Result<()> {
        let sender = self.operation.sender;
        let call = validateUserOpCall {
            userOp: self.operation.clone(),
            userOpHash: self.hash,
            missingAccountFunds: U256::ZERO,
        };
        let answer = self.probe.ask(call.abi_encode()).await?;
        let can_authenticate = if answer.succeeded {
            answer.output.len() >= B256::len_bytes()
        } else if answer.output.is_empty() {
            let code = self.chain.code(sender).await?;
            code.windows(4).any(|bytes| bytes == validateUserOpCall::SELECTOR)
        } else {
            !is::<UnknownFunction>(&answer.output)
        };
        if can_authenticate { Ok(()) } else { Err(Error::CannotAuthenticate(sender)) }
    }

    async fn creation_failure(&self) -> Result<Bytes> {
        match self.probe.run([]).await {
            Ok(_) => Ok(Bytes::new()),
            Err(Error::Reverted(reason)) => Ok(reason),
            Err(error) => Err(error),
        }
    }

    fn session(&self) -> Option<Seat> {
        Proof::parse_session(&self.operation.signature).ok().map(|proof| Seat::Session(proof.id))
    }

    async fn signature_failure(&self) -> Result<(Option<Seat>, Bytes)> {
        let reason = self.check(self.operation.signature.clone()).await?;
        if is::<AccountFrozen>(&reason) {
            return Ok((None, reason));
        }
        let Ok(signature) = Signature::parse(&self.operation.signature) else {
            return Ok((self.session(), reason));
        };
        // `checkSignature` does not see the calldata.
        let vouched =
            signature.proofs.iter().find(|it| matches!(it.evidence, Evidence::Provider(_)));
        if let Some(proof) = vouched.filter(|_| !call::is_wrapped(&self.operation.callData)) {
            let reason = ExecuteUserOpRequired {}.abi_encode().into();
            return Ok((Some(Seat::Factor(proof.id)), reason));
        }
        Ok((self.culprit(&signature, &reason).await?, reason))
    }

    async fn culprit(&self, signature: &Signature<'_>, reason: &Bytes) -> Result<Option<Seat>> {
        if reason.is_empty() || is::<ThresholdNotMet>(reason) {
            return Ok(None);
        }
        if let Ok(MissingHookSignature { index }) = MissingHookSignature::abi_decode(reason) {
            return Ok(Some(Seat::Hook(index)));
        }
        if let Ok(HookRefused { hook }) = HookRefused::abi_decode(reason) {
            let hooks = self.view(&getHooksCall {}).await?;
            let found = (0..).zip(hooks).find(|(_, installed)| installed.hook == hook);
            return Ok(found.map(|(index, _)| Seat::Hook(index)));
        }
        if is::<OutsideWindow>(reason) {
            return self.untimely(signature).await;
        }
        // A proof's own fault is reported before the lack of the others.
        for proof in &signature.proofs {
            let is_at_fault = match Signature::from(proof.clone()).encode() {
                Some(alone) => self.check(alone.into()).await? == *reason,
                // The ABI form holds nothing else.
                None => true,
            };
            if is_at_fault {
                return Ok(Some(Seat::Factor(proof.id)));
            }
        }
        Ok(None)
    }

    /// The first proof whose factor or voucher does not count now.
    async fn untimely(&self, signature: &Signature<'_>) -> Result<Option<Seat>> {
        let now = self.chain.timestamp().await?;
        let factors = self.view(&getAuthFactorsCall {}).await?;
        let members = Vec::from_iter(factors.iter().filter_map(policy::member));
        let is_untimely = |proof: &&Proof<'_>| {
            let window = members.record(proof.id).map_or(Window::ALWAYS, |record| record.window);
            window.check(now).is_err()
                || matches!(proof.evidence, Evidence::Provider(voucher) if voucher.expiry < now)
        };
        Ok(signature.proofs.iter().find(is_untimely).map(|proof| Seat::Factor(proof.id)))
    }

    /// What `checkSignature` reverts with: nothing, if it accepts.
    async fn check(&self, signature: Bytes) -> Result<Bytes> {
        let call = checkSignatureCall { hash: self.hash, signature };
        let answer = self.probe.ask(call.abi_encode()).await?;
        Ok(if answer.succeeded { Bytes::new() } else { answer.output })
    }

    async fn view<C: SolCall>(&self, call: &C) -> Result<C::Return> {
        let output = self.probe.ask(call.abi_encode()).await?.into_output()?;
        decode_return::<C>(self.operation.sender, &output)
    }
}
