//! A subject as JSON.

use alloy_primitives::{Address, Bytes};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use stile_core::typed_data::Domain;

use super::{AppData, SignedCall, Subject, UserOperation};
use crate::{
    SubjectError,
    account::{EntryPoint, Operation},
    words,
};

#[derive(Serialize, Deserialize)]
#[serde(
    tag = "type",
    deny_unknown_fields,
    rename_all = "camelCase",
    rename_all_fields = "camelCase"
)]
enum Written {
    Operation { entry_point: Address, user_op: Box<UserOperation> },
    Call { data: Bytes },
    Message { message: Bytes },
    TypedData { typed_data: Value },
}

impl Subject {
    /// Reads what a stranger asks the account in `domain` to approve.
    pub fn parse(json: &Value, domain: &Domain) -> Result<Self, SubjectError> {
        let malformed = |error| SubjectError::Malformed(words::one_line(error));
        Ok(match Written::deserialize(json).map_err(malformed)? {
            Written::Operation { entry_point: address, user_op } => {
                let entry_point = EntryPoint::at(address)
                    .map_err(|_| SubjectError::UnknownEntryPoint(address))?;
                Self::Operation(Box::new(user_op.unsigned(entry_point, domain)?))
            }
            Written::Call { data } => {
                let call = SignedCall::decode(&data).ok_or(SubjectError::UnknownCall)?;
                if call.encode(Bytes::new()) != data {
                    return Err(SubjectError::Signed);
                }
                Self::Call(call)
            }
            Written::Message { message } => Self::Message(message),
            Written::TypedData { typed_data } => {
                Self::TypedData(Box::new(AppData::parse(typed_data)?))
            }
        })
    }

    /// What [`Self::parse`] reads. Any signature is left out.
    pub fn to_json(&self) -> Value {
        json!(match self {
            Self::Operation(operation) => Written::Operation {
                entry_point: operation.entry_point.address(),
                user_op: Box::new(UserOperation::without_signature(operation)),
            },
            Self::Call(call) => Written::Call { data: call.encode(Bytes::new()) },
            Self::Message(message) => Written::Message { message: message.clone() },
            Self::TypedData(data) => Written::TypedData { typed_data: data.json().clone() },
        })
    }
}

impl UserOperation {
    /// `operation` as it is shown to those who are to sign it.
    pub fn without_signature(operation: &Operation) -> Self {
        Self::from(&Operation { signature: Bytes::new(), ..operation.clone() })
    }

    /// The operation, if it is the account's and has no signature yet.
    pub(crate) fn unsigned(
        &self,
        entry_point: EntryPoint,
        domain: &Domain,
    ) -> Result<Operation, SubjectError> {
        let operation = self.on(entry_point, domain.chain_id);
        if operation.sender != domain.account {
            return Err(SubjectError::WrongSender { sender: self.sender, account: domain.account });
        }
        if operation.signature.is_empty() { Ok(operation) } else { Err(SubjectError::Signed) }
    }
}
