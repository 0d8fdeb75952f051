//! A second factor for any account that runs hooks: one ECDSA key, which takes a day to change.
//! It has the functions and revert strings of SoulWallet's `Crypto2FAHook`.
//!
//! `DeInit` then `Init` skips the lock. Only the account can prevent that, as Stile's does.

#![cfg(target_arch = "wasm32")]
#![expect(missing_docs, reason = "the SDK generates the entry point")]

extern crate alloc;

use alloy_primitives::{Address, B256, FixedBytes, U256, aliases::U64, fixed_bytes};
use alloy_sol_types::Revert as Reason;
use stile_core::{
    Result,
    calldata::Calldata,
    crypto::{EcdsaSignature, eip191},
    ensure,
    time::DAY,
};
use stile_interface::{
    HOOK_INTERFACE_ID,
    ICrypto2FAHook::{
        Change2FAApplied, Change2FACancelled, Change2FAInitiated, ICrypto2FAHookCalls as Calls,
        InitDataTooShort, Initialized2FA, Removed2FA, ZeroAddress, user2FAReturn,
    },
    IHook::IHookCalls,
};
use stile_runtime::{
    Precompiles,
    dispatch::{Answer, decode, decode_last, done, refuse_value, returns},
    host,
};
use stylus_sdk::{
    ArbResult,
    prelude::*,
    storage::{StorageAddress, StorageMap, StorageU64},
};

const TIME_LOCK_DURATION: u64 = DAY;

/// IHook and ERC-165.
const INTERFACES: [FixedBytes<4>; 2] = [FixedBytes(HOOK_INTERFACE_ID), fixed_bytes!("01ffc9a7")];

#[storage]
#[entrypoint]
struct Crypto2FAHook {
    /// Keyed by the account, which makes it storage that its validation may read.
    users: StorageMap<Address, User>,
}

#[storage]
struct User {
    /// Zero until `Init`.
    key: StorageAddress,
    /// Zero unless a change is pending.
    pending_key: StorageAddress,
    effective_time: StorageU64,
}

#[public]
impl Crypto2FAHook {
    /// Takes every call, to give bad ones a typed error.
    #[fallback]
    #[payable]
    fn enter(&mut self, input: &[u8]) -> ArbResult {
        self.dispatch(input).map_err(|revert| revert.0)
    }
}

impl Crypto2FAHook {
    fn dispatch(&mut self, input: &[u8]) -> Answer {
        let calldata = Calldata::new(input)?;
        refuse_value()?;
        let account = host::caller();
        let mut user = self.users.setter(account);
        match decode(calldata)? {
            Some(IHookCalls::preUserOpValidationHook(call)) => {
                done(user.check(call.userOpHash, &call.hookSignature))
            }
            Some(IHookCalls::preIsValidSignatureHook(call)) => {
                done(user.check(call.hash, &call.hookSignature))
            }
            Some(IHookCalls::Init(call)) => done(user.init(account, &call.data)),
            Some(IHookCalls::DeInit(_)) => done(user.deinit(account)),
            Some(IHookCalls::supportsInterface(call)) => {
                returns(&call, INTERFACES.contains(&call.interfaceId))
            }
            None => match decode_last(calldata)? {
                Calls::initiateChange2FA(call) => done(user.initiate_change(account, call.new2FA)),
                Calls::applyChange2FA(_) => done(user.apply_change(account)),
                Calls::cancelChange2FA(_) => done(user.cancel_change(account)),
                Calls::user2FA(call) => returns(&call, self.users.getter(call.account).describe()),
                Calls::TIME_LOCK_DURATION(call) => returns(&call, U256::from(TIME_LOCK_DURATION)),
            },
        }
    }
}

impl User {
    fn is_initialized(&self) -> bool {
        !self.key.get().is_zero()
    }

    /// A failed recovery matches nothing, so an account with no key has no valid signature.
    fn check(&self, hash: B256, signature: &[u8]) -> Result {
        let signer = EcdsaSignature::from_long(signature)
            .and_then(|signature| signature.recover(eip191(hash), &Precompiles));
        ensure!(signer == Some(self.key.get()), Reason::from("Crypto2FAHook: invalid signature"));
        Ok(())
    }

    fn init(&mut self, account: Address, data: &[u8]) -> Result {
        ensure!(!self.is_initialized(), Reason::from("already initialized"));
        let key = Address::from(
            data.first_chunk().ok_or(InitDataTooShort { length: U256::from(data.len()) })?,
        );
        ensure!(!key.is_zero(), ZeroAddress {});
        self.key.set(key);
        host::emit(Initialized2FA { account, key });
        Ok(())
    }

    fn deinit(&mut self, account: Address) -> Result {
        ensure!(self.is_initialized(), Reason::from("cannot deinit"));
        self.key.set(Address::ZERO);
        self.set_pending(Address::ZERO, 0);
        host::emit(Removed2FA { account });
        Ok(())
    }

    fn initiate_change(&mut self, account: Address, key: Address) -> Result {
        ensure!(self.is_initialized(), Reason::from("User not initialized"));
        ensure!(!key.is_zero(), ZeroAddress {});
        let effective_time = host::now() + TIME_LOCK_DURATION;
        self.set_pending(key, effective_time);
        host::emit(Change2FAInitiated { account, key, effectiveTime: U256::from(effective_time) });
        Ok(())
    }

    fn apply_change(&mut self, account: Address) -> Result {
        let key = self.pending_key.get();
        ensure!(!key.is_zero(), Reason::from("No pending change"));
        ensure!(self.is_lock_over(), Reason::from("Time lock not expired"));
        self.key.set(key);
        self.set_pending(Address::ZERO, 0);
        host::emit(Change2FAApplied { account, key });
        Ok(())
    }

    fn cancel_change(&mut self, account: Address) -> Result {
        ensure!(!self.is_lock_over(), Reason::from("Change already effective"));
        self.set_pending(Address::ZERO, 0);
        host::emit(Change2FACancelled { account });
        Ok(())
    }

    /// True with nothing pending, too.
    fn is_lock_over(&self) -> bool {
        U64::from(host::now()) >= self.effective_time.get()
    }

    fn set_pending(&mut self, key: Address, effective_time: u64) {
        self.pending_key.set(key);
        self.effective_time.set(U64::from(effective_time));
    }

    fn describe(&self) -> user2FAReturn {
        user2FAReturn {
            initialized: self.is_initialized(),
            wallet2FAAddr: self.key.get(),
            pending2FAAddr: self.pending_key.get(),
            effectiveTime: U256::from(self.effective_time.get()),
        }
    }
}
