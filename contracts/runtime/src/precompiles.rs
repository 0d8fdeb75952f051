use alloy_primitives::{Address, B256, address, b256};
use stile_core::crypto::Crypto;

use crate::{calls::precompile, program_address};

/// Stands in for the P-256 precompile on chains that lack it.
pub const P256_VERIFIER: Address =
    program_address(include_str!("../../wasm/p256-verifier.address"));

const ECRECOVER: Address = Address::with_last_byte(1);
const SHA256: Address = Address::with_last_byte(2);
const P256_VERIFY: Address = address!("0000000000000000000000000000000000000100");

const VALID: B256 = B256::with_last_byte(1);

/// Cryptography by the chain's precompiles. Only success with exactly one word counts as an answer.
#[derive(Clone, Copy, Debug)]
pub struct Precompiles;

impl Crypto for Precompiles {
    fn sha256(&self, data: &[u8]) -> Option<B256> {
        precompile(SHA256, data)
    }

    fn p256_verify(&self, input: &[[u8; 32]; 5]) -> bool {
        let input = input.as_flattened();
        // A refusal and a missing precompile both answer with nothing.
        precompile(P256_VERIFY, input) == Some(VALID)
            || (!has_p256_precompile() && precompile(P256_VERIFIER, input) == Some(VALID))
    }

    fn ecrecover(&self, input: &[[u8; 32]; 4]) -> Option<Address> {
        precompile(ECRECOVER, input.as_flattened()).map(Address::from_word)
    }
}

/// Tries a signature that is known to be good: for the hash 0, `r = s = x` verifies under any key,
/// and (5, `Y`) is on the curve.
#[cold]
fn has_p256_precompile() -> bool {
    const FIVE: [u8; 32] = B256::with_last_byte(5).0;
    const Y: B256 = b256!("459243b9aa581806fe913bce99817ade11ca503c64d9a3c533415c083248fbcc");
    precompile(P256_VERIFY, [[0; 32], FIVE, FIVE, FIVE, Y.0].as_flattened()) == Some(VALID)
}
