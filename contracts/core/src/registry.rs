//! What an auth provider's registry may hold.

use alloy_primitives::{Address, U256};
use stile_interface::{
    IProviderRegistry::{AlreadyAValidator, MetadataTooLarge, ZeroAddress},
    ProviderConfig,
};

use crate::{Result, ensure};

/// In bytes.
const MAX_METADATA_SIZE: usize = 4096;

/// A registry whose configuration fails here can never be created, so no account should rely on it.
pub fn check_config(config: &ProviderConfig) -> Result {
    ensure!(!config.admin.is_zero(), ZeroAddress {});
    for (place, validator) in config.validators.iter().enumerate() {
        let is_repeated = config.validators.iter().take(place).any(|earlier| earlier == validator);
        check_new_validator(*validator, is_repeated || *validator == config.defaultValidator)?;
    }
    check_metadata(&config.metadata)
}

/// Fails for zero, and for a validator that the registry has already.
pub fn check_new_validator(validator: Address, is_known: bool) -> Result {
    ensure!(!validator.is_zero(), ZeroAddress {});
    ensure!(!is_known, AlreadyAValidator { validator });
    Ok(())
}

/// Only its size is checked.
pub fn check_metadata(metadata: &str) -> Result {
    let (size, limit) = (U256::from(metadata.len()), U256::from(MAX_METADATA_SIZE));
    ensure!(size <= limit, MetadataTooLarge { size, limit });
    Ok(())
}
