//! The programs of this release, embedded as `scripts/build` left them, and their addresses.

use std::{fmt, sync::OnceLock};

use alloy_primitives::{Address, B256, Bytes, keccak256};
use stile_core::code::{self, FACTORY_ADMIN_SLOT};
use stile_entry_points::CREATE2_DEPLOYER;

/// Marks code as a Stylus program that is compressed without a dictionary.
const STYLUS_PREFIX: &[u8] = &[0xEF, 0xF0, 0x00, 0x00];
/// Every program is deployed with this salt.
pub(crate) const SALT: B256 = B256::ZERO;

macro_rules! programs {
    ($($variant:ident = $name:literal,)*) => {
        /// A Stylus program of the release.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Program {
            $(#[doc = concat!("`", $name, "`.")] $variant,)*
        }

        impl Program {
            /// Every program, each after those that it calls.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The stem of its files in `contracts/wasm`.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            const fn compressed(self) -> &'static [u8] {
                match self {
                    $(Self::$variant => include_bytes!(concat!("../../../contracts/wasm/", $name, ".br")),)*
                }
            }
        }
    };
}

programs! {
    P256Verifier = "p256-verifier",
    PasskeyValidator = "passkey-validator",
    Crypto2faHook = "crypto2fa-hook",
    AuthProvider = "auth-provider",
    AccountSetup = "account-setup",
    AccountPolicy = "account-policy",
    AccountApprovals = "account-approvals",
    AccountUpgrades = "account-upgrades",
    AccountViews = "account-views",
    AccountMessages = "account-messages",
    AccountProviders = "account-providers",
    AccountSessions = "account-sessions",
    AccountSessionOperations = "account-session-operations",
    AccountSettings = "account-settings",
    AccountRecovery = "account-recovery",
    Account = "account",
    AccountFactory = "account-factory",
}

/// Remembers what takes a hash of a whole program to compute.
type PerProgram<T> = [OnceLock<T>; Program::ALL.len()];

impl Program {
    /// Its code, as it is on chain.
    pub fn code(self) -> Bytes {
        [STYLUS_PREFIX, self.compressed()].concat().into()
    }

    /// The hash of its code, by which Stylus activates and caches it.
    pub fn code_hash(self) -> B256 {
        static HASHES: PerProgram<B256> = [const { OnceLock::new() }; _];
        *HASHES[self as usize].get_or_init(|| keccak256(self.code()))
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The programs together with the admin of the factory's stake, which fixes every address on every chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Release {
    /// Who may stake the factory and withdraw the stake. It enters the factory's address and no other.
    pub admin: Address,
}

impl Release {
    /// The init code that creates `program`.
    pub fn init_code(&self, program: Program) -> Bytes {
        let admin = [(FACTORY_ADMIN_SLOT, self.admin.into_word())];
        let storage: &[_] = if program == Program::AccountFactory { &admin } else { &[] };
        code::init_code(&program.code(), storage).into()
    }

    /// The address of `program`.
    pub fn address(&self, program: Program) -> Address {
        static FIXED: PerProgram<Address> = [const { OnceLock::new() }; _];
        let compute = || CREATE2_DEPLOYER.create2_from_code(SALT, self.init_code(program));
        match program {
            Program::AccountFactory => compute(),
            _ => *FIXED[program as usize].get_or_init(compute),
        }
    }
}

/// The address of the 2FA hook, which no admin changes.
pub fn two_factor_hook() -> Address {
    Release { admin: Address::ZERO }.address(Program::Crypto2faHook)
}

/// The address of the passkey validator, which no admin changes.
pub fn passkey_validator() -> Address {
    Release { admin: Address::ZERO }.address(Program::PasskeyValidator)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    const RELEASE: Release = Release { admin: Address::repeat_byte(1) };

    #[test]
    fn programs_are_deployed_where_the_others_were_built_to_find_them() {
        for &program in Program::ALL.iter().filter(|&&it| it != Program::AccountFactory) {
            let file = format!("../../contracts/wasm/{program}.address");

            let built_in: Address = fs::read_to_string(file).unwrap().trim().parse().unwrap();

            assert_eq!(RELEASE.address(program), built_in, "{program}");
        }
    }

    #[test]
    fn the_admin_moves_the_factory_and_nothing_else() {
        let other = Release { admin: Address::repeat_byte(2) };

        let moved = Program::ALL.iter().filter(|&&it| RELEASE.init_code(it) != other.init_code(it));

        assert_ne!(
            RELEASE.address(Program::AccountFactory),
            other.address(Program::AccountFactory)
        );
        assert_eq!(Vec::from_iter(moved), [&Program::AccountFactory]);
    }
}
