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

pub const MESSAGES: Address =
    program_address(include_str!("../../contracts/wasm/account-messages.address"));
pub const PROVIDERS: Address =
    program_address(include_str!("../../contracts/wasm/account-providers.address"));
pub const SESSIONS: Address =
    program_address(include_str!("../../contracts/wasm/account-sessions.address"));
const RECOVERY: Address =
    program_address(include_str!("../../contracts/wasm/account-recovery.address"));
const SETTINGS: Address =
    program_address(include_str!("../../contracts/wasm/account-settings.address"));
const UPGRADES: Address =
    program_address(include_str!("../../contracts/wasm/account-upgrades.address"));
const VIEWS: Address = program_address(include_str!("../../contracts/wasm/account-views.address"));

/// Only what is listed here can be reached through an account. `ISettingsInternal` must never be.
const ROUTES: [(&[[u8; 4]], Address); 9] = [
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
        programsCall::SELECTOR => {
            let programs = vec![
                MESSAGES,
                PROVIDERS,
                RECOVERY,
                SESSIONS,
                SETTINGS,
                UPGRADES,
                VIEWS,
                P256_VERIFIER,
            ];
            Ok(programsCall::abi_encode_returns(&programs))
        }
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
