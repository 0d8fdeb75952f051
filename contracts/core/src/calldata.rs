//! ABI-encoded calldata, read in place. The hot path uses this instead of a decoder that copies.

use alloc::{vec, vec::Vec};

use alloy_primitives::{Address, U256};
use alloy_sol_types::{
    SolCall, SolType,
    abi::{
        self,
        token::{PackedSeqToken, WordToken},
    },
};
use stile_interface::{
    CallErrors::MalformedCalldata, IAccountCore, IOperations, PackedUserOperation,
};

use crate::{Result, Revert};

/// A call's selector and arguments.
#[derive(Clone, Copy, Debug)]
pub struct Calldata<'a> {
    /// Its first four bytes.
    pub selector: [u8; 4],
    /// The rest.
    pub arguments: Tuple<'a>,
}

impl<'a> Calldata<'a> {
    /// Fails on fewer than four bytes.
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let (&selector, arguments) = bytes.split_first_chunk().ok_or_else(|| malformed([0; 4]))?;
        Ok(Self { selector, arguments: Tuple(arguments) })
    }

    /// What `read` makes of the arguments, or `MalformedCalldata`.
    #[inline]
    pub fn read<T>(self, read: impl FnOnce(Tuple<'a>) -> Option<T>) -> Result<T> {
        read(self.arguments).ok_or_else(|| malformed(self.selector))
    }
}

/// The error for arguments that do not decode.
pub fn malformed(selector: [u8; 4]) -> Revert {
    MalformedCalldata { selector: selector.into() }.into()
}

/// An encoded tuple, from its head to the end of the data. Fields are named by position.
#[derive(Clone, Copy, Debug)]
pub struct Tuple<'a>(pub &'a [u8]);

impl<'a> Tuple<'a> {
    /// A `bytes32`.
    #[inline]
    pub fn word(self, index: usize) -> Option<&'a [u8; 32]> {
        self.0.as_chunks().0.get(index)
    }

    /// A `uint256`.
    #[inline]
    pub fn uint(self, index: usize) -> Option<U256> {
        self.word(index).map(|&word| U256::from_be_bytes(word))
    }

    /// An `address`, whose padding must be zero.
    #[inline]
    pub fn address(self, index: usize) -> Option<Address> {
        let (padding, address) = self.word(index)?.split_last_chunk()?;
        (padding == [0; 12]).then(|| Address::new(*address))
    }

    /// An offset or a length.
    pub fn size(self, index: usize) -> Option<usize> {
        let (padding, size) = self.word(index)?.split_last_chunk()?;
        let padding = padding.as_chunks::<4>().0.iter();
        let high_bits = padding.fold(0, |bits, &chunk| bits | u32::from_ne_bytes(chunk));
        (high_bits == 0).then(|| u32::from_be_bytes(*size) as usize)
    }

    /// A dynamic tuple.
    #[inline]
    pub fn tuple(self, index: usize) -> Option<Self> {
        self.0.get(self.size(index)?..).map(Self)
    }

    /// An array: its length, and its items as a tuple.
    pub fn array(self, index: usize) -> Option<(usize, Self)> {
        let array = self.tuple(index)?;
        Some((array.size(0)?, Self(array.0.get(32..)?)))
    }

    /// A `bytes`.
    #[inline]
    pub fn bytes(self, index: usize) -> Option<&'a [u8]> {
        let (length, content) = self.array(index)?;
        content.0.get(..length)
    }
}

/// One call for the account to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Call<'a> {
    /// Whom to call.
    pub target: Address,
    /// In wei.
    pub value: U256,
    /// The calldata.
    pub data: &'a [u8],
}

impl<'a> Call<'a> {
    /// Reads `(address, uint256, bytes)`.
    pub fn read(tuple: Tuple<'a>) -> Option<Self> {
        Some(Self { target: tuple.address(0)?, value: tuple.uint(1)?, data: tuple.bytes(2)? })
    }

    /// Reads a tuple whose first field is an array of calls.
    pub fn read_batch(tuple: Tuple<'a>) -> Option<Vec<Self>> {
        let (length, items) = tuple.array(0)?;
        (0..length).map(|index| Self::read(items.tuple(index)?)).collect()
    }

    /// Reads the calldata of `execute` or `executeBatch`, and of nothing else.
    pub fn read_either(calldata: Calldata<'a>) -> Result<Vec<Self>> {
        calldata.read(|arguments| match calldata.selector {
            IAccountCore::executeCall::SELECTOR => Some(vec![Self::read(arguments)?]),
            IAccountCore::executeBatchCall::SELECTOR => Self::read_batch(arguments),
            _ => None,
        })
    }
}

/// Whether an ERC-7821 mode is the one that the account runs: a single batch with no `opData`.
pub fn is_batch_mode(mode: &[u8; 32]) -> bool {
    mode.starts_with(&[1, 0, 0, 0, 0, 0, 0, 0, 0, 0])
}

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

/// The calldata of `C` from its tokens, which borrow their bytes where `C` itself would copy them.
pub fn encode_call<'a, C: SolCall>(tokens: &C::Token<'a>) -> Vec<u8> {
    [&C::SELECTOR[..], &abi::encode_sequence(tokens)].concat()
}

/// How an operation is paid for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fee {
    /// `None` if the account pays.
    pub paymaster: Option<Address>,
    /// EntryPoint's prefund in wei: it never charges more.
    pub most: U256,
}
