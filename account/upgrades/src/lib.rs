//! The account's program for moving to another release.

#![cfg(target_arch = "wasm32")]
#![no_std]

use alloy_primitives::{Address, Bytes, keccak256};
use stile_account_common::{access::require_approved, storage::upgrade::ScheduledUpgrade};
use stile_core::{
    Result,
    calldata::Calldata,
    ensure,
    header::STORAGE_VERSION,
    time::{DAY, check_ready},
};
use stile_interface::{
    IAccountUpgrades::{
        IAccountUpgradesCalls as Calls, NotARelease, ProgramInactive, StorageVersionRefused,
        UpgradeScheduled, Upgraded, getScheduledUpgradeReturn,
    },
    IProgramStatus::programVersionCall,
    IRelease::{acceptsStorageVersionCall, programsCall},
    PolicyErrors::{NoCode, NotScheduled},
};
use stile_runtime::{
    Slot, calls,
    dispatch::{Answer, decode_last, done, refuse_value, returns},
    host,
};

const ARB_WASM: Address = Address::with_last_byte(0x71);

stile_runtime::program!(dispatch);

fn dispatch(input: &[u8]) -> Answer {
    refuse_value()?;
    match decode_last(Calldata::new(input)?)? {
        Calls::upgradeToAndCall(call) => done(upgrade(call.newImplementation, &call.data)),
        Calls::scheduleUpgrade(call) => done(schedule(call.newImplementation, call.data)),
        Calls::cancelUpgrade(_) => done(require_approved().map(|_| ScheduledUpgrade::cancel())),
        Calls::getScheduledUpgrade(call) => {
            let ScheduledUpgrade { implementation, data_hash, ready_at } = ScheduledUpgrade::load();
            let scheduled = getScheduledUpgradeReturn {
                newImplementation: implementation,
                dataHash: data_hash,
                readyAt: ready_at,
            };
            returns(&call, scheduled)
        }
        Calls::implementation(call) => {
            returns(&call, Address::from_word(Slot::IMPLEMENTATION.get()))
        }
    }
}

fn schedule(implementation: Address, data: Bytes) -> Result {
    require_approved()?;
    check_release(implementation)?;
    let ready_at = host::now() + DAY;
    ScheduledUpgrade { implementation, data_hash: keccak256(&data), ready_at }.save();
    host::emit(UpgradeScheduled { implementation, data, readyAt: ready_at });
    Ok(())
}

fn upgrade(implementation: Address, data: &[u8]) -> Result {
    let header = require_approved()?;
    check_release(implementation)?;
    let scheduled = ScheduledUpgrade::load();
    let is_scheduled =
        (scheduled.implementation, scheduled.data_hash) == (implementation, keccak256(data));
    // New code could drop a hook at once, so it waits as long as uninstalling one does.
    if header.hook_count > 0 {
        ensure!(is_scheduled, NotScheduled {});
        check_ready(scheduled.ready_at, host::now())?;
    }
    if is_scheduled {
        ScheduledUpgrade::default().save();
    } else {
        ScheduledUpgrade::cancel();
    }
    Slot::IMPLEMENTATION.set(implementation.into_word());
    host::emit(Upgraded { implementation });
    if !data.is_empty() {
        calls::delegate(implementation, data)?;
    }
    Ok(())
}

/// Catches the mistakes that would leave the account dead. It cannot catch a release that lies.
fn check_release(implementation: Address) -> Result {
    ensure!(host::has_code(implementation), NoCode { target: implementation });
    check_active(implementation)?;
    let version = STORAGE_VERSION;
    let accepts = calls::view(implementation, &acceptsStorageVersionCall { version });
    ensure!(accepts == Some(true), StorageVersionRefused { implementation, version });
    let programs =
        calls::view(implementation, &programsCall {}).ok_or(NotARelease { implementation })?;
    programs.into_iter().try_for_each(check_active)
}

/// This also refuses EVM code, such as another account's proxy.
fn check_active(program: Address) -> Result {
    ensure!(
        calls::view(ARB_WASM, &programVersionCall { program }).is_some(),
        ProgramInactive { program }
    );
    Ok(())
}
