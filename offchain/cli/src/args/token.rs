//! Amounts of ERC-20 tokens.

use alloy_primitives::{Address, U256};
use stile_client::{
    Chain,
    account::call::IERC20,
    amount::{AmountError, Decimal},
};

use crate::failure::{Exit, Failure, Result};

/// Reads a number of whole tokens, such as `12.5`, into the token's smallest unit. It never rounds.
pub async fn amount(chain: &Chain, token: Address, text: &str) -> Result<U256> {
    let refused = |why: &str| Exit::Usage.because(format!("invalid amount '{text}': {why}"));
    let decimal = Decimal::parse(text).map_err(|error| match error {
        AmountError::Malformed => refused("tokens are counted without a unit, like 12.5"),
        _ => refused(&error.to_string()),
    })?;
    let decimals = (chain.call(token, &IERC20::decimalsCall {}).await)
        .map_err(|error| Failure::from(error).trying_to("read the token's decimals"))?;
    decimal.in_base_units(decimals.into()).map_err(|error| match error {
        AmountError::TooPrecise => refused(&format!("the token has only {decimals} decimals")),
        _ => refused(&error.to_string()),
    })
}
