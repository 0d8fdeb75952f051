//! The cache of providers' validators, and the settings that bound what a stale entry can cost.

use alloy_primitives::{Address, B256, U256};
use stile_core::{
    Result,
    config::{DEFAULT_FEE_CAP, Trust},
    packed::{Unpack, pack},
    require_address,
};
use stile_interface::IAccountProviders::{
    FeeCapSet, PaymasterSet, ValidatorCached, ValidatorEvicted, ValidatorMarked,
};
use stile_runtime::{Slot, host};

use super::{FEE_CAP, PAYMASTERS, VALIDATOR_COUNTS, VALIDATORS};

/// What the cache says of a validator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// Not cached.
    Absent = 0,
    /// It may sign.
    Cached = 1,
    /// It signed an operation, and the provider has not confirmed it since.
    InFlight = 2,
}

/// One provider's part of the cache.
#[derive(Clone, Copy, Debug)]
pub struct Cache {
    /// The provider.
    pub provider: Address,
}

impl Cache {
    fn slot(self, validator: Address) -> Slot {
        VALIDATORS.entry(self.provider.into_word()).entry(validator.into_word())
    }

    fn count_slot(self) -> Slot {
        VALIDATOR_COUNTS.entry(self.provider.into_word())
    }

    /// How many validators are not absent.
    pub fn count(self) -> U256 {
        self.count_slot().get().into()
    }

    /// What it says of `validator`.
    pub fn standing(self, validator: Address) -> Standing {
        match Unpack::new(&self.slot(validator).get()).u8() {
            0 => Standing::Absent,
            1 => Standing::Cached,
            _ => Standing::InFlight,
        }
    }

    /// Changes what it says of `validator`.
    pub fn set(self, validator: Address, standing: Standing) {
        let provider = self.provider;
        match (self.standing(validator), standing) {
            (before, after) if before == after => return,
            (Standing::Absent, _) => {
                self.count_slot().set((self.count() + U256::ONE).into());
                host::emit(ValidatorCached { provider, validator });
            }
            (_, Standing::Absent) => {
                self.count_slot().set((self.count() - U256::ONE).into());
                host::emit(ValidatorEvicted { provider, validator });
            }
            (_, after) => {
                host::emit(ValidatorMarked {
                    provider,
                    validator,
                    inFlight: after == Standing::InFlight,
                });
            }
        }
        self.slot(validator).set(pack(&[&[standing as u8]]));
    }
}

/// How far the account trusts `paymaster`.
pub fn trust(paymaster: Address) -> Trust {
    let word = PAYMASTERS.entry(paymaster.into_word()).get();
    Trust::new(Unpack::new(&word).u8()).unwrap_or(Trust::None)
}

/// Sets how far the account trusts `paymaster`.
pub fn set_trust(paymaster: Address, trust: u8) -> Result {
    require_address(paymaster)?;
    Trust::new(trust)?;
    PAYMASTERS.entry(paymaster.into_word()).set(pack(&[&[trust]]));
    host::emit(PaymasterSet { paymaster, trust });
    Ok(())
}

/// The most that an operation signed by a cached validator may cost, in wei.
pub fn fee_cap() -> u128 {
    match FEE_CAP.get() {
        B256::ZERO => DEFAULT_FEE_CAP,
        word => Unpack::new(&word).u128(),
    }
}

/// 0 restores the default.
pub fn set_fee_cap(cap: u128) {
    FEE_CAP.set(pack(&[&cap.to_be_bytes()]));
    host::emit(FeeCapSet { feeCap: fee_cap() });
}
