//! Installed hooks, in order: `address (20) ‖ when it can be uninstalled (5)`. The header counts them.

use alloc::vec::Vec;

use alloy_primitives::Address;
use stile_core::{
    Result,
    header::Header,
    packed::{Unpack, pack, time_bytes},
};
use stile_interface::{HookInfo, PolicyErrors::HookNotFound};

use super::HOOKS;

/// The hook at `index`, which must be below the header's count.
pub fn get(index: u8) -> HookInfo {
    let word = HOOKS.plus(index.into()).get();
    let mut fields = Unpack::new(&word);
    HookInfo { hook: fields.address(), removableAt: fields.time() }
}

/// Puts a hook at `index`.
pub fn set(index: u8, info: &HookInfo) {
    HOOKS.plus(index.into()).set(pack(&[info.hook.as_slice(), &time_bytes(info.removableAt)]));
}

/// Every hook.
pub fn all(header: &Header) -> Vec<HookInfo> {
    (0..header.hook_count).map(get).collect()
}

/// Every hook's address.
pub fn addresses(header: &Header) -> Vec<Address> {
    (0..header.hook_count).map(|index| get(index).hook).collect()
}

/// Where `hook` is installed, if it is.
pub fn find(header: &Header, hook: Address) -> Option<u8> {
    (0..header.hook_count).find(|&index| get(index).hook == hook)
}

/// As [`find`], for a hook that must be installed.
pub fn index_of(header: &Header, hook: Address) -> Result<u8> {
    Ok(find(header, hook).ok_or(HookNotFound { hook })?)
}
