//! The calls of an account that anyone may make once they have their signature.

use alloy_primitives::{Address, B256, Bytes};
use alloy_sol_types::SolCall;
use stile_core::typed_data::Domain;
use stile_interface::{
    Batch,
    IAccountMessages::executeSignedCall,
    IAccountRecovery::{freezeCall, proposeRecoveryCall, unfreezeCall, vetoRecoveryCall},
};

use crate::words::{
    calls::{self, exactly},
    policy, time,
};

/// A call of the account that anyone may make once it has its signature.
#[derive(Clone)]
#[allow(missing_docs, reason = "each variant holds the call that it is named for")]
pub enum SignedCall {
    Execute(executeSignedCall),
    Propose(Box<proposeRecoveryCall>),
    Veto(vetoRecoveryCall),
    Freeze(freezeCall),
    Unfreeze(Box<unfreezeCall>),
}

impl SignedCall {
    /// Reads calldata in its canonical encoding, and no other.
    pub fn decode(calldata: &[u8]) -> Option<Self> {
        (exactly(calldata).map(Self::Execute))
            .or_else(|| exactly(calldata).map(Box::new).map(Self::Propose))
            .or_else(|| exactly(calldata).map(Self::Veto))
            .or_else(|| exactly(calldata).map(Self::Freeze))
            .or_else(|| exactly(calldata).map(Box::new).map(Self::Unfreeze))
    }

    /// Its calldata, with `signature` in its place.
    pub fn encode(&self, signature: Bytes) -> Bytes {
        Bytes::from(match self.clone() {
            Self::Execute(call) => executeSignedCall { signature, ..call }.abi_encode(),
            Self::Propose(call) => proposeRecoveryCall { signature, ..*call }.abi_encode(),
            Self::Veto(call) => vetoRecoveryCall { signature, ..call }.abi_encode(),
            Self::Freeze(call) => freezeCall { signature, ..call }.abi_encode(),
            Self::Unfreeze(call) => unfreezeCall { signature, ..*call }.abi_encode(),
        })
    }

    pub(super) fn digest(&self, domain: &Domain) -> B256 {
        match self {
            &Self::Execute(executeSignedCall { ref calls, nonce, deadline, .. }) => {
                domain.digest(&Batch { calls: calls.clone(), nonce, deadline })
            }
            Self::Propose(call) => domain.digest(&call.proposal),
            Self::Veto(call) => domain.digest(&call.veto),
            Self::Freeze(call) => domain.digest(&call.message),
            Self::Unfreeze(call) => domain.digest(&call.message),
        }
    }

    pub(super) fn describe(&self, account: Address) -> Vec<String> {
        let (mut actions, deadline) = match self {
            Self::Execute(call) => (calls::batch(account, &call.calls), call.deadline),
            Self::Propose(call) => {
                let action = format!("begin {}", policy::proposal(&call.proposal));
                (vec![action], call.proposal.deadline)
            }
            Self::Veto(call) => {
                (vec![format!("veto recovery {}", call.veto.proposal)], call.veto.deadline)
            }
            Self::Freeze(call) => (vec!["freeze".to_owned()], call.message.deadline),
            Self::Unfreeze(call) => {
                let rearm = if call.message.rearm { "re-arm the freeze, " } else { "" };
                let change = policy::change(&call.message.change);
                (vec![format!("unfreeze, {rearm}and {change}")], call.message.deadline)
            }
        };
        actions.push(format!("if this is sent by {}", time(deadline)));
        actions
    }
}
