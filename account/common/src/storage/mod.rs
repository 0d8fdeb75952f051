//! The account's storage: every slot that it has, and the code that reads and writes each.

pub mod cache;
pub mod factors;
pub mod hooks;
pub mod recovery;
pub mod sessions;
pub mod upgrade;

use alloy_primitives::{B256, U256, b256};
use stile_core::{Result, header::Header};
use stile_interface::CallErrors::NotInitialized;
use stile_runtime::Slot;

/// The ERC-7201 namespace `stile.account`.
const ROOT: Slot = Slot(b256!("25f9283b7028cbd55f7ca753dc0c7f010dfcbf65e54a22d159b241987369c600"));

/// See [`Header`].
pub const HEADER: Slot = ROOT;
const RECOVERY: Slot = ROOT.plus(1);
/// Two slots.
const PROPOSAL: Slot = ROOT.plus(2);
/// Four slots.
const HOOKS: Slot = ROOT.plus(4);
/// Two slots.
const UPGRADE: Slot = ROOT.plus(8);
/// The next nonce of `executeSigned`.
pub const RELAY_NONCE: Slot = ROOT.plus(10);
const FEE_CAP: Slot = ROOT.plus(11);
const SESSION_RANGE: Slot = ROOT.plus(12);
/// The length of the encoded ERC-6662 list, which starts at this slot's entry for 0.
pub const METADATA: Slot = ROOT.plus(13);
/// How many validators vouched for the pending proposal. Each has this slot's entry for its place.
const PROPOSING_VALIDATORS: Slot = ROOT.plus(14);

// Mappings.
const FACTORS: Slot = ROOT.plus(16);
const REMOVED_FACTORS: Slot = ROOT.plus(17);
const VALIDATORS: Slot = ROOT.plus(18);
const VALIDATOR_COUNTS: Slot = ROOT.plus(19);
const PAYMASTERS: Slot = ROOT.plus(20);
const SESSIONS: Slot = ROOT.plus(21);

/// Fails in a program's own storage, which is never initialised.
#[inline]
pub fn header() -> Result<Header> {
    Header::unpack(&HEADER.get()).ok_or_else(|| NotInitialized {}.into())
}

fn number_key(number: u32) -> B256 {
    U256::from(number).into()
}
