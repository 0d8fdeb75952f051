//! The EVM code that Stile deploys, and the addresses that follow from it.

use alloc::vec::Vec;

use alloy_primitives::{Address, B256, U256, b256, hex, keccak256};

/// Where an ERC-1967 proxy keeps its implementation.
pub const IMPLEMENTATION_SLOT: B256 =
    b256!("360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc");

/// Where the factory's init code leaves the admin of its stake.
pub const FACTORY_ADMIN_SLOT: B256 = B256::ZERO;

/// The code of every account and provider. Plain ETH stops at its fourth instruction, so it arrives
/// within a 2,300 gas stipend, and also when the programs have expired.
pub fn proxy_code() -> Vec<u8> {
    [
        &hex!("36 6005 57 00")[..], // CALLDATASIZE PUSH1 0x05 JUMPI STOP
        &hex!("5b 36 5f 5f 37"),    // 0x05: copy the calldata
        &hex!("5f 5f 36 5f 7f"),    // no output area; the input; PUSH32
        IMPLEMENTATION_SLOT.as_slice(),
        &hex!("54 5a f4"),         // SLOAD GAS DELEGATECALL
        &hex!("3d 5f 5f 3e"),      // copy the return data
        &hex!("603c 57 3d 5f fd"), // PUSH1 0x3c JUMPI, or else REVERT with it
        &hex!("5b 3d 5f f3"),      // 0x3c: RETURN it
    ]
    .concat()
}

/// Init code that writes the `(slot, value)` pairs of `storage`, then deploys `code`, which must be
/// shorter than 64 KiB.
pub fn init_code(code: &[u8], storage: &[(B256, B256)]) -> Vec<u8> {
    const PUSH32: &[u8] = &[0x7f];
    const SSTORE: &[u8] = &[0x55];
    const DEPLOY_LENGTH: usize = 11;

    let mut init = Vec::new();
    for (slot, value) in storage {
        init.extend([PUSH32, value.as_slice(), PUSH32, slot.as_slice(), SSTORE].concat());
    }
    let [length_high, length_low] = (code.len() as u16).to_be_bytes();
    let [start_high, start_low] = ((init.len() + DEPLOY_LENGTH) as u16).to_be_bytes();
    // PUSH2 length, DUP1, PUSH2 start, PUSH0, CODECOPY, PUSH0, RETURN
    let deploy: [u8; DEPLOY_LENGTH] =
        [0x61, length_high, length_low, 0x80, 0x61, start_high, start_low, 0x5f, 0x39, 0x5f, 0xf3];
    [&init, &deploy[..], code].concat()
}

/// A proxy for the factory to deploy and initialise.
#[derive(Clone, Debug)]
pub struct Proxy {
    /// The program that it runs.
    pub implementation: Address,
    /// Its init code, which stores that address.
    pub init_code: Vec<u8>,
    /// Commits to the call that initialises it, so every setting enters the address.
    pub salt: B256,
}

impl Proxy {
    /// The proxy of `implementation` that is initialised with the calldata `initialize`.
    pub fn new(implementation: Address, initialize: &[u8], nonce: U256) -> Self {
        let storage = [(IMPLEMENTATION_SLOT, implementation.into_word())];
        let salt = keccak256([initialize, B256::from(nonce).as_slice()].concat());
        Self { implementation, init_code: init_code(&proxy_code(), &storage), salt }
    }

    /// Where `factory` deploys it.
    pub fn address(&self, factory: Address) -> Address {
        factory.create2_from_code(self.salt, &self.init_code)
    }
}
