//! The fee for the machine code that nodes keep for a program. It rises with recent demand.

use alloy_primitives::U256;
use alloy_sol_types::sol;
use revm::context_interface::JournalTr;

use super::{
    call::{Call, Failure, READ_GAS, revert},
    storage::{ARBOS, Slot},
};

sol! {
    error ProgramInsufficientValue(uint256 have, uint256 want);
}

const MIN_WEI_PER_BYTE: u64 = 82_928_201;
/// Demand drains at a tebibyte a year.
const DRAINED_BYTES_PER_SECOND: u32 = 34_865;
/// The demand at which the price is e times the least.
const INERTIA: u64 = 21_360_419;
const BASIS_POINTS: u64 = 10_000;

/// Takes the fee for `bytes` out of the call's value, gives back the rest, and returns the fee.
pub fn pay(call: &mut Call, bytes: u32) -> Result<U256, Failure> {
    let fee = U256::from(wei_per_byte(add_demand(call, bytes)?).saturating_mul(bytes.into()));
    let value = call.inputs.value.get();
    let change = value
        .checked_sub(fee)
        .ok_or_else(|| revert(ProgramInsufficientValue { have: value, want: fee }))?;

    // Nitro reads the three constants above, and where fees go, from storage.
    call.spend(4 * READ_GAS)?;
    for (recipient, amount) in [(ARBOS, fee), (call.inputs.caller, change)] {
        let journal = &mut call.context.journaled_state;
        let Ok(None) = journal.transfer(call.inputs.target_address, recipient, amount) else {
            return Err(Failure::Burn);
        };
    }
    Ok(fee)
}

fn add_demand(call: &mut Call, bytes: u32) -> Result<u32, Failure> {
    let now = U256::from(call.now());
    let elapsed: u32 = now.saturating_sub(call.read(Slot::DemandUpdatedAt)?).saturating_to();
    let demand = call.read(Slot::Demand)?.saturating_to::<u32>();
    let demand = demand.saturating_sub(elapsed.saturating_mul(DRAINED_BYTES_PER_SECOND));
    let demand = demand.saturating_add(bytes);
    call.write(Slot::Demand, U256::from(demand))?;
    call.write(Slot::DemandUpdatedAt, now)?;
    Ok(demand)
}

/// The least price times e^(demand / inertia), by twelve terms of the series.
fn wei_per_byte(demand: u32) -> u64 {
    let exponent = BASIS_POINTS * u64::from(demand) / INERTIA;
    let growth = (1..=12).rev().fold(BASIS_POINTS, |sum, term| {
        BASIS_POINTS + sum.saturating_mul(exponent) / (term * BASIS_POINTS)
    });
    MIN_WEI_PER_BYTE.saturating_mul(growth) / BASIS_POINTS
}
