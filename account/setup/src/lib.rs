//! The account's program for setting it up. It runs in validation, so it reads no clock and calls
//! only hooks.

#![cfg(target_arch = "wasm32")]
#![no_std]

use alloy_primitives::Address;
use stile_account_common::{
    enrolment::{init_hook, store_hooks, store_policy},
    storage::{
        HEADER,
        cache::{self, Cache, Standing},
        recovery::RecoveryState,
    },
};
use stile_core::{
    Result,
    calldata::Calldata,
    config, ensure,
    entry_point::EntryPoint,
    header::{Header, STORAGE_VERSION},
};
use stile_interface::{
    CallErrors::AlreadyInitialized,
    Config,
    IAccountRecovery::RecoveryDelaysSet,
    IAccountSetup::{IAccountSetupCalls, Initialized},
    IAccountUpgrades::Upgraded,
    RecoveryDelays,
};
use stile_runtime::{
    Slot,
    dispatch::{Answer, decode_last, done, refuse_value},
    host,
};

stile_runtime::program!(dispatch);

fn dispatch(input: &[u8]) -> Answer {
    refuse_value()?;
    let IAccountSetupCalls::initialize(call) = decode_last(Calldata::new(input)?)?;
    done(initialize(&call.config))
}

/// Open to anyone, because the factory calls it in the transaction that creates the proxy.
fn initialize(config: &Config) -> Result {
    // Only a proxy has an implementation, so a program's own storage counts as initialised.
    let implementation = Address::from_word(Slot::IMPLEMENTATION.get());
    ensure!(!implementation.is_zero() && HEADER.get().is_zero(), AlreadyInitialized {});

    let policy = config::check(config)?;
    host::emit(Upgraded { implementation });
    host::emit(Initialized { entryPoint: config.entryPoint, storageVersion: STORAGE_VERSION });
    let empty = Header { entry_point: EntryPoint::at(config.entryPoint)?, ..Header::default() };
    store_policy(&empty, &policy);
    store_hooks(&empty, &policy, &[]);

    let recovery = RecoveryState {
        delays: config.recovery,
        guardian_threshold: policy.thresholds.guardians,
        ..RecoveryState::default()
    };
    if recovery != RecoveryState::default() {
        recovery.save();
    }
    if config.recovery != RecoveryDelays::default() {
        host::emit(RecoveryDelaysSet { delays: config.recovery });
    }
    for cached in &config.validators {
        Cache { provider: cached.provider }.set(cached.validator, Standing::Cached);
    }
    for named in &config.paymasters {
        cache::set_trust(named.paymaster, named.trust)?;
    }
    if config.feeCap != 0 {
        cache::set_fee_cap(config.feeCap);
    }
    config.hooks.iter().try_for_each(init_hook)
}
