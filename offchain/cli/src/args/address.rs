//! Addresses on the command line.

use alloy_primitives::Address;

/// Reads an address. One in mixed case carries an EIP-55 checksum, which must hold.
pub fn parse(text: &str) -> Result<Address, &'static str> {
    let malformed = "an address is 0x and 40 hex digits";
    let digits = text.strip_prefix("0x").ok_or(malformed)?;
    let address: Address = text.parse().map_err(|_| malformed)?;
    let mixed_case = digits.contains(char::is_lowercase) && digits.contains(char::is_uppercase);
    if mixed_case && address.to_checksum(None) != text {
        return Err("its checksum is wrong, so it probably has a typo");
    }
    Ok(address)
}

/// Like [`parse`], for an address that must be able to act.
pub fn parse_nonzero(text: &str) -> Result<Address, &'static str> {
    Some(parse(text)?).filter(|address| !address.is_zero()).ok_or("nobody holds the zero address")
}
