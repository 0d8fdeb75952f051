//! Where dApps find the account's authenticators (ERC-6662). The list is stored as it is returned.

use alloc::vec::Vec;

use alloy_primitives::{B256, U256};
use alloy_sol_types::SolCall;
use stile_account_common::{access::require_approved, storage::METADATA};
use stile_core::{Result, ensure};
use stile_interface::{
    AuthenticationInfo,
    IAccountMetadata::getAuthenticationInfoCall,
    IAccountMetadataSetter::{AuthenticationInfoSet, MetadataTooLarge},
};
use stile_runtime::host;

/// Of the ABI-encoded list, in bytes. A larger schema goes behind a URI.
const MAX_SIZE: usize = 4096;

pub fn encoded() -> Vec<u8> {
    match U256::from_be_bytes(METADATA.get().0).saturating_to() {
        0 => getAuthenticationInfoCall::abi_encode_returns(&Vec::new()),
        length => METADATA.entry(B256::ZERO).get_bytes(length),
    }
}

pub fn set(info: Vec<AuthenticationInfo>) -> Result {
    require_approved()?;
    let encoded = getAuthenticationInfoCall::abi_encode_returns(&info);
    let (size, limit) = (U256::from(encoded.len()), U256::from(MAX_SIZE));
    ensure!(size <= limit, MetadataTooLarge { size, limit });
    METADATA.set(size.into());
    METADATA.entry(B256::ZERO).set_bytes(&encoded);
    host::emit(AuthenticationInfoSet { info });
    Ok(())
}
