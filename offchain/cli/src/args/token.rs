//! Amounts of ERC-20 tokens.

use alloy_primitives::{Address, U256};
use stile_client::{Chain, account::call::IERC20, amount::AmountError};

use crate::failure::{Exit, Failure, Result};

/// Reads a number of whole tokens, such as `12.5`, into the token's smallest unit. It never rounds.
pub async fn amount(chain: &Chain, token: Address, text: &str) -> Result<U256> {
    let refused = |why: &str| Exit::Usage.because(format!("invalid amount '{text}': {why}"));
    if text.contains(',') {
        return Err(refused(&AmountError::Comma.to_string()));
    }
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    if !is_digits(whole) || !is_digits(fraction) {
        return Err(refused("tokens are counted without a unit, like 12.5"));
    }

    let decimals = (chain.call(token, &IERC20::decimalsCall {}).await)
        .map_err(|error| Failure::from(error).trying_to("read the token's decimals"))?;
    let (decimals, fraction) = (usize::from(decimals), fraction.trim_end_matches('0'));
    if fraction.len() > decimals {
        return Err(refused(&format!("the token has only {decimals} decimals")));
    }
    U256::from_str_radix(&format!("{whole}{fraction:0<decimals$}"), 10)
        .map_err(|_| refused(&AmountError::TooLarge.to_string()))
}
