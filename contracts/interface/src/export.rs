//! The interfaces as ABI JSON and as Solidity source.

use alloc::{borrow::Cow, format, string::String, vec::Vec};

use alloy_json_abi::{InternalType, JsonAbi, Param, ToSolConfig};
use alloy_sol_types::SolStruct;

use crate::*;

/// One exported file.
#[derive(Debug)]
pub struct Interface {
    /// The program that answers it, if one does.
    pub program: Option<&'static str>,
    /// Its name in Solidity.
    pub name: &'static str,
    /// Items that belong to it.
    parts: &'static [fn() -> JsonAbi],
}

macro_rules! interfaces {
    ($($program:expr, $name:literal: $($part:ident)+;)+) => {
        &[$(Interface { program: $program, name: $name, parts: &[$($part::abi::contract),+] }),+]
    };
}

/// Every program's interface, and those that other contracts implement.
pub const INTERFACES: &[Interface] = interfaces! {
    Some("account"), "IStileAccount":
        IAccountCore IERC7821 IRelease IOperations IAccountMessages IAccountProviders
        IAccountSetup IAccountSettings IAccountViews IAccountMetadata IAccountMetadataSetter IAccountRecovery
        IAccountSessions IAccountUpgrades CallErrors ProofErrors ApprovalErrors PolicyErrors;
    Some("account-approvals"), "IAccountApprovals":
        IApprovalsInternal RecoveryNotices CallErrors ProofErrors ApprovalErrors PolicyErrors;
    Some("account-factory"), "IAccountFactory":
        IAccountFactory IProviderFactory RegistryNotices CallErrors ProofErrors PolicyErrors;
    Some("account-messages"), "IAccountMessages":
        IAccountMessages CheckSignature RecoveryNotices SettingsNotices UpgradeNotices CallErrors
        ProofErrors ApprovalErrors;
    Some("account-policy"), "IAccountPolicy":
        IPolicyInternal SettingsNotices RecoveryNotices UpgradeNotices CallErrors ProofErrors
        ApprovalErrors PolicyErrors;
    Some("account-providers"), "IAccountProviders":
        IAccountProviders ValidateUserOp ExecuteUserOp CallErrors ProofErrors ApprovalErrors PolicyErrors;
    Some("account-recovery"), "IAccountRecovery":
        IAccountRecovery CallErrors ProofErrors ApprovalErrors PolicyErrors;
    Some("account-session-operations"), "IAccountSessionOperations":
        ValidateUserOp IOperations SessionNotices CallErrors ProofErrors ApprovalErrors;
    Some("account-sessions"), "IAccountSessions":
        IAccountSessions CallErrors ProofErrors ApprovalErrors PolicyErrors;
    Some("account-settings"), "IAccountSettings":
        IAccountSettings CallErrors ProofErrors ApprovalErrors PolicyErrors;
    Some("account-setup"), "IAccountSetup":
        IAccountSetup SettingsNotices ProviderNotices RecoveryNotices UpgradeNotices CallErrors
        ProofErrors PolicyErrors;
    Some("account-upgrades"), "IAccountUpgrades":
        IAccountUpgrades CallErrors ApprovalErrors PolicyErrors;
    Some("account-views"), "IAccountViews":
        IAccountViews IAccountMetadata IAccountMetadataSetter CallErrors ApprovalErrors;
    Some("auth-provider"), "IProviderRegistry": IAuthProvider IProviderRegistry CallErrors;
    Some("crypto2fa-hook"), "ICrypto2FAHook": IHook ICrypto2FAHook CallErrors;
    Some("p256-verifier"), "IP256Verifier": IP256Verifier;
    Some("passkey-validator"), "IPasskeyValidator":
        IFactorValidator IPasskeyValidator CallErrors ProofErrors;
    None, "IAccountMetadata": IAccountMetadata;
    None, "IAuthProvider": IAuthProvider;
    None, "IFactorValidator": IFactorValidator;
    None, "IHook": IHook;
};

/// Parts that are an interface's events and errors, with only some of its functions.
macro_rules! subsets {
    ($($part:ident = $interface:ident $functions:expr;)+) => {$(
        #[allow(non_snake_case)]
        mod $part {
            pub mod abi {
                pub fn contract() -> alloy_json_abi::JsonAbi {
                    let mut abi = crate::$interface::abi::contract();
                    abi.functions.retain(|name, _| $functions.contains(&name.as_str()));
                    abi
                }
            }
        }
    )+};
}

subsets! {
    ValidateUserOp = IAccountCore ["validateUserOp"];
    ExecuteUserOp = IOperations ["executeUserOp"];
    CheckSignature = IOperations ["checkSignature"];
    ProviderNotices = IAccountProviders [];
    RecoveryNotices = IAccountRecovery [];
    RegistryNotices = IProviderRegistry [];
    SessionNotices = IAccountSessions [];
    SettingsNotices = IAccountSettings [];
    UpgradeNotices = IAccountUpgrades [];
}

macro_rules! root_types {
    ($($name:ident)+) => { &[$($name::eip712_root_type),+] };
}

/// Every struct in an interface, as `Name(type field,…)`.
const STRUCTS: &[fn() -> Cow<'static, str>] = root_types! {
    AuthFactorInfo AuthenticationInfo CachedValidator Call Change Config Factor Freeze Hook HookInfo
    Limit NamedPaymaster PackedUserOperation Permission Proposal ProviderConfig RecoveryDelays
    RecoveryStatus Removal Session Thresholds Unfreeze Veto
};

impl Interface {
    /// The interface of the program with this name.
    pub fn of_program(program: &str) -> Option<&'static Self> {
        INTERFACES.iter().find(|interface| interface.program == Some(program))
    }

    /// Its functions, events and errors.
    pub fn abi(&self) -> JsonAbi {
        let mut abi: JsonAbi = self.parts.iter().flat_map(|part| part().into_items()).collect();
        for function in abi.functions_mut() {
            function.inputs.iter_mut().chain(&mut function.outputs).for_each(name_structs);
        }
        for input in abi.events_mut().flat_map(|event| &mut event.inputs) {
            input.internal_type = struct_type(&input.ty, &mut input.components);
        }
        abi
    }

    /// A Solidity file that declares it.
    pub fn solidity(&self) -> String {
        let body = self.abi().to_sol(self.name, Some(ToSolConfig::new().one_contract(true)));
        format!(
            "// SPDX-License-Identifier: MIT OR Apache-2.0\npragma solidity ^0.8.23;\n\n{body}\n"
        )
    }
}

fn name_structs(param: &mut Param) {
    param.internal_type = struct_type(&param.ty, &mut param.components);
}

/// `sol!` describes a struct as a bare tuple, which Solidity cannot declare. Its field names tell
/// which struct it is.
fn struct_type(ty: &str, fields: &mut [Param]) -> Option<InternalType> {
    let array_suffix = ty.strip_prefix("tuple")?;
    fields.iter_mut().for_each(name_structs);
    let wanted: Vec<&str> = fields.iter().map(|field| field.name.as_str()).collect();
    STRUCTS.iter().find_map(|root_type| {
        let root_type = root_type();
        let (name, declared) = root_type.strip_suffix(')')?.split_once('(')?;
        let names = declared.split(',').filter_map(|field| field.split(' ').nth(1));
        names
            .eq(wanted.iter().copied())
            .then(|| InternalType::Struct { contract: None, ty: format!("{name}{array_suffix}") })
    })
}
