//! What is measured, and what comes of it.

use std::{fmt, str::FromStr};

use anyhow::{Error, Result, anyhow};
use serde::{Serialize, Serializer};

macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($(#[$about:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum $type {
            $($(#[$about])* $variant,)*
        }

        impl $type {
            /// Each, in the order of the tables.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its name on the command line and in JSON.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self> {
                let found = Self::ALL.iter().copied().find(|it| it.name() == name);
                found.ok_or_else(|| anyhow!("`{name}` is none of {}", [$($name),*].join(", ")))
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }

        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(self.name())
            }
        }
    };
}

named! {
    /// An account.
    Subject {
        /// This project's.
        Stile = "stile",
        /// Solady's `ERC4337` with its `WebAuthn`.
        Solady = "solady",
        /// OpenZeppelin's `Account` with its `SignerWebAuthn`.
        OpenZeppelin = "openzeppelin",
        /// Safe with its 4337 module and its shared passkey signer.
        Safe = "safe",
        /// The reference `SimpleAccount`, which has one ECDSA key in every scenario.
        Simple = "simple",
    }
}

named! {
    /// An operation. Unless it says otherwise, it sends 1 wei from a deployed account.
    Scenario {
        /// Signed by a passkey.
        Passkey = "passkey",
        /// Signed by a passkey and an ECDSA key.
        PasskeyEcdsa = "passkey+ecdsa",
        /// Signed by an ECDSA key.
        Ecdsa = "ecdsa",
        /// An ERC-20 transfer, signed by a passkey.
        Erc20 = "erc20",
        /// Ten transfers, signed by a passkey.
        Batch = "batch",
        /// The first operation, which deploys an account with a passkey and an ECDSA key.
        Create = "create",
        /// Signed by a passkey and the 2FA hook's key.
        Hook = "hook",
        /// Signed by a passkey and a provider's cached validator.
        Provider = "provider",
        /// Signed by an ECDSA session key with a daily limit.
        Session = "session",
        /// Signed by the two passkeys among three owners.
        Multisig = "multisig",
        /// Signed by a passkey and an ECDSA key, the oldest of 3 factors.
        Factors3 = "3-factors",
        /// The same, the oldest of 30.
        Factors30 = "30-factors",
        /// The same, the newest of 30.
        Factors30Newest = "30-factors-newest",
        /// No operation: one call of the software P-256 verifier.
        P256Verifier = "p256-verifier",
    }
}

impl Subject {
    /// Whether it is measured in `scenario`.
    pub fn runs(self, scenario: Scenario) -> bool {
        match scenario {
            Scenario::Erc20 | Scenario::Batch | Scenario::Create => true,
            Scenario::Passkey | Scenario::PasskeyEcdsa => self != Self::Simple,
            Scenario::Ecdsa => matches!(self, Self::Stile | Self::Simple),
            _ => self == Self::Stile,
        }
    }
}

/// One subject in one scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Case {
    /// What is done.
    pub scenario: Scenario,
    /// Who does it.
    pub subject: Subject,
    /// Whether its programs are in the Stylus cache. A peer has none, so never.
    pub cached: bool,
}

impl Case {
    /// Every case.
    pub fn all() -> impl Iterator<Item = Self> {
        Scenario::ALL.iter().flat_map(|&scenario| {
            let subjects = Subject::ALL.iter().filter(move |subject| subject.runs(scenario));
            let cached = Self { scenario, subject: Subject::Stile, cached: true };
            let others = subjects.map(move |&subject| Self { scenario, subject, cached: false });
            [cached].into_iter().chain(others)
        })
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cache = match (self.subject, self.cached) {
            (Subject::Stile, true) => ", cached",
            (Subject::Stile, false) => ", uncached",
            _ => "",
        };
        f.pad(&format!("{}: {}{cache}", self.scenario, self.subject))
    }
}

/// What a case costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Figure {
    /// The case.
    #[serde(flatten)]
    pub case: Case,
    /// The gas of its transaction.
    pub gas: u64,
    /// The length of that transaction's calldata under brotli level 1.
    pub bytes: u64,
}
