//! What an account's signers are asked to approve. Its hash and its words come from the same bytes,
//! so whoever asks cannot make them disagree.

mod app_data;
mod json;
mod signed_call;
mod user_operation;

use std::str;

use alloy_primitives::{Address, Bytes, eip191_hash_message};
use stile_core::{approval::Message, erc7739::personal_digest, typed_data::Domain};

pub use self::{app_data::AppData, signed_call::SignedCall, user_operation::UserOperation};
use crate::{
    account::Operation,
    amount::Ether,
    words::{self, calls},
};

/// Anything that an account can approve. A bare hash is not among them.
#[derive(Clone)]
pub enum Subject {
    /// A user operation.
    Operation(Box<Operation>),
    /// A call of the account that carries its own signature.
    Call(SignedCall),
    /// The bytes of an EIP-191 message.
    Message(Bytes),
    /// An app's EIP-712 data.
    TypedData(Box<AppData>),
}

impl Subject {
    /// What the factors of the account in `domain` sign.
    pub fn message(&self, domain: &Domain) -> Message {
        Message::typed(match self {
            Self::Operation(operation) => return operation.message(),
            Self::Call(call) => call.digest(domain),
            Self::Message(message) => personal_digest(domain, eip191_hash_message(message)),
            Self::TypedData(data) => data.digest(domain),
        })
    }

    /// One line for each thing that it makes the account do, with no control or invisible character.
    pub fn describe(&self, domain: &Domain) -> Vec<String> {
        match self {
            Self::Operation(operation) => describe_operation(operation),
            Self::Call(call) => call.describe(domain.account),
            Self::Message(message) => vec![match str::from_utf8(message) {
                Ok(text) => format!("sign the message {}", words::quote(text)),
                Err(_) => format!("sign the bytes {message}, which may stand for anything"),
            }],
            Self::TypedData(data) => data.describe().to_vec(),
        }
    }
}

fn describe_operation(operation: &Operation) -> Vec<String> {
    let creation = (operation.init_code.first_chunk())
        .map(|factory| format!("be deployed by factory {}", Address::from(factory)));
    let fee = Ether(operation.max_cost());
    let fee = match &operation.paymaster {
        // One that holds an allowance of the account's tokens can take more than the fee.
        Some(paymaster) => format!(
            "have paymaster {} pay at most {fee}, and charge the account on its own terms",
            paymaster.address
        ),
        None => format!("pay a fee of at most {fee}"),
    };
    let calls = calls::operation(operation.sender, &operation.call_data);
    creation.into_iter().chain(calls).chain([fee]).collect()
}
