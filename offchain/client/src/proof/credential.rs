//! The public side of an approver: enough to find its seat, and to price its proof.

use std::fmt;

use alloy_primitives::{Address, Bytes, Signature, hex, uint};
use stile_core::{
    factor::{Kind, ProviderKey, split_contract},
    policy::{Member, Policy},
    signature::ProviderProof,
    time::NEVER,
};

use super::{Assertion, Proof, Seat, low_s};

/// `r` is the generator's `x`, so some address is recovered. `s` is low. No byte is a cheap zero.
const STUB_SIGNATURE: Signature = Signature::new(
    uint!(0x79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798_U256),
    uint!(0x483ada7726a3c4655da4fbfc0e1108a8fd17b448a68554199c47d08ffb10d4b8_U256),
    true,
);

/// What anyone may know about an approver.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Credential {
    /// A passkey.
    Passkey {
        /// Its key, pins included.
        key: Bytes,
        /// The longest `clientDataJSON` that its stub pays for, in bytes.
        max_client_data: usize,
    },
    /// An address.
    Ecdsa(Address),
    /// One validator of a provider, vouching for one name.
    Provider {
        /// The factor's key.
        key: ProviderKey,
        /// Who signs.
        validator: Address,
    },
    /// A key that a validator contract judges.
    Contract {
        /// That contract.
        validator: Address,
        /// The key, in its format.
        key: Bytes,
        /// A wrong proof that costs at least as much as any right one.
        stub: Bytes,
    },
    /// Whoever a hook asks.
    Hook {
        /// The hook.
        hook: Address,
        /// A wrong proof that costs at least as much as any right one.
        stub: Bytes,
    },
}

impl Credential {
    /// Client data with the 109 bytes that Chrome sometimes adds, and an origin of up to 98.
    pub const USUAL_MAX_CLIENT_DATA: usize = 320;

    /// A passkey that a browser or a phone holds.
    pub fn passkey(key: Bytes) -> Self {
        Self::Passkey { key, max_client_data: Self::USUAL_MAX_CLIENT_DATA }
    }

    /// A key of a validator contract. Nothing is known of a stranger's, so it is priced as Stile's own.
    pub fn contract(validator: Address, key: Bytes) -> Self {
        let stub = Self::passkey(key.clone()).stub().signature_data();
        Self::Contract { validator, key, stub }
    }

    /// A hook, priced as the 2FA hook.
    pub fn hook(hook: Address) -> Self {
        Self::Hook { hook, stub: STUB_SIGNATURE.as_bytes().into() }
    }

    /// Orders credentials by the gas of their proofs.
    pub fn cost(&self) -> u8 {
        match self {
            Self::Ecdsa(_) | Self::Hook { .. } => 0,
            Self::Passkey { .. } => 1,
            Self::Contract { .. } => 2,
            Self::Provider { .. } => 3,
        }
    }

    /// A wrong proof that costs at least as much gas and calldata as a right one.
    pub fn stub(&self) -> Proof {
        match self {
            Self::Passkey { key, max_client_data } => {
                Proof::Passkey { key: key.clone(), assertion: Assertion::stub(*max_client_data) }
            }
            Self::Ecdsa(_) => Proof::Ecdsa(STUB_SIGNATURE),
            &Self::Provider { validator, .. } => Proof::Provider(ProviderProof {
                signer: validator,
                expiry: NEVER,
                signature: low_s(&STUB_SIGNATURE),
            }),
            Self::Contract { stub, .. } | Self::Hook { stub, .. } => Proof::Opaque(stub.clone()),
        }
    }

    /// Its seat in `policy`, if it has one.
    pub fn seat_in(&self, policy: &Policy) -> Option<Seat> {
        if let Self::Hook { hook, .. } = self {
            let index = policy.hooks.iter().position(|installed| installed == hook)?;
            return index.try_into().ok().map(Seat::Hook);
        }
        policy.members.iter().find(|member| self.is(member)).map(|member| Seat::Factor(member.id))
    }

    fn is(&self, member: &Member) -> bool {
        match (self, member.record.kind) {
            // Pins aside, so that the account can say that they are what is wrong.
            (Self::Passkey { key, .. }, Kind::Passkey) => key.get(..64) == member.key.get(..64),
            (Self::Ecdsa(address), Kind::Ecdsa) => address.as_slice() == member.key,
            (Self::Provider { key, .. }, Kind::Provider) => ProviderKey::parse(&member.key)
                .is_some_and(|its| (its.provider, its.name) == (key.provider, key.name)),
            (Self::Contract { validator, key, .. }, Kind::Contract) => {
                split_contract(&member.key) == Some((*validator, key))
            }
            _ => false,
        }
    }
}

impl fmt::Display for Credential {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Passkey { key, .. } => {
                write!(f, "passkey {}…", hex::encode_prefixed(key.get(..8).unwrap_or(key)))
            }
            Self::Ecdsa(address) => write!(f, "address {address}"),
            Self::Provider { key, .. } => {
                write!(f, "name {} at provider {}", key.name, key.provider)
            }
            Self::Contract { validator, .. } => write!(f, "this key of validator {validator}"),
            Self::Hook { hook, .. } => write!(f, "hook {hook}"),
        }
    }
}
