//! Turns revert data into words.

use std::{collections::HashMap, sync::LazyLock};

use alloy_dyn_abi::{DynSolValue, JsonAbiExt};
use alloy_json_abi::Error;
use alloy_primitives::{Selector, hex};
use alloy_sol_types::SolError;
use stile_interface::export::{INTERFACES, Interface};

use crate::{arbitrum::ArbWasm, words};

/// The errors of Solidity itself, and of EntryPoint 0.7 and 0.8.
const FOREIGN: &[&str] = &[
    "Error(string)",
    "Panic(uint256)",
    "FailedOp(uint256,string)",
    "FailedOpWithRevert(uint256,string,bytes)",
    "PostOpReverted(bytes)",
    "SignatureValidationFailed(address)",
    "SenderAddressResult(address)",
    "DelegateAndRevert(bool,bytes)",
    "ReentrancyGuardReentrantCall()",
];

/// Revert data is a stranger's, so errors wrapped in errors are followed only this far.
const MAX_NESTING: usize = 4;

static KNOWN: LazyLock<HashMap<Selector, Error>> = LazyLock::new(|| {
    let abis = INTERFACES.iter().map(Interface::abi).chain([ArbWasm::abi::contract()]);
    let declared = abis.flat_map(|abi| abi.errors.into_values().flatten());
    let foreign = FOREIGN.iter().filter_map(|signature| Error::parse(signature).ok());
    declared.chain(foreign).map(|error| (error.selector(), error)).collect()
});

/// Describes revert data as `Name(arguments)`, and so too an error that it wraps.
///
/// It knows the errors of Stile, the EntryPoint, ArbWasm and Solidity. Any other is shown in hex.
pub fn describe(data: &[u8]) -> String {
    match decode(data, MAX_NESTING) {
        Some(description) => description,
        None if data.is_empty() => "no reason".to_owned(),
        None => format!("unknown error {}", hex::encode_prefixed(data)),
    }
}

/// Whether `data` is an `E`.
pub(crate) fn is<E: SolError>(data: &[u8]) -> bool {
    data.starts_with(&E::SELECTOR)
}

fn decode(data: &[u8], nesting: usize) -> Option<String> {
    let nesting = nesting.checked_sub(1)?;
    let (selector, arguments) = data.split_first_chunk::<4>()?;
    let error = KNOWN.get(&Selector::from(selector))?;
    let values = DynSolValue::Tuple(error.abi_decode_input(arguments).ok()?);
    let wrapped =
        |bytes: &[u8]| decode(bytes, nesting).unwrap_or_else(|| hex::encode_prefixed(bytes));
    Some(format!("{}{}", error.name, words::value_with(&values, &wrapped)))
}

#[cfg(test)]
mod tests {
    use alloy_primitives::{Address, U256};
    use alloy_sol_types::{Revert, sol};
    use stile_interface::PolicyErrors::UnknownEntryPoint;

    use super::*;

    sol! {
        error FailedOpWithRevert(uint256 opIndex, string reason, bytes inner);
        error PostOpReverted(bytes returnData);
    }

    #[test]
    fn every_foreign_signature_parses() {
        for signature in FOREIGN {
            assert_eq!(Error::parse(signature).unwrap().signature(), *signature);
        }
    }

    #[test]
    fn an_error_inside_the_entry_points_is_named_too() {
        let inner = ArbWasm::ProgramExpired { ageInSeconds: 9 }.abi_encode().into();
        let data =
            FailedOpWithRevert { opIndex: U256::ZERO, reason: "AA23 reverted".into(), inner };

        let expected = r#"FailedOpWithRevert(0, "AA23 reverted", ProgramExpired(9))"#;
        assert_eq!(describe(&data.abi_encode()), expected);
    }

    #[test]
    fn stiles_own_errors_are_named_with_their_values() {
        let error = UnknownEntryPoint { entryPoint: Address::with_last_byte(7) };

        let expected = "UnknownEntryPoint(0x0000000000000000000000000000000000000007)";
        assert_eq!(describe(&error.abi_encode()), expected);
    }

    #[test]
    fn a_reason_cannot_break_the_line_or_steer_the_terminal() {
        let data = Revert::from("a\nb\x1b[2J").abi_encode();

        assert_eq!(describe(&data), r#"Error("a\nb\u{1b}[2J")"#);
    }

    #[test]
    fn empty_unknown_and_truncated_data_are_shown_as_they_are() {
        assert_eq!(describe(&[]), "no reason");
        assert_eq!(describe(&[1, 2, 3, 4, 5]), "unknown error 0x0102030405");
        assert_eq!(describe(&Revert::SELECTOR), "unknown error 0x08c379a0");
    }

    #[test]
    fn deep_nesting_is_cut_off() {
        let wrap = |data: Vec<u8>, _| PostOpReverted { returnData: data.into() }.abi_encode();

        let description = describe(&(0..50).fold(Vec::new(), wrap));

        assert_eq!(description.matches("PostOpReverted").count(), MAX_NESTING);
    }
}
