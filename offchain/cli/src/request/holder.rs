//! The public side of whoever sits in a seat, so that a key finds its seat without a node.

use std::fmt;

use alloy_primitives::{Address, B256, Bytes, Signature};
use alloy_sol_types::SolValue;
use serde::{Deserialize, Serialize};
use stile_client::{
    account::{
        AbiAssertion, Approver, Assertion, ContractKey, Credential, HookKey, Proof, ValidatorKey,
    },
    release::passkey_validator,
};
use stile_core::{
    factor::{Kind, ProviderKey, split_contract},
    signature::ProviderProof,
};

use crate::{keystore::Key, words};

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(
    tag = "kind",
    deny_unknown_fields,
    rename_all = "camelCase",
    rename_all_fields = "camelCase"
)]
pub enum Holder {
    Address {
        address: Address,
    },
    Passkey {
        key: Bytes,
    },
    Provider {
        address: Address,
        default_validator: Address,
        name: B256,
        validator: Option<Address>,
    },
    Contract {
        validator: Address,
        key: Bytes,
    },
    Hook {
        address: Address,
        key: Option<Address>,
    },
}

impl Holder {
    pub fn of(kind: Kind, key: &[u8], validator: Option<Address>) -> Option<Self> {
        Some(match kind {
            Kind::Ecdsa => Self::Address { address: key.try_into().ok()? },
            Kind::Passkey => Self::Passkey { key: Bytes::copy_from_slice(key) },
            Kind::Provider => {
                let ProviderKey { provider, default_validator, name } = ProviderKey::parse(key)?;
                Self::Provider { address: provider, default_validator, name, validator }
            }
            Kind::Contract => {
                let (validator, key) = split_contract(key)?;
                Self::Contract { validator, key: Bytes::copy_from_slice(key) }
            }
        })
    }

    /// The factor that `key` is by itself.
    pub fn name_of(key: &Key) -> String {
        words::policy::factor(&match key {
            Key::Ecdsa(key) => key.factor(),
            Key::TestPasskey(passkey) => passkey.factor(),
        })
    }

    pub fn can_sign(&self) -> bool {
        !matches!(self, Self::Provider { validator: None, .. })
    }

    /// Orders holders by the gas of their proofs.
    pub fn cost(&self) -> i16 {
        self.credential().map_or(u8::MAX, |credential| credential.cost()).into()
    }

    pub fn is_held_by(&self, key: &Key) -> bool {
        self.approver(key, 0).is_some()
    }

    /// `key` in this seat, if it belongs there.
    pub fn approver(&self, key: &Key, expiry: u64) -> Option<Box<dyn Approver>> {
        match (self, key) {
            (Self::Address { address }, Key::Ecdsa(key)) if *address == key.address() => {
                Some(Box::new(key.clone()))
            }
            (&Self::Hook { address, key: wanted }, Key::Ecdsa(key))
                if wanted == Some(key.address()) =>
            {
                Some(Box::new(HookKey { hook: address, key: key.clone() }))
            }
            (&Self::Provider { validator, .. }, Key::Ecdsa(key))
                if validator == Some(key.address()) =>
            {
                Some(Box::new(ValidatorKey {
                    identity: self.identity()?,
                    key: key.clone(),
                    expiry,
                }))
            }
            (Self::Passkey { key: wanted }, Key::TestPasskey(passkey))
                if is_same(wanted, &passkey.key()) =>
            {
                Some(Box::new(passkey.clone()))
            }
            (Self::Contract { validator, key }, Key::TestPasskey(passkey))
                if *validator == passkey_validator() && is_same(key, &passkey.key()) =>
            {
                Some(Box::new(ContractKey::passkey(*validator, passkey.clone())))
            }
            _ => None,
        }
    }

    /// What prices its proof.
    pub fn credential(&self) -> Option<Credential> {
        Some(match self {
            Self::Address { address } => Credential::Ecdsa(*address),
            Self::Passkey { key } => Credential::passkey(key.clone()),
            Self::Provider { validator, .. } => {
                Credential::Provider { key: self.identity()?, validator: (*validator)? }
            }
            Self::Contract { validator, key } => Credential::contract(*validator, key.clone()),
            Self::Hook { address, .. } => Credential::hook(*address),
        })
    }

    /// Reads what [`Proof::signature_data`] wrote.
    pub fn proof(&self, bytes: &Bytes) -> Option<Proof> {
        Some(match self {
            Self::Address { .. } => Proof::Ecdsa(Signature::from_raw(bytes).ok()?),
            Self::Passkey { key } => {
                let abi = AbiAssertion::abi_decode_params(bytes).ok()?;
                let assertion = Assertion {
                    authenticator_data: abi.authenticatorData.into(),
                    client_data_json: abi.clientDataJSON.into(),
                    signature: [abi.r, abi.s].map(|scalar| scalar.to_be_bytes()),
                };
                Proof::Passkey { key: key.clone(), assertion }
            }
            Self::Provider { .. } => Proof::Provider(ProviderProof::parse(bytes)?),
            Self::Contract { .. } | Self::Hook { .. } => Proof::Opaque(bytes.clone()),
        })
    }

    fn identity(&self) -> Option<ProviderKey> {
        let &Self::Provider { address, default_validator, name, .. } = self else { return None };
        Some(ProviderKey { provider: address, default_validator, name })
    }
}

/// Pins aside, so that the account can say that they are what is wrong.
fn is_same(passkey: &[u8], other: &[u8]) -> bool {
    passkey.get(..64) == other.get(..64)
}

impl fmt::Display for Holder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Address { address } => write!(f, "{address}"),
            Self::Passkey { key } => write!(f, "passkey:{key}"),
            Self::Provider { address, name, .. } => write!(f, "provider:{address}:{name}"),
            Self::Contract { validator, key } => write!(f, "contract:{validator}:{key}"),
            Self::Hook { address, .. } => f.write_str(&words::policy::hook(*address)),
        }
    }
}
