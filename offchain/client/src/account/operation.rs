//! A user operation, with its fields unpacked.

use alloy_primitives::{Address, B256, Bytes, U256};
use stile_core::{approval::Message, entry_point::EntryPoint};
use stile_interface::PackedUserOperation;

use super::entry_point::user_op_hash;

/// An operation for one EntryPoint on one chain. A change to any other field voids its signature.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Operation {
    /// The EntryPoint that it is for.
    pub entry_point: EntryPoint,
    /// The chain that it is for.
    pub chain_id: u64,
    /// The account.
    pub sender: Address,
    /// A key of 192 bits, then a sequence number of 64.
    pub nonce: U256,
    /// The factory and its calldata, if this operation deploys the account.
    pub init_code: Bytes,
    /// What the EntryPoint calls the account with.
    pub call_data: Bytes,
    /// The gas limit of deployment and validation.
    pub verification_gas: u128,
    /// The gas limit of execution. The EntryPoint charges a tenth of what is left unused.
    pub call_gas: u128,
    /// Gas that is charged in full, for what the EntryPoint cannot measure.
    pub pre_verification_gas: u128,
    /// In wei.
    pub max_fee_per_gas: u128,
    /// In wei.
    pub max_priority_fee_per_gas: u128,
    /// Who pays, if the account does not.
    pub paymaster: Option<Paymaster>,
    /// The account's signature, or a stub of it.
    pub signature: Bytes,
}

/// A paymaster, with the data and the gas that it asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Paymaster {
    /// Its contract.
    pub address: Address,
    /// The gas limit of its validation.
    pub verification_gas: u128,
    /// The gas limit of its `postOp`.
    pub post_op_gas: u128,
    /// Its own data.
    pub data: Bytes,
}

impl Paymaster {
    /// One that needs no data, with gas enough to check a signature and to book a fee.
    pub fn new(address: Address) -> Self {
        Self { address, verification_gas: 100_000, post_op_gas: 50_000, data: Bytes::new() }
    }

    fn pack(&self) -> Bytes {
        let gas = halves(self.verification_gas, self.post_op_gas);
        [self.address.as_slice(), gas.as_slice(), &self.data].concat().into()
    }
}

impl Operation {
    /// The form that the EntryPoint takes.
    pub fn pack(&self) -> PackedUserOperation {
        PackedUserOperation {
            sender: self.sender,
            nonce: self.nonce,
            initCode: self.init_code.clone(),
            callData: self.call_data.clone(),
            accountGasLimits: halves(self.verification_gas, self.call_gas),
            preVerificationGas: U256::from(self.pre_verification_gas),
            gasFees: halves(self.max_priority_fee_per_gas, self.max_fee_per_gas),
            paymasterAndData: self.paymaster.as_ref().map(Paymaster::pack).unwrap_or_default(),
            signature: self.signature.clone(),
        }
    }

    /// Its `userOpHash`.
    pub fn hash(&self) -> B256 {
        user_op_hash(self.entry_point, self.chain_id, &self.pack())
    }

    /// What its signers approve.
    pub fn message(&self) -> Message {
        self.entry_point.message(self.hash())
    }

    /// The sum of its gas limits.
    pub fn max_gas(&self) -> U256 {
        let own = [self.verification_gas, self.call_gas, self.pre_verification_gas];
        let paymaster = self.paymaster.iter().flat_map(|it| [it.verification_gas, it.post_op_gas]);
        own.into_iter().chain(paymaster).map(U256::from).sum()
    }

    /// The most that it can cost, in wei. The EntryPoint takes this much in advance.
    pub fn max_cost(&self) -> U256 {
        self.max_gas().saturating_mul(U256::from(self.max_fee_per_gas))
    }
}

fn halves(high: u128, low: u128) -> B256 {
    (U256::from(high) << 128_usize | U256::from(low)).into()
}
