//! The Stylus host's functions, made safe. All the `unsafe` in the programs is here.
//!
//! stylus-sdk has these too, but links `std`, whose panic messages and formatting code would add
//! several kilobytes to each of the account's programs.

#![expect(unsafe_code)]

use alloc::{vec, vec::Vec};

use alloy_primitives::{Address, B256};

/// A reference stands for a pointer to exactly that many bytes, which makes these calls safe.
mod sys {
    use super::{Address, B256};

    #[link(wasm_import_module = "vm_hooks")]
    unsafe extern "C" {
        pub safe fn msg_sender(out: &mut Address);
        pub safe fn msg_value(out: &mut B256);
        pub safe fn contract_address(out: &mut Address);
        pub safe fn account_codehash(address: &Address, out: &mut B256);
        pub safe fn chainid() -> u64;
        pub safe fn block_timestamp() -> u64;
        pub safe fn evm_gas_left() -> u64;
        pub safe fn return_data_size() -> usize;
        pub safe fn pay_for_memory_grow(pages: u16);
        pub safe fn storage_load_bytes32(slot: &B256, out: &mut B256);
        pub safe fn storage_cache_bytes32(slot: &B256, value: &B256);
        pub safe fn storage_flush_cache(clear: bool);

        pub fn read_args(out: *mut u8);
        pub fn write_result(data: *const u8, length: usize);
        pub fn read_return_data(out: *mut u8, offset: usize, size: usize) -> usize;
        pub fn emit_log(data: *const u8, length: usize, topics: usize);
        pub fn call_contract(
            to: &Address,
            data: *const u8,
            length: usize,
            value: &B256,
            gas: u64,
            answer_length: &mut usize,
        ) -> u8;
        pub fn static_call_contract(
            to: &Address,
            data: *const u8,
            length: usize,
            gas: u64,
            answer_length: &mut usize,
        ) -> u8;
        pub fn delegate_call_contract(
            to: &Address,
            data: *const u8,
            length: usize,
            gas: u64,
            answer_length: &mut usize,
        ) -> u8;
        pub fn create2(
            code: *const u8,
            length: usize,
            value: &B256,
            salt: &B256,
            out: &mut Address,
            answer_length: &mut usize,
        );
    }
}

pub use sys::{
    account_codehash, block_timestamp, chainid, contract_address, evm_gas_left, msg_sender,
    msg_value, return_data_size, storage_cache_bytes32, storage_flush_cache, storage_load_bytes32,
};

/// What `fill` writes.
#[inline]
pub fn read<T: Default>(fill: impl FnOnce(&mut T)) -> T {
    let mut out = T::default();
    fill(&mut out);
    out
}

/// How to call.
#[derive(Clone, Copy)]
pub enum Mode<'a> {
    Call { value: &'a B256 },
    Static,
    Delegate,
}

/// The length of the answer, if the call succeeds.
#[inline]
pub fn call(mode: Mode<'_>, to: &Address, data: &[u8], gas: u64) -> Option<usize> {
    let (start, length, mut answer) = (data.as_ptr(), data.len(), 0);
    // SAFETY: the host reads `length` bytes from `start`, which is `data`.
    let status = unsafe {
        match mode {
            Mode::Call { value } => sys::call_contract(to, start, length, value, gas, &mut answer),
            Mode::Static => sys::static_call_contract(to, start, length, gas, &mut answer),
            Mode::Delegate => sys::delegate_call_contract(to, start, length, gas, &mut answer),
        }
    };
    (status == 0).then_some(answer)
}

/// Fills `out` from the start of the last call's answer.
#[inline]
pub fn read_return_data(out: &mut [u8]) {
    // SAFETY: the host writes at most `out.len()` bytes.
    unsafe { sys::read_return_data(out.as_mut_ptr(), 0, out.len()) };
}

/// The new contract's address, or zero.
pub fn create2(init_code: &[u8], salt: &B256) -> Address {
    let (start, length) = (init_code.as_ptr(), init_code.len());
    // SAFETY: the host reads `length` bytes from `start`, which is `init_code`.
    read(|out| unsafe { sys::create2(start, length, &B256::ZERO, salt, out, &mut 0) })
}

/// Logs `bytes`, whose first `topics` words are the topics.
pub fn emit_log(bytes: &[u8], topics: usize) {
    // SAFETY: the host reads `bytes` and no more.
    unsafe { sys::emit_log(bytes.as_ptr(), bytes.len(), topics) }
}

/// Runs a program: passes it the calldata, commits its writes, and gives the host its answer.
///
/// # Safety
///
/// `length` must be the length of the calldata, as the host passes it to the entry point.
#[inline]
pub unsafe fn enter(length: usize, program: fn(&[u8]) -> stile_core::Result<Vec<u8>>) -> usize {
    // Activation needs this import to meter the allocator.
    sys::pay_for_memory_grow(0);
    let mut input = vec![0; length];
    // SAFETY: the host writes the calldata, whose length the caller vouches for.
    unsafe { sys::read_args(input.as_mut_ptr()) };
    let (output, status) = match program(&input) {
        Ok(output) => {
            storage_flush_cache(false);
            (output, 0)
        }
        Err(revert) => (revert.0, 1),
    };
    // SAFETY: the host reads `output` and no more.
    unsafe { sys::write_result(output.as_ptr(), output.len()) };
    status
}

/// Makes a `no_std` crate a Stylus program that answers calls with `fn(&[u8]) -> Answer`.
#[macro_export]
macro_rules! program {
    ($dispatch:path) => {
        #[global_allocator]
        static ALLOCATOR: $crate::MiniAlloc = $crate::MiniAlloc::INIT;

        // It ignores its argument, so no message or location is linked in.
        #[panic_handler]
        fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
            core::arch::wasm32::unreachable()
        }

        #[unsafe(no_mangle)]
        extern "C" fn user_entrypoint(length: usize) -> usize {
            // SAFETY: only the host calls this, with the length of the calldata.
            unsafe { $crate::enter(length, $dispatch) }
        }
    };
}
