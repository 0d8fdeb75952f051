//! What the end-to-end tests share. Each test makes a [`World`] and has it to itself.
//!
//! A helper panics when something that a test takes for granted goes wrong. One whose name starts
//! with `try_` returns the result instead, for the `expect_` functions to judge.

mod accounts;
pub mod dice;
mod expect;
mod keys;
pub mod mocks;
mod operations;
pub mod released;
pub mod solidity;
mod start;
mod world;

pub use self::{
    expect::*,
    operations::{amount, payment},
    world::{ETHER, World, address_of, milli},
};

/// What nearly every test imports.
pub mod prelude {
    pub use alloy_primitives::{Address, B256, Bytes, U256};
    pub use alloy_sol_types::{SolCall, SolError, SolValue};
    pub use stile_client::{
        Error, Transaction,
        account::{
            Account, Approver, Bundle, ContractKey, Credential, EcdsaKey, EntryPoint, Execution,
            HookKey, Operation, Options, Outcome, Paymaster, Proof, Role, Seat, SoftwarePasskey,
            Stub, ValidatorKey, call, config, events, signature,
        },
    };
    pub use stile_core::time::DAY;
    pub use stile_interface::*;

    pub use crate::{ETHER, World, address_of, amount, expect::*, milli, payment};
}
