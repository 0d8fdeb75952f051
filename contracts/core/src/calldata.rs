//! ABI-encoded calldata, read in place. The hot path uses this instead of a decoder that copies.

use alloc::{vec, vec::Vec};

use alloy_primitives::{Address, B256, U256};
use alloy_sol_types::{SolCall, abi};
use stile_interface::{CallErrors::MalformedCalldata, IAccountCore};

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

    /// The arguments of `checkSignature`.
    pub fn hash_and_signature(self) -> Result<(B256, &'a [u8])> {
        self.read(|arguments| Some((arguments.word(0)?.into(), arguments.bytes(1)?)))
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

/// The calldata of `C` from its tokens, which borrow their bytes where `C` itself would copy them.
pub fn encode_call<'a, C: SolCall>(tokens: &C::Token<'a>) -> Vec<u8> {
    [&C::SELECTOR[..], &abi::encode_sequence(tokens)].concat()
}
