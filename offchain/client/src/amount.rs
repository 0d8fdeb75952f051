//! Amounts of ETH, as people write and read them.

use std::fmt;

use alloy_primitives::{U256, utils::format_ether};

/// Each unit's names, and its decimals.
const UNITS: [(&str, usize); 4] = [("ether", 18), ("eth", 18), ("gwei", 9), ("wei", 0)];

/// Why text is not an amount.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its variant means")]
pub enum AmountError {
    #[error("a comma is ambiguous: write 1000 for a thousand, and 1.5 for one and a half")]
    Comma,
    #[error("an amount needs its unit: ether, gwei or wei")]
    NoUnit,
    #[error("`{0}` is no unit: use ether, gwei or wei")]
    UnknownUnit(String),
    #[error("an amount is written like `0.1 ether` or `5 gwei`")]
    Malformed,
    #[error("the amount has a fraction of a wei")]
    TooPrecise,
    #[error("the amount is too large")]
    TooLarge,
}

/// Reads an amount such as `0.1 ether`, `0.1eth` or `5 gwei`, into wei. It never rounds or guesses.
pub fn parse(text: &str) -> Result<U256, AmountError> {
    let text = text.trim();
    let number = text.trim_end_matches(char::is_alphabetic);
    let (number, unit) = (number.trim_end(), &text[number.len()..]);
    let decimal = Decimal::parse(number)?;
    let decimals = match UNITS.iter().find(|(name, _)| name.eq_ignore_ascii_case(unit)) {
        Some(&(_, decimals)) => decimals,
        None if number == "0" && unit.is_empty() => 0,
        None if unit.is_empty() => return Err(AmountError::NoUnit),
        None => return Err(AmountError::UnknownUnit(unit.to_owned())),
    };
    decimal.in_base_units(decimals)
}

/// A number such as `12.5`, whose unit is not known yet.
#[derive(Clone, Copy, Debug)]
pub struct Decimal<'a> {
    whole: &'a str,
    fraction: &'a str,
}

impl<'a> Decimal<'a> {
    /// Reads digits, with at most one point among them.
    pub fn parse(text: &'a str) -> Result<Self, AmountError> {
        if text.contains(',') {
            return Err(AmountError::Comma);
        }
        let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
        let is_digits =
            |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        if !is_digits(whole) || !is_digits(fraction) {
            return Err(AmountError::Malformed);
        }
        Ok(Self { whole, fraction: fraction.trim_end_matches('0') })
    }

    /// The number times ten to the `decimals`. It never rounds.
    pub fn in_base_units(self, decimals: usize) -> Result<U256, AmountError> {
        let Self { whole, fraction } = self;
        if fraction.len() > decimals {
            return Err(AmountError::TooPrecise);
        }
        U256::from_str_radix(&format!("{whole}{fraction:0<decimals$}"), 10)
            .map_err(|_| AmountError::TooLarge)
    }
}

/// Displays wei as ETH, exactly, such as `0.1 ETH`.
#[derive(Clone, Copy, Debug)]
pub struct Ether(pub U256);

impl fmt::Display for Ether {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimal = format_ether(self.0);
        f.pad(&format!("{} ETH", decimal.trim_end_matches('0').trim_end_matches('.')))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_amount_with_a_unit_is_read_exactly() {
        for (text, wei) in [
            ("0.1 ether", 100_000_000_000_000_000_u128),
            ("0.1eth", 100_000_000_000_000_000),
            (" 20 ETH ", 20_000_000_000_000_000_000),
            ("5 gwei", 5_000_000_000),
            ("0.000000001 gwei", 1),
            ("7.000 wei", 7),
            ("0", 0),
        ] {
            assert_eq!(parse(text), Ok(U256::from(wei)), "{text}");
        }
    }

    #[test]
    fn an_ambiguous_or_impossible_amount_is_refused() {
        for (text, error) in [
            ("1,000", AmountError::Comma),
            ("1,5 ether", AmountError::Comma),
            ("1", AmountError::NoUnit),
            ("1 btc", AmountError::UnknownUnit("btc".into())),
            ("", AmountError::Malformed),
            ("-1 ether", AmountError::Malformed),
            ("1e18 wei", AmountError::Malformed),
            ("1 000 wei", AmountError::Malformed),
            ("1.000.000 wei", AmountError::Malformed),
            ("0.5 wei", AmountError::TooPrecise),
            (&format!("{} gwei", U256::MAX), AmountError::TooLarge),
        ] {
            assert_eq!(parse(text), Err(error), "{text}");
        }
    }

    #[test]
    fn what_is_displayed_reads_back_the_same() {
        for text in ["0 ETH", "10 ETH", "0.1 ETH", "1.000000000000000001 ETH"] {
            assert_eq!(Ether(parse(text).unwrap()).to_string(), text);
        }
    }
}
