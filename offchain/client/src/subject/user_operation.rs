//! An operation as JSON.

use alloy_primitives::{Address, Bytes, U128, U256};
use serde::{Deserialize, Serialize};

use crate::account::{EntryPoint, Operation, Paymaster};

/// An operation as JSON, in the form that bundlers take (ERC-7769).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub struct UserOperation {
    /// The account.
    pub sender: Address,
    nonce: U256,
    #[serde(skip_serializing_if = "Option::is_none")]
    factory: Option<Address>,
    #[serde(skip_serializing_if = "Option::is_none")]
    factory_data: Option<Bytes>,
    call_data: Bytes,
    call_gas_limit: U128,
    verification_gas_limit: U128,
    pre_verification_gas: U128,
    max_fee_per_gas: U128,
    max_priority_fee_per_gas: U128,
    #[serde(skip_serializing_if = "Option::is_none")]
    paymaster: Option<Address>,
    #[serde(skip_serializing_if = "Option::is_none")]
    paymaster_verification_gas_limit: Option<U128>,
    #[serde(skip_serializing_if = "Option::is_none")]
    paymaster_post_op_gas_limit: Option<U128>,
    #[serde(skip_serializing_if = "Option::is_none")]
    paymaster_data: Option<Bytes>,
    #[serde(default, skip_serializing_if = "<[u8]>::is_empty")]
    signature: Bytes,
}

impl From<&Operation> for UserOperation {
    fn from(operation: &Operation) -> Self {
        let (creation, paymaster) =
            (operation.init_code.split_first_chunk(), operation.paymaster.as_ref());
        Self {
            sender: operation.sender,
            nonce: operation.nonce,
            factory: creation.map(|(factory, _)| Address::from(factory)),
            factory_data: creation.map(|(_, data)| Bytes::copy_from_slice(data)),
            call_data: operation.call_data.clone(),
            call_gas_limit: U128::from(operation.call_gas),
            verification_gas_limit: U128::from(operation.verification_gas),
            pre_verification_gas: U128::from(operation.pre_verification_gas),
            max_fee_per_gas: U128::from(operation.max_fee_per_gas),
            max_priority_fee_per_gas: U128::from(operation.max_priority_fee_per_gas),
            paymaster: paymaster.map(|it| it.address),
            paymaster_verification_gas_limit: paymaster.map(|it| U128::from(it.verification_gas)),
            paymaster_post_op_gas_limit: paymaster.map(|it| U128::from(it.post_op_gas)),
            paymaster_data: paymaster.map(|it| it.data.clone()),
            signature: operation.signature.clone(),
        }
    }
}

impl UserOperation {
    /// The operation that it is on this EntryPoint and chain.
    pub fn on(&self, entry_point: EntryPoint, chain_id: u64) -> Operation {
        let factory_data = self.factory_data.clone().unwrap_or_default();
        let init_code = self.factory.map(|factory| [factory.as_slice(), &factory_data].concat());
        Operation {
            entry_point,
            chain_id,
            sender: self.sender,
            nonce: self.nonce,
            init_code: init_code.unwrap_or_default().into(),
            call_data: self.call_data.clone(),
            verification_gas: self.verification_gas_limit.to(),
            call_gas: self.call_gas_limit.to(),
            pre_verification_gas: self.pre_verification_gas.to(),
            max_fee_per_gas: self.max_fee_per_gas.to(),
            max_priority_fee_per_gas: self.max_priority_fee_per_gas.to(),
            paymaster: self.paymaster.map(|address| Paymaster {
                address,
                verification_gas: self.paymaster_verification_gas_limit.unwrap_or_default().to(),
                post_op_gas: self.paymaster_post_op_gas_limit.unwrap_or_default().to(),
                data: self.paymaster_data.clone().unwrap_or_default(),
            }),
            signature: self.signature.clone(),
        }
    }
}
