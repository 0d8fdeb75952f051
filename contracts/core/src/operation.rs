//! A user operation, read in place.

use alloy_primitives::{Address, U256};
use alloy_sol_types::{
    SolCall, SolType,
    abi::token::{PackedSeqToken, WordToken},
};
use stile_interface::{IOperations, PackedUserOperation};

use crate::calldata::Tuple;

/// A `PackedUserOperation` and its hash: the first two arguments of `validateUserOp` and of
/// `executeUserOp`. Fields that most operations do not need are read only when asked for.
#[derive(Clone, Copy, Debug)]
pub struct UserOp<'a> {
    fields: Tuple<'a>,
    /// The hash that its signers approve.
    pub hash: &'a [u8; 32],
    /// What it asks the account to do.
    pub call_data: &'a [u8],
    /// Its signature.
    pub signature: &'a [u8],
}

impl<'a> UserOp<'a> {
    const SENDER: usize = 0;
    const NONCE: usize = 1;
    const INIT_CODE: usize = 2;
    const CALL_DATA: usize = 3;
    const ACCOUNT_GAS_LIMITS: usize = 4;
    const PRE_VERIFICATION_GAS: usize = 5;
    const GAS_FEES: usize = 6;
    const PAYMASTER_AND_DATA: usize = 7;
    const SIGNATURE: usize = 8;

    /// Reads the arguments of a call that starts with an operation and its hash.
    #[inline]
    pub fn read(arguments: Tuple<'a>) -> Option<Self> {
        let fields = arguments.tuple(0)?;
        Some(Self {
            fields,
            hash: arguments.word(1)?,
            call_data: fields.bytes(Self::CALL_DATA)?,
            signature: fields.bytes(Self::SIGNATURE)?,
        })
    }

    /// What follows the selector, if EntryPoint will run this operation through `executeUserOp`.
    #[inline]
    pub fn wrapped_call(&self) -> Option<&'a [u8]> {
        self.call_data.strip_prefix(&IOperations::executeUserOpCall::SELECTOR)
    }

    /// Who pays for it, and how much at most.
    pub fn fee(&self) -> Option<Fee> {
        let halves = |word: &[u8; 32]| {
            let word = U256::from_be_bytes(*word);
            (word >> 128, word & U256::from(u128::MAX))
        };
        let sum = |(high, low): (U256, U256)| high + low;
        let mut gas = sum(halves(self.fields.word(Self::ACCOUNT_GAS_LIMITS)?))
            .saturating_add(self.fields.uint(Self::PRE_VERIFICATION_GAS)?);
        let mut paymaster = None;
        let paymaster_and_data = self.fields.bytes(Self::PAYMASTER_AND_DATA)?;
        if !paymaster_and_data.is_empty() {
            let (address, rest) = paymaster_and_data.split_first_chunk()?;
            paymaster = Some(Address::new(*address));
            gas = gas.saturating_add(sum(halves(rest.first_chunk()?)));
        }
        let (_, max_fee_per_gas) = halves(self.fields.word(Self::GAS_FEES)?);
        Some(Fee { paymaster, most: gas.saturating_mul(max_fee_per_gas) })
    }

    /// Its fields as alloy's encoder takes them, to pass on to a hook.
    pub fn tokens(&self) -> Option<<PackedUserOperation as SolType>::Token<'a>> {
        let word = |index| self.fields.word(index).map(|&word| WordToken(word.into()));
        let bytes = |index| self.fields.bytes(index).map(PackedSeqToken);
        Some((
            word(Self::SENDER)?,
            word(Self::NONCE)?,
            bytes(Self::INIT_CODE)?,
            PackedSeqToken(self.call_data),
            word(Self::ACCOUNT_GAS_LIMITS)?,
            word(Self::PRE_VERIFICATION_GAS)?,
            word(Self::GAS_FEES)?,
            bytes(Self::PAYMASTER_AND_DATA)?,
            PackedSeqToken(self.signature),
        ))
    }
}

/// How an operation is paid for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fee {
    /// `None` if the account pays.
    pub paymaster: Option<Address>,
    /// EntryPoint's prefund in wei: it never charges more.
    pub most: U256,
}
