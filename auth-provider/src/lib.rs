//! An auth provider's registry: the keys of the servers that may vouch in its name. Each provider is
//! a proxy of this program, made by the factory, and cannot be upgraded.

#![cfg(target_arch = "wasm32")]
#![expect(missing_docs, reason = "the SDK generates the entry point")]

extern crate alloc;

use alloy_primitives::{Address, U256};
use stile_core::{Result, calldata::Calldata, ensure, registry};
use stile_interface::{
    CallErrors::AlreadyInitialized,
    IAuthProvider::IAuthProviderCalls,
    IProviderRegistry::{
        AdminTransferStarted, AdminTransferred, DefaultValidatorIsFixed, DefaultValidatorSet,
        IProviderRegistryCalls as Calls, MetadataSet, NotAValidator, ValidatorAdded,
        ValidatorRemoved,
    },
    ProviderConfig,
};
use stile_runtime::{
    Slot,
    dispatch::{Answer, decode, decode_last, done, refuse_value, require_caller, returns},
    host,
};
use stylus_sdk::{
    ArbResult,
    prelude::*,
    storage::{StorageAddress, StorageMap, StorageString, StorageU256, StorageVec},
};

#[storage]
#[entrypoint]
struct Registry {
    /// Never zero once initialised.
    admin: StorageAddress,
    pending_admin: StorageAddress,
    default_validator: StorageAddress,
    validators: StorageVec<StorageAddress>,
    /// Each validator's place in the list, counted from 1.
    places: StorageMap<Address, StorageU256>,
    metadata: StorageString,
}

#[public]
impl Registry {
    /// Takes every call, to give bad ones a typed error.
    #[fallback]
    #[payable]
    fn enter(&mut self, input: &[u8]) -> ArbResult {
        self.dispatch(input).map_err(|revert| revert.0)
    }
}

impl Registry {
    fn dispatch(&mut self, input: &[u8]) -> Answer {
        let calldata = Calldata::new(input)?;
        refuse_value()?;
        match decode(calldata)? {
            Some(IAuthProviderCalls::getValidator(call)) => {
                returns(&call, self.validator_for(call.from))
            }
            Some(IAuthProviderCalls::getDefaultValidator(call)) => {
                returns(&call, self.default_validator.get())
            }
            Some(IAuthProviderCalls::getMetadata(call)) => {
                returns(&call, self.metadata.get_string())
            }
            None => match decode_last(calldata)? {
                Calls::initialize(call) => done(self.initialize(call.config)),
                Calls::addValidator(call) => done(self.as_admin()?.add(call.validator)),
                Calls::removeValidator(call) => done(self.as_admin()?.remove(call.validator)),
                Calls::setMetadata(call) => done(self.as_admin()?.set_metadata(call.metadata)),
                Calls::transferAdmin(call) => {
                    done(self.as_admin().map(|this| this.offer_admin(call.newAdmin)))
                }
                Calls::acceptAdmin(_) => done(self.accept_admin()),
                Calls::getValidators(call) => returns(&call, self.list()),
                Calls::admin(call) => returns(&call, self.admin.get()),
                Calls::pendingAdmin(call) => returns(&call, self.pending_admin.get()),
            },
        }
    }

    fn as_admin(&mut self) -> Result<&mut Self> {
        require_caller(self.admin.get()).map(|()| self)
    }

    /// Open to anyone, because the factory calls it in the transaction that creates the proxy.
    fn initialize(&mut self, config: ProviderConfig) -> Result {
        // Only a proxy has an implementation, so the program's own storage counts as initialised.
        ensure!(
            !Slot::IMPLEMENTATION.get().is_zero() && self.admin.get().is_zero(),
            AlreadyInitialized {}
        );
        registry::check_config(&config)?;
        self.set_admin(config.admin);
        if !config.defaultValidator.is_zero() {
            self.default_validator.set(config.defaultValidator);
            host::emit(DefaultValidatorSet { validator: config.defaultValidator });
        }
        config.validators.iter().try_for_each(|&validator| self.add(validator))?;
        self.set_metadata(config.metadata)
    }

    fn is_validator(&self, address: Address) -> bool {
        !self.places.get(address).is_zero()
            || (!address.is_zero() && address == self.default_validator.get())
    }

    fn validator_for(&self, from: Address) -> Address {
        if self.is_validator(from) {
            return from;
        }
        self.validators.get(0).unwrap_or_else(|| self.default_validator.get())
    }

    fn list(&self) -> Vec<Address> {
        (0..self.validators.len()).filter_map(|place| self.validators.get(place)).collect()
    }

    fn add(&mut self, validator: Address) -> Result {
        registry::check_new_validator(validator, self.is_validator(validator))?;
        self.validators.push(validator);
        self.places.insert(validator, U256::from(self.validators.len()));
        host::emit(ValidatorAdded { validator });
        Ok(())
    }

    /// The last validator takes the place of the one that goes.
    fn remove(&mut self, validator: Address) -> Result {
        ensure!(self.is_validator(validator), NotAValidator { validator });
        ensure!(validator != self.default_validator.get(), DefaultValidatorIsFixed { validator });
        let place = self.places.take(validator);
        if let Some(last) = self.validators.pop()
            && let Some(mut gap) = self.validators.setter(place - U256::ONE)
        {
            gap.set(last);
            self.places.insert(last, place);
        }
        host::emit(ValidatorRemoved { validator });
        Ok(())
    }

    fn set_metadata(&mut self, metadata: String) -> Result {
        registry::check_metadata(&metadata)?;
        self.metadata.set_str(&metadata);
        host::emit(MetadataSet { metadata });
        Ok(())
    }

    fn offer_admin(&mut self, pending_admin: Address) {
        self.pending_admin.set(pending_admin);
        host::emit(AdminTransferStarted { admin: self.admin.get(), pendingAdmin: pending_admin });
    }

    fn accept_admin(&mut self) -> Result {
        require_caller(self.pending_admin.get())?;
        self.pending_admin.set(Address::ZERO);
        self.set_admin(host::caller());
        Ok(())
    }

    fn set_admin(&mut self, admin: Address) {
        host::emit(AdminTransferred { previousAdmin: self.admin.get(), admin });
        self.admin.set(admin);
    }
}
