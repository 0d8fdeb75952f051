//! The state of ArbOS. It is the storage of one account, so it reverts and forks with everything else.

use alloy_primitives::{Address, B256, Bytes, U256, address, keccak256};
use revm::context_interface::JournalTr;

use super::PRECOMPILES;
use crate::{context::Context, state::State};

/// The account that holds the state, and takes the data fees.
pub const ARBOS: Address = address!("0xA4B05FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF");

const FIRST_STYLUS_VERSION: u16 = 2;

#[derive(Clone, Copy)]
pub enum Slot {
    StylusVersion,
    /// The recent demand for program bytes.
    Demand,
    DemandUpdatedAt,
    Program(B256),
    Size(Set),
    Member(Set, u64),
    Contains(Set, Address),
}

impl Slot {
    fn key(self) -> U256 {
        let hash = |parts: &[&[u8]]| keccak256(parts.concat()).into();
        match self {
            Self::StylusVersion => U256::from(0),
            Self::Demand => U256::from(1),
            Self::DemandUpdatedAt => U256::from(2),
            Self::Program(code_hash) => code_hash.into(),
            Self::Size(set) => hash(&[b"size", &[set as u8]]),
            Self::Member(set, index) => hash(&[b"member", &[set as u8], &index.to_be_bytes()]),
            Self::Contains(set, member) => hash(&[b"contains", &[set as u8], member.as_slice()]),
        }
    }
}

/// A set of addresses with a privilege.
#[derive(Clone, Copy)]
pub enum Set {
    ChainOwners,
    CacheManagers,
}

impl Set {
    pub fn writes_to_add(self, size: u64, address: Address) -> [(Slot, U256); 3] {
        [
            (Slot::Member(self, size), address.into_word().into()),
            (Slot::Contains(self, address), U256::ONE),
            (Slot::Size(self), U256::from(size) + U256::ONE),
        ]
    }
}

pub fn read(context: &mut Context, slot: Slot) -> U256 {
    let Ok(_) = context.journaled_state.load_account(ARBOS);
    let Ok(value) = context.journaled_state.sload(ARBOS, slot.key());
    value.data
}

pub fn write(context: &mut Context, slot: Slot, value: U256) {
    let Ok(_) = context.journaled_state.load_account(ARBOS);
    context.journaled_state.touch_account(ARBOS);
    let Ok(_) = context.journaled_state.sstore(ARBOS, slot.key(), value);
}

/// Writes the genesis state of ArbOS.
pub fn initialize(state: &mut State, owner: Option<Address>) {
    state.update(ARBOS, |arbos| {
        // Keeps the account from being cleared as empty.
        arbos.info.nonce = 1;
        arbos.set_slot(Slot::StylusVersion.key(), U256::from(FIRST_STYLUS_VERSION));
        for (slot, value) in
            owner.into_iter().flat_map(|owner| Set::ChainOwners.writes_to_add(0, owner))
        {
            arbos.set_slot(slot.key(), value);
        }
    });
    // Solidity refuses to call an address without code.
    for (address, _) in PRECOMPILES {
        state.update(address, |account| account.set_code(Bytes::from_static(&[0xFE])));
    }
}

/// Raises the Stylus version by one, as an upgrade of ArbOS may, and returns it.
pub fn bump_stylus_version(state: &mut State) -> u16 {
    let key = Slot::StylusVersion.key();
    let version = state.account(ARBOS).slot(key).saturating_to::<u16>().saturating_add(1);
    state.update(ARBOS, |arbos| arbos.set_slot(key, U256::from(version)));
    version
}
