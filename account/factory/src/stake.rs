//! The factory's stake at each EntryPoint. Bundlers want it before they let a new account's first
//! operation touch its hooks' storage. The EntryPoints emit the events.

use alloy_primitives::Address;
use alloy_sol_types::SolCall;
use stile_core::{Result, code::FACTORY_ADMIN_SLOT, ensure, entry_point::EntryPoint};
use stile_interface::PolicyErrors::NoCode;
use stile_runtime::{Slot, calls, dispatch::require_caller, host};

/// Written by the init code, so there is no initialiser to race for, and it is part of the address.
pub fn admin() -> Address {
    Address::from_word(Slot(FACTORY_ADMIN_SLOT).get())
}

/// Passes the admin's call, and its ETH, on to an EntryPoint.
pub fn forward(entry_point: Address, call: &impl SolCall) -> Result {
    require_caller(admin())?;
    EntryPoint::at(entry_point)?;
    ensure!(host::has_code(entry_point), NoCode { target: entry_point });
    calls::call(entry_point, host::value().into(), &call.abi_encode())
}
