//! Fields laid end to end with no padding, in signatures and in storage words.

use alloc::vec::Vec;

use alloy_primitives::{Address, B256};

/// Reads untrusted bytes from the front. Each method gives `None` when they run out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn peek(&self) -> Option<u8> {
        self.0.first().copied()
    }

    #[inline]
    pub fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        let (taken, rest) = self.0.split_at_checked(length)?;
        self.0 = rest;
        Some(taken)
    }

    #[inline]
    pub fn array<const N: usize>(&mut self) -> Option<&'a [u8; N]> {
        let (taken, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(taken)
    }

    #[inline]
    pub fn byte(&mut self) -> Option<u8> {
        self.array().map(|&[byte]| byte)
    }

    /// An unsigned LEB128 number of up to four bytes, in its shortest form only.
    pub fn varint(&mut self) -> Option<u32> {
        let mut value = 0;
        for place in 0..4 {
            let byte = self.byte()?;
            value |= u32::from(byte & 0x7f) << (7 * place);
            if byte < 0x80 {
                return (byte != 0 || place == 0).then_some(value);
            }
        }
        None
    }

    /// Bytes after their length.
    pub fn sized(&mut self) -> Option<&'a [u8]> {
        let length = self.varint()?;
        self.take(length as usize)
    }

    /// `value`, if nothing is left over.
    pub fn finish<T>(self, value: T) -> Option<T> {
        self.0.is_empty().then_some(value)
    }
}

/// The largest number that a signature can carry.
pub const MAX_VARINT: u32 = (1 << 28) - 1;

pub(crate) fn write_varint(out: &mut Vec<u8>, mut value: usize) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}

pub(crate) fn write_sized(out: &mut Vec<u8>, bytes: &[u8]) {
    write_varint(out, bytes.len());
    out.extend_from_slice(bytes);
}

/// A storage word that holds `fields` from the left, and zeros after them.
pub fn pack(fields: &[&[u8]]) -> B256 {
    let mut word = B256::ZERO;
    let mut free = word.as_mut_slice();
    for field in fields {
        let Some((place, rest)) = free.split_at_mut_checked(field.len()) else { break };
        place.copy_from_slice(field);
        free = rest;
    }
    word
}

/// A time as the five bytes that are stored and signed, which last until the year 36812.
pub fn time_bytes(time: u64) -> [u8; 5] {
    let [_, _, _, bytes @ ..] = time.to_be_bytes();
    bytes
}

pub(crate) fn time_from_bytes([a, b, c, d, e]: [u8; 5]) -> u64 {
    u64::from_be_bytes([0, 0, 0, a, b, c, d, e])
}

/// Reads back what [`pack`] wrote, in the same order.
#[derive(Debug)]
pub struct Unpack<'a>(Reader<'a>);

impl<'a> Unpack<'a> {
    /// Starts at the left of `word`.
    #[inline]
    pub fn new(word: &'a B256) -> Self {
        Self(Reader(word.as_slice()))
    }

    /// The next `N` bytes.
    #[inline]
    pub fn bytes<const N: usize>(&mut self) -> [u8; N] {
        self.0.array().copied().unwrap_or([0; N])
    }

    /// The next byte.
    #[inline]
    pub fn u8(&mut self) -> u8 {
        u8::from_be_bytes(self.bytes())
    }

    /// The next four bytes.
    #[inline]
    pub fn u32(&mut self) -> u32 {
        u32::from_be_bytes(self.bytes())
    }

    /// The next sixteen bytes.
    #[inline]
    pub fn u128(&mut self) -> u128 {
        u128::from_be_bytes(self.bytes())
    }

    /// The next five bytes.
    #[inline]
    pub fn time(&mut self) -> u64 {
        time_from_bytes(self.bytes())
    }

    /// The next twenty bytes.
    #[inline]
    pub fn address(&mut self) -> Address {
        Address::new(self.bytes())
    }
}
