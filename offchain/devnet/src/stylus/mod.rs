//! Runs Stylus programs on wasmi, at the prices of ArbOS 51.
//!
//! Activation [parses](module) the WASM and [rewrites](meter) it to count its own ink and stack. A [call](run) then
//! runs until the program needs the [host], which answers from revm's journal.

mod host;
mod meter;
mod module;
mod opcodes;
mod program;
mod run;
mod sections;

pub use program::{Program, Refusal};
pub use run::{Entry, Progress, Suspended, start};

/// How much ink one gas buys.
pub const INK_PER_GAS: u64 = 10_000;

/// The stack that one call may use, in words.
pub const MAX_STACK_DEPTH: u32 = 22_000;

const PREFIX: [u8; 3] = [0xEF, 0xF0, 0x00];

/// Whether `code` is a Stylus program: the prefix, a dictionary byte, then compressed WASM.
pub fn is_program(code: &[u8]) -> bool {
    code.len() > PREFIX.len() && code.starts_with(&PREFIX)
}
