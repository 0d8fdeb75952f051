//! What a request asks its signers to approve.

use alloy_primitives::{Address, Bytes};
use alloy_sol_types::SolCall;
use stile_client::{account::Operation, amount::Ether};
use stile_core::{approval::Message, typed_data::Domain};
use stile_interface::IAccountRecovery::{
    freezeCall, proposeRecoveryCall, unfreezeCall, vetoRecoveryCall,
};

use crate::words::{
    calls::{self, exactly},
    policy, time,
};

/// A call of the account that anyone may make once it has its signature.
#[derive(Clone)]
pub enum SignedCall {
    Propose(Box<proposeRecoveryCall>),
    Veto(vetoRecoveryCall),
    Freeze(freezeCall),
    Unfreeze(Box<unfreezeCall>),
}

pub enum Subject {
    Operation(Box<Operation>),
    Call(SignedCall),
}

impl SignedCall {
    pub fn decode(calldata: &[u8]) -> Option<Self> {
        (exactly(calldata).map(Box::new).map(Self::Propose))
            .or_else(|| exactly(calldata).map(Self::Veto))
            .or_else(|| exactly(calldata).map(Self::Freeze))
            .or_else(|| exactly(calldata).map(Box::new).map(Self::Unfreeze))
    }

    pub fn encode(&self, signature: Bytes) -> Bytes {
        Bytes::from(match self.clone() {
            Self::Propose(call) => proposeRecoveryCall { signature, ..*call }.abi_encode(),
            Self::Veto(call) => vetoRecoveryCall { signature, ..call }.abi_encode(),
            Self::Freeze(call) => freezeCall { signature, ..call }.abi_encode(),
            Self::Unfreeze(call) => unfreezeCall { signature, ..*call }.abi_encode(),
        })
    }

    fn describe(&self) -> Vec<String> {
        let (action, deadline) = match self {
            Self::Propose(call) => {
                (format!("begin {}", policy::proposal(&call.proposal)), call.proposal.deadline)
            }
            Self::Veto(call) => {
                (format!("veto recovery {}", call.veto.proposal), call.veto.deadline)
            }
            Self::Freeze(call) => ("freeze".to_owned(), call.message.deadline),
            Self::Unfreeze(call) => {
                let rearm = if call.message.rearm { "re-arm the freeze, " } else { "" };
                let change = policy::change(&call.message.change);
                (format!("unfreeze, {rearm}and {change}"), call.message.deadline)
            }
        };
        vec![action, format!("if this is sent by {}", time(deadline))]
    }
}

impl Subject {
    pub fn message(&self, domain: &Domain) -> Message {
        Message::typed(match self {
            Self::Operation(operation) => return operation.message(),
            Self::Call(SignedCall::Propose(call)) => domain.digest(&call.proposal),
            Self::Call(SignedCall::Veto(call)) => domain.digest(&call.veto),
            Self::Call(SignedCall::Freeze(call)) => domain.digest(&call.message),
            Self::Call(SignedCall::Unfreeze(call)) => domain.digest(&call.message),
        })
    }

    /// One line for each thing that it makes the account do.
    pub fn describe(&self) -> Vec<String> {
        let operation = match self {
            Self::Operation(operation) => operation,
            Self::Call(call) => return call.describe(),
        };
        let creation = (operation.init_code.first_chunk())
            .map(|factory| format!("be deployed by factory {}", Address::from(factory)));
        let fee = Ether(operation.max_cost());
        let fee = match &operation.paymaster {
            Some(paymaster) => format!("have paymaster {} pay at most {fee}", paymaster.address),
            None => format!("pay a fee of at most {fee}"),
        };
        let calls = calls::operation(operation.sender, &operation.call_data);
        creation.into_iter().chain(calls).chain([fee]).collect()
    }
}
