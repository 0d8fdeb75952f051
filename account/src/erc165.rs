//! ERC-165. The hot program answers it, because entering two uncached programs would take more than
//! the 30,000 gas that callers give.

use alloy_sol_types::SolCall;
use stile_core::calldata::Calldata;
use stile_interface::{
    IAccountCore, IAccountMessages, IAccountMetadata, IAccountViews, IERC7821, IOperations,
};
use stile_runtime::dispatch::{Answer, refuse_value};

/// Each ERC-165 interface that the account answers, as its functions.
const INTERFACES: [&[[u8; 4]]; 9] = [
    &[IAccountCore::supportsInterfaceCall::SELECTOR],
    &[IAccountCore::validateUserOpCall::SELECTOR],
    &[IOperations::executeUserOpCall::SELECTOR],
    &[IAccountCore::onERC721ReceivedCall::SELECTOR],
    &[
        IAccountCore::onERC1155ReceivedCall::SELECTOR,
        IAccountCore::onERC1155BatchReceivedCall::SELECTOR,
    ],
    &[IAccountMessages::isValidSignatureCall::SELECTOR],
    &[IAccountViews::eip712DomainCall::SELECTOR],
    &[IERC7821::executeCall::SELECTOR, IAccountViews::supportsExecutionModeCall::SELECTOR],
    &[IAccountMetadata::getAuthenticationInfoCall::SELECTOR],
];

#[cold]
pub fn supports_interface(calldata: Calldata<'_>) -> Answer {
    refuse_value()?;
    let wanted = calldata.read(|arguments| {
        let (&id, padding) = arguments.word(0)?.split_first_chunk()?;
        (padding == [0; 28]).then_some(u32::from_be_bytes(id))
    })?;
    let xor = |id, selector: &[u8; 4]| id ^ u32::from_be_bytes(*selector);
    let is_supported = INTERFACES.iter().any(|selectors| selectors.iter().fold(0, xor) == wanted);
    Ok(IAccountCore::supportsInterfaceCall::abi_encode_returns(&is_supported))
}
