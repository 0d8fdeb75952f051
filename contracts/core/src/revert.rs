use alloc::vec::Vec;

use alloy_primitives::Address;
use alloy_sol_types::{SolError, abi};
use stile_interface::PolicyErrors::InvalidAddress;

/// An ABI-encoded error, ready to revert with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Revert(pub Vec<u8>);

/// A value, or the error to revert with.
pub type Result<T = (), E = Revert> = core::result::Result<T, E>;

impl<E: SolError> From<E> for Revert {
    #[cold]
    #[inline(never)]
    fn from(error: E) -> Self {
        Self::new(E::SELECTOR, &abi::encode_sequence(&error.tokenize()))
    }
}

impl Revert {
    /// The part that is the same for every error, so that programs hold it once.
    #[inline(never)]
    fn new(selector: [u8; 4], arguments: &[u8]) -> Self {
        Self([&selector, arguments].concat())
    }
}

/// Returns the error unless the condition holds.
#[macro_export]
macro_rules! ensure {
    ($condition:expr, $error:expr $(,)?) => {
        if !$condition {
            return Err($error.into());
        }
    };
}

/// Fails for the zero address.
pub fn require_address(value: Address) -> Result {
    ensure!(!value.is_zero(), InvalidAddress { value });
    Ok(())
}
