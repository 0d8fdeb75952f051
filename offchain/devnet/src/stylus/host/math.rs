//! Keccak and 256-bit arithmetic. Each result replaces the first operand, and dividing by zero gives zero.

use alloy_primitives::keccak256;

use super::{Host, Stop};
use crate::trace::Step;

impl Host<'_> {
    pub(super) fn native_keccak256(
        &mut self,
        data: u32,
        length: u32,
        hash: u32,
    ) -> Result<(), Stop> {
        self.spend_ink(21_000 * u64::from(length.div_ceil(32).saturating_sub(2)))?;
        let preimage = self.read(data, length)?;
        let digest = keccak256(preimage);
        if let Some(step) = Step::mapping_slot(preimage, digest) {
            self.record(step);
        }
        self.write(hash, digest)
    }

    pub(super) fn math_div(&mut self, value: u32, divisor: u32) -> Result<(), Stop> {
        let quotient = self.read_word(value)?.checked_div(self.read_word(divisor)?);
        self.write_word(value, quotient.unwrap_or_default())
    }

    pub(super) fn math_mod(&mut self, value: u32, modulus: u32) -> Result<(), Stop> {
        let remainder = self.read_word(value)?.checked_rem(self.read_word(modulus)?);
        self.write_word(value, remainder.unwrap_or_default())
    }

    pub(super) fn math_pow(&mut self, value: u32, exponent: u32) -> Result<(), Stop> {
        let (base, exponent) = (self.read_word(value)?, self.read_word(exponent)?);
        self.spend_ink(3_000 + 17_500 * (exponent.byte_len() as u64 + 1))?;
        self.write_word(value, base.wrapping_pow(exponent))
    }

    pub(super) fn math_add_mod(
        &mut self,
        value: u32,
        addend: u32,
        modulus: u32,
    ) -> Result<(), Stop> {
        let sum = self.read_word(value)?.add_mod(self.read_word(addend)?, self.read_word(modulus)?);
        self.write_word(value, sum)
    }

    pub(super) fn math_mul_mod(
        &mut self,
        value: u32,
        factor: u32,
        modulus: u32,
    ) -> Result<(), Stop> {
        let product =
            self.read_word(value)?.mul_mod(self.read_word(factor)?, self.read_word(modulus)?);
        self.write_word(value, product)
    }
}
