//! The ABI of every Stile program. Programs dispatch on these definitions and clients encode with
//! them; the exported JSON and Solidity are printed from them.

#![no_std]

extern crate alloc;

/// `sol!`, which also describes its items when they are to be exported.
macro_rules! abi {
    ($($item:tt)*) => {
        #[cfg(feature = "export")]
        alloy_sol_types::sol! { #![sol(abi)] $($item)* }
        #[cfg(not(feature = "export"))]
        alloy_sol_types::sol! { $($item)* }
    };
}

mod errors;
mod execution;
#[cfg(feature = "export")]
pub mod export;
mod external;
mod policy;
mod provider;

pub use errors::*;
pub use execution::*;
pub use external::*;
pub use policy::*;
pub use provider::*;

/// The ERC-165 id of [`IHook`], as SoulWallet's accounts ask for it.
pub const HOOK_INTERFACE_ID: [u8; 4] = 0x811e_2a56_u32.to_be_bytes();
