//! Reads and extends a set of addresses, at the price of its storage.

use alloy_primitives::Address;

use super::{
    call::{Call, Failure},
    storage::{Set, Slot},
};

impl Set {
    pub fn contains(self, call: &mut Call, address: Address) -> Result<bool, Failure> {
        Ok(!call.read(Slot::Contains(self, address))?.is_zero())
    }

    pub fn members(self, call: &mut Call) -> Result<Vec<Address>, Failure> {
        (0..call.read(Slot::Size(self))?.saturating_to())
            .map(|index| Ok(Address::from_word(call.read(Slot::Member(self, index))?.into())))
            .collect()
    }

    pub fn add(self, call: &mut Call, address: Address) -> Result<(), Failure> {
        if !self.contains(call, address)? {
            let size = call.read(Slot::Size(self))?.saturating_to();
            for (slot, value) in self.writes_to_add(size, address) {
                call.write(slot, value)?;
            }
        }
        Ok(())
    }
}
