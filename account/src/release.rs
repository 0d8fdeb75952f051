//! The other programs of this release, and which calls each one serves.

use alloy_primitives::Address;
use alloy_sol_types::SolCall;
use stile_core::{calldata::Calldata, header::STORAGE_VERSION};
use stile_interface::{
    IAccountMessages::IAccountMessagesCalls,
    IAccountMetadata::IAccountMetadataCalls,
    IAccountMetadataSetter::IAccountMetadataSetterCalls,
    IAccountProviders::IAccountProvidersCalls,
    IAccountRecovery::IAccountRecoveryCalls,
    IAccountSessions::IAccountSessionsCalls,
    IAccountSettings::IAccountSettingsCalls,
    IAccountSetup::IAccountSetupCalls,
    IAccountUpgrades::IAccountUpgradesCalls,
    IAccountViews::IAccountViewsCalls,
    IRelease::{acceptsStorageVersionCall, programsCall},
};
use stile_runtime::{
    P256_VERIFIER,
    calls::delegate,
    dispatch::{Answer, refuse_value, unknown},
    program_address,
};

macro_rules! program {
    ($name:literal) => {
        program_address(include_str!(concat!("../../contracts/wasm/account-", $name, ".address")))
    };
}

pub const MESSAGES: Address = program!("messages");
pub const PROVIDERS: Address = program!("providers");
pub const SESSION_OPERATIONS: Address = program!("session-operations");
const RECOVERY: Address = program!("recovery");
const SESSIONS: Address = program!("sessions");
const SETTINGS: Address = program!("settings");
const SETUP: Address = program!("setup");
const UPGRADES: Address = program!("upgrades");
const VIEWS: Address = program!("views");

/// Every program that an account can come to run, beside this one.
const PROGRAMS: [Address; 12] = [
    program!("approvals"),
    MESSAGES,
    program!("policy"),
    PROVIDERS,
    RECOVERY,
    SESSION_OPERATIONS,
    SESSIONS,
    SETTINGS,
    SETUP,
    UPGRADES,
    VIEWS,
    P256_VERIFIER,
];

/// Only what is listed here can be reached through an account. `IPolicyInternal` must never be.
const ROUTES: [(&[[u8; 4]], Address); 10] = [
    (IAccountSetupCalls::SELECTORS, SETUP),
    (IAccountSettingsCalls::SELECTORS, SETTINGS),
    (IAccountMessagesCalls::SELECTORS, MESSAGES),
    (IAccountViewsCalls::SELECTORS, VIEWS),
    (IAccountMetadataCalls::SELECTORS, VIEWS),
    (IAccountMetadataSetterCalls::SELECTORS, VIEWS),
    (IAccountProvidersCalls::SELECTORS, PROVIDERS),
    (IAccountRecoveryCalls::SELECTORS, RECOVERY),
    (IAccountSessionsCalls::SELECTORS, SESSIONS),
    (IAccountUpgradesCalls::SELECTORS, UPGRADES),
];

/// Answers `IRelease`, and routes every other call.
#[cold]
pub fn dispatch(input: &[u8], calldata: Calldata<'_>) -> Answer {
    refuse_value()?;
    match calldata.selector {
        programsCall::SELECTOR => Ok(programsCall::abi_encode_returns(&PROGRAMS.to_vec())),
        acceptsStorageVersionCall::SELECTOR => {
            let version = calldata.read(|arguments| u8::try_from(arguments.size(0)?).ok())?;
            Ok(acceptsStorageVersionCall::abi_encode_returns(&(version == STORAGE_VERSION)))
        }
        selector => match ROUTES.iter().find(|(selectors, _)| selectors.contains(&selector)) {
            Some(&(_, program)) => delegate(program, input),
            None => Err(unknown(calldata)),
        },
    }
}
