//! The call's context.

use alloy_primitives::{Address, B256, KECCAK256_EMPTY};
use alloy_sol_types::{
    SolEvent, TopicList,
    abi::{self, token::WordToken},
};
use stile_core::typed_data::Domain;

use crate::hostio::{self, read};

/// `msg.sender`.
#[inline]
pub fn caller() -> Address {
    read(|out| hostio::msg_sender(out))
}

/// `msg.value`.
#[inline]
pub fn value() -> B256 {
    read(|out| hostio::msg_value(out))
}

/// `address(this)`.
#[inline]
pub fn this() -> Address {
    read(|out| hostio::contract_address(out))
}

/// `block.timestamp`. Banned in validation.
#[inline]
pub fn now() -> u64 {
    hostio::block_timestamp()
}

/// The gas that a call could be given from. Cached writes are paid for first. Banned in validation.
pub fn gas_left() -> u64 {
    hostio::storage_flush_cache(false);
    hostio::evm_gas_left()
}

/// This contract's EIP-712 domain.
pub fn domain() -> Domain {
    Domain { chain_id: hostio::chainid(), account: this() }
}

/// By its hash, since Stylus charges for the size as if it loaded the code.
pub fn has_code(address: Address) -> bool {
    let hash: B256 = read(|out| hostio::account_codehash(&address, out));
    !hash.is_zero() && hash != KECCAK256_EMPTY
}

/// Emits an event.
pub fn emit<E: SolEvent>(event: E) {
    let mut topics = [WordToken(B256::ZERO); 4];
    // It fails only for want of room, and unwrapping that would link in all of `Debug`.
    if event.encode_topics_raw(&mut topics).is_ok() {
        log(&topics, E::TopicList::COUNT, &abi::encode_sequence(&event.tokenize_body()));
    }
}

#[inline(never)]
fn log(topics: &[WordToken; 4], count: usize, data: &[u8]) {
    let topics = topics.map(|topic| topic.0.0);
    hostio::emit_log(
        &[topics.get(..count).unwrap_or_default().as_flattened(), data].concat(),
        count,
    );
}
