//! A factor whose proofs a validator contract judges.

use std::{fmt, sync::Arc};

use alloy_primitives::{Address, B256, Bytes};
use alloy_sol_types::SolValue;
use stile_core::{approval::Message, factor::Kind, typed_data::Domain};
use stile_interface::Factor;

use super::{Approver, SoftwarePasskey};
use crate::{
    Result,
    proof::{Credential, Proof},
};

/// The key of a contract factor, in any scheme.
#[derive(Clone)]
pub struct ContractKey {
    validator: Address,
    key: Bytes,
    stub: Bytes,
    prove: Arc<dyn Fn(B256) -> Result<Bytes> + Send + Sync>,
}

impl ContractKey {
    /// `prove` gives the `signatureData` that `validator` accepts for `key` and a hash. `stub` must
    /// cost at least as much gas and calldata as any of those.
    pub fn new(
        validator: Address,
        key: Bytes,
        stub: Bytes,
        prove: impl Fn(B256) -> Result<Bytes> + Send + Sync + 'static,
    ) -> Self {
        Self { validator, key, stub, prove: Arc::new(prove) }
    }

    /// `passkey`, judged by the passkey validator at `validator`.
    pub fn passkey(validator: Address, passkey: SoftwarePasskey) -> Self {
        let stub = passkey.credential().stub().signature_data();
        Self::new(validator, passkey.key(), stub, move |hash| {
            Ok(passkey.assertion(hash.as_slice()).to_abi().abi_encode_params().into())
        })
    }

    /// The factor that it approves as.
    pub fn factor(&self) -> Factor {
        Kind::Contract.factor(&[self.validator.as_slice(), &self.key].concat())
    }
}

impl Approver for ContractKey {
    fn credential(&self) -> Credential {
        let (key, stub) = (self.key.clone(), self.stub.clone());
        Credential::Contract { validator: self.validator, key, stub }
    }

    fn prove(&self, _: &Domain, message: &Message) -> Result<Proof> {
        (self.prove)(message.hash).map(Proof::Opaque)
    }
}

impl fmt::Debug for ContractKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ContractKey")
            .field("validator", &self.validator)
            .field("key", &self.key)
            .finish_non_exhaustive()
    }
}
