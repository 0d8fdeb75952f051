//! What every Stile program needs of the Stylus host: its context, storage, calls and precompiles.

#![cfg(target_arch = "wasm32")]
#![no_std]

extern crate alloc;

pub mod calls;
pub mod dispatch;
pub mod host;
mod hostio;
mod precompiles;
mod slot;

use alloy_primitives::{Address, hex};
pub use precompiles::{P256_VERIFIER, Precompiles};
pub use slot::Slot;
#[doc(hidden)]
pub use {hostio::enter, mini_alloc::MiniAlloc};

/// Another program's address, from the file that the build wrote for it. Stylus has no immutables,
/// and CREATE2 puts a release at the same addresses on every chain.
pub const fn program_address(file: &str) -> Address {
    match hex::const_decode_to_array(file.as_bytes().trim_ascii()) {
        Ok(bytes) => Address::new(bytes),
        #[expect(clippy::panic, reason = "only called in constants, so this fails the build")]
        Err(_) => panic!("not an address: run scripts/build"),
    }
}
