//! The programs, the order in which they are built, and how each is optimised.

/// A Stylus program of the release.
#[derive(Debug)]
pub struct Program {
    /// The stem of its files in `contracts/wasm`.
    pub name: &'static str,
    /// Its crate, from the root of the repository.
    pub directory: &'static str,
    /// What it is optimised for.
    pub tuning: Tuning,
}

/// How a program is optimised.
#[derive(Debug, PartialEq, Eq)]
pub struct Tuning {
    /// Its Cargo profile.
    pub profile: &'static str,
    /// Its flags for rustc, beyond those in `.cargo/config.toml`.
    pub rustc: &'static [&'static str],
    /// Its flags for wasm-opt.
    pub wasm_opt: &'static [&'static str],
}

const SMALL: Tuning = Tuning { profile: "release", rustc: &[], wasm_opt: &["-Oz", "--converge"] };
/// Stylus charges for every branch and call, so the loops over limbs are unrolled and inlined.
const FAST: Tuning = Tuning {
    profile: "arithmetic",
    rustc: &["-Cllvm-args=-unroll-threshold=2000", "-Cllvm-args=-inline-threshold=600"],
    wasm_opt: &["-O3"],
};

/// The factory's address depends on the admin of its stake, so no file holds it.
const FACTORY: &str = "account-factory";

/// A program has the addresses of those that it calls built in, so it comes in a later stage than they do.
/// The programs of a stage compile together, so they share their tuning.
pub const STAGES: &[&[Program]] = &[
    &[program("p256-verifier", "passkey-validator/p256-verifier", FAST)],
    &[
        program("passkey-validator", "passkey-validator", SMALL),
        program("crypto2fa-hook", "crypto2fa-hook", SMALL),
        program("auth-provider", "auth-provider", SMALL),
        program("account-setup", "account/setup", SMALL),
        program("account-policy", "account/policy", SMALL),
        program("account-approvals", "account/approvals", SMALL),
        program("account-upgrades", "account/upgrades", SMALL),
        program("account-views", "account/views", SMALL),
        program("account-messages", "account/messages", SMALL),
        program("account-providers", "account/providers", SMALL),
        program("account-sessions", "account/sessions", SMALL),
        program("account-session-operations", "account/session-operations", SMALL),
    ],
    &[
        program("account-settings", "account/settings", SMALL),
        program("account-recovery", "account/recovery", SMALL),
    ],
    &[program("account", "account", SMALL)],
    &[program(FACTORY, "account/factory", SMALL)],
];

const fn program(name: &'static str, directory: &'static str, tuning: Tuning) -> Program {
    Program { name, directory, tuning }
}

impl Program {
    /// Every program, in the order of the stages.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        STAGES.iter().copied().flatten()
    }

    /// Whether its code alone decides its address.
    pub fn has_fixed_address(&self) -> bool {
        self.name != FACTORY
    }
}
