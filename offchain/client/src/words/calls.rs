//! What calldata does. Signers decide by this, so it is read from the very bytes that they sign, and
//! whatever is not in its canonical encoding is shown in hex.

use std::{collections::HashMap, sync::LazyLock};

use alloy_dyn_abi::{DynSolValue, JsonAbiExt};
use alloy_json_abi::Function;
use alloy_primitives::{Address, Selector};
use alloy_sol_types::{SolCall, abi::AbiDecoderConfig};
use stile_interface::{
    Call,
    IAccountCore::{executeBatchCall, executeCall},
    IAccountRecovery::setRecoveryDelaysCall,
    IAccountSessions::grantSessionCall,
    IAccountSettings::changePolicyCall,
    IOperations::executeUserOpCall,
    export::INTERFACES,
};

use super::policy;
use crate::{
    amount::Ether,
    erc20::IERC20::{approveCall, transferCall},
    release::two_factor_hook,
};

/// Nested arrays whose offsets overlap decode to the cube of their size, so longer calldata is shown
/// in hex. This has room for the largest list of authenticators.
const MAX_DECODED: usize = 4100;

/// One line for each call in an operation's calldata.
pub fn operation(account: Address, calldata: &[u8]) -> Vec<String> {
    let calldata = calldata.strip_prefix(&executeUserOpCall::SELECTOR).unwrap_or(calldata);
    let calls = match (exactly(calldata), exactly(calldata)) {
        (Some(executeCall { target, value, data }), _) => vec![Call { target, value, data }],
        (_, Some(executeBatchCall { calls })) => calls,
        _ => vec![Call { target: account, data: calldata.to_vec().into(), ..Call::default() }],
    };
    batch(account, &calls)
}

pub fn batch(account: Address, calls: &[Call]) -> Vec<String> {
    calls.iter().map(|it| call(account, it)).collect()
}

/// Only the strict decoder stops at offsets that overlap, before it has copied their data many times.
pub fn exactly<C: SolCall>(calldata: &[u8]) -> Option<C> {
    let strict = AbiDecoderConfig::new().strict(true);
    C::abi_decode_with_config(calldata, strict).ok().filter(|call| call.abi_encode() == calldata)
}

fn call(account: Address, Call { target, value, data }: &Call) -> String {
    if data.is_empty() {
        return format!("send {} to {target}", Ether(*value));
    }
    let known = match *target {
        target if target == account => setting(data),
        target if target == two_factor_hook() => {
            function(data).map(|it| format!("call {it} on the 2FA hook"))
        }
        token => token_call(token, data),
    };
    let text = known.unwrap_or_else(|| match *target == account {
        true => format!("call the account itself, which may change its keys, with {data}"),
        false => format!("call {target} with {data}"),
    });
    if value.is_zero() { text } else { format!("{text}, sending {}", Ether(*value)) }
}

fn setting(data: &[u8]) -> Option<String> {
    Some(if let Some(changePolicyCall { change }) = exactly(data) {
        policy::change(&change)
    } else if let Some(grantSessionCall { session }) = exactly(data) {
        format!("grant a session: {}", policy::session(&session))
    } else if let Some(setRecoveryDelaysCall { delays }) = exactly(data) {
        format!("set recovery: {}", policy::recovery(delays))
    } else {
        format!("call {} on the account", function(data)?)
    })
}

fn token_call(token: Address, data: &[u8]) -> Option<String> {
    if let Some(transferCall { to, amount }) = exactly(data) {
        return Some(format!("send {amount} base units of token {token} to {to}"));
    }
    let approveCall { spender, amount } = exactly(data)?;
    // ERC-721 has the same function, where even 0 gives something away.
    Some(format!(
        "let {spender} spend {amount} base units of token {token}, or take its NFT of that number"
    ))
}

/// A function of one of Stile's programs, as `name(arguments)`.
fn function(data: &[u8]) -> Option<String> {
    static KNOWN: LazyLock<HashMap<Selector, Function>> = LazyLock::new(|| {
        let functions = INTERFACES.iter().flat_map(|it| it.abi().functions.into_values().flatten());
        functions.map(|function| (function.selector(), function)).collect()
    });
    let (selector, arguments) =
        data.split_first_chunk::<4>().filter(|_| data.len() <= MAX_DECODED)?;
    let function = KNOWN.get(&Selector::from(selector))?;
    let values = function.abi_decode_input(arguments).ok()?;
    let is_canonical = function.abi_encode_input(&values).ok()? == data;
    is_canonical.then(|| format!("{}{}", function.name, super::value(&DynSolValue::Tuple(values))))
}
