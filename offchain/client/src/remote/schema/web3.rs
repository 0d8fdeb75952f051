//! `web3:` URLs (ERC-4804), on one chain and without a name service.

use alloy_dyn_abi::{DynSolType, DynSolValue};
use alloy_primitives::{Address, B256, Bytes, keccak256};
use alloy_sol_types::{SolValue, sol};
use percent_encoding::percent_decode_str;

use crate::{Chain, Error, Transaction, words};

sol! {
    function resolveMode() external view returns (bytes32);
}

/// The chain of a URL that names none.
const MAINNET: u64 = 1;

/// A call of a contract, written as a URL.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Web3Url {
    from: Address,
    contract: Address,
    path: String,
    query: Option<String>,
}

impl Web3Url {
    /// Reads `web3://[from@]contract:chain[/path][?query]`, if it is for the chain with this id.
    pub fn parse(url: &str, chain_id: u64) -> Result<Self, String> {
        let rest = url.split_once("://").filter(|(scheme, _)| scheme.eq_ignore_ascii_case("web3"));
        let rest = rest.ok_or("it does not begin with web3://")?.1;
        let rest = rest.split_once('#').map_or(rest, |(before, _)| before);
        let (rest, query) = rest.split_once('?').map_or((rest, None), |(a, b)| (a, Some(b.into())));
        let (authority, path) = rest.split_once('/').unwrap_or((rest, ""));
        let (from, host) = match authority.split_once('@') {
            Some((from, host)) => (address(from)?, host),
            None => (Address::ZERO, authority),
        };
        let (contract, chain) = match host.split_once(':') {
            Some((contract, chain)) => (contract, chain.parse().ok()),
            None => (host, Some(MAINNET)),
        };
        match chain == Some(chain_id) {
            true => Ok(Self { from, contract: address(contract)?, path: path.into(), query }),
            false => Err(format!("it does not name the account's chain, {chain_id}")),
        }
    }

    /// What a contract in manual mode is called with.
    pub fn manual_calldata(&self) -> Bytes {
        let query = self.query.as_ref().map(|query| format!("?{query}")).unwrap_or_default();
        format!("/{}{query}", self.path).into_bytes().into()
    }

    /// What a contract in auto mode is called with.
    pub fn auto_calldata(&self) -> Result<Bytes, String> {
        let mut attributes = self.query.iter().flat_map(|query| query.split('&'));
        if attributes.any(|it| matches!(it.split('=').next(), Some("returns" | "returnTypes"))) {
            return Err("`returns` would give an array, which is no schema".to_owned());
        }
        let mut segments = self.path.split('/');
        let method = segments.next().unwrap_or_default();
        if self.path.is_empty() {
            return Ok(Bytes::new());
        }
        if method.is_empty()
            || !method.chars().all(|c| c.is_ascii_alphanumeric() || "_$".contains(c))
        {
            return Err("its path does not begin with a function's name".to_owned());
        }
        let unreadable =
            |text| format!("its argument `{}` is not supported", words::one_line(text));
        let arguments = segments.map(|text| argument(text).ok_or_else(|| unreadable(text)));
        let (types, values): (Vec<String>, Vec<_>) = arguments.collect::<Result<_, _>>()?;
        let signature = format!("{method}({})", types.join(","));
        Ok([&keccak256(signature)[..4], &DynSolValue::Tuple(values).abi_encode_params()]
            .concat()
            .into())
    }

    pub(super) async fn read(&self, chain: &Chain) -> Result<Vec<u8>, String> {
        let mode = match chain.call(self.contract, &resolveModeCall {}).await {
            Err(Error::Reverted(_) | Error::BadReturn { .. }) => B256::ZERO,
            mode => mode.map_err(words::one_line)?,
        };
        let calldata = if mode == B256::right_padding_from(b"manual") {
            self.manual_calldata()
        } else if mode == B256::right_padding_from(b"auto") || mode.is_zero() {
            self.auto_calldata()?
        } else {
            return Err("its contract's mode is neither auto nor manual".to_owned());
        };
        let call = Transaction::new(self.contract, calldata);
        let output = chain.simulate(self.from, &call, None).await.map_err(words::one_line)?;
        Bytes::abi_decode(&output)
            .map(Vec::from)
            .map_err(|_| "its contract returned no bytes".into())
    }
}

fn address(text: &str) -> Result<Address, &'static str> {
    let address = text.parse().ok().filter(|_| text.starts_with("0x"));
    address.ok_or("it has no address where one belongs, and names are not looked up")
}

/// Reads `type!value`, or a value whose form tells its type.
fn argument(segment: &str) -> Option<(String, DynSolValue)> {
    let (name, text) = segment.split_once('!').unwrap_or_else(|| {
        let name = match segment.strip_prefix("0x").map(str::len) {
            Some(64) => "bytes32",
            Some(40) => "address",
            Some(_) => "bytes",
            None => "uint256",
        };
        (name, segment)
    });
    // That leaves out arrays and tuples.
    name.chars().all(|c| c.is_ascii_alphanumeric()).then_some(())?;
    let (kind, text) =
        (DynSolType::parse(name).ok()?, percent_decode_str(text).decode_utf8().ok()?);
    let value = match kind {
        DynSolType::String => DynSolValue::String(text.into_owned()),
        _ if text.is_empty() => return None,
        _ => kind.coerce_json(&text.into()).ok()?,
    };
    Some((kind.to_string(), value))
}
