//! Factors: their kinds and roles, their keys, and the word that stands for each in storage.

use alloy_primitives::{Address, B256, keccak256};
use p256::{AffinePoint, elliptic_curve::point::AffineCoordinates};
use stile_interface::{
    Factor,
    PolicyErrors::{NothingToWaive, UnknownKind},
    ProofErrors::InvalidKey,
};

use crate::{
    Result, ensure,
    packed::{Reader, Unpack, pack, time_bytes},
    time::Window,
    webauthn::PasskeyKey,
};

/// The longest key, in bytes.
pub const MAX_KEY_LENGTH: usize = 511;

/// How a factor approves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// With a WebAuthn assertion.
    Passkey = 1,
    /// With a secp256k1 signature.
    Ecdsa = 2,
    /// Through one of an auth provider's validators.
    Provider = 3,
    /// With whatever a validator contract accepts.
    Contract = 4,
}

impl Kind {
    /// The kind with this number in the ABI.
    pub fn new(number: u8) -> Option<Self> {
        match number {
            1 => Some(Self::Passkey),
            2 => Some(Self::Ecdsa),
            3 => Some(Self::Provider),
            4 => Some(Self::Contract),
            _ => None,
        }
    }

    /// A factor of this kind with no window and no waiver.
    pub fn factor(self, key: &[u8]) -> Factor {
        Factor { kind: self as u8, key: key.to_vec().into(), ..Factor::default() }
    }
}

/// What a factor's approval counts towards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// An owner.
    First = 0,
    /// A second factor.
    Second = 1,
    /// Can propose a recovery and freeze the account, and nothing else.
    Guardian = 2,
}

impl Role {
    /// In order of number.
    pub const ALL: [Self; 3] = [Self::First, Self::Second, Self::Guardian];

    /// The role with this number in the ABI.
    pub fn new(number: u8) -> Option<Self> {
        Self::ALL.get(usize::from(number)).copied()
    }

    /// This role's one of three values.
    pub fn pick<T>(self, [first, second, guardian]: [T; 3]) -> T {
        match self {
            Self::First => first,
            Self::Second => second,
            Self::Guardian => guardian,
        }
    }
}

/// The key of a provider factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProviderKey {
    /// The provider's contract.
    pub provider: Address,
    /// A copy of its default validator, or zero.
    pub default_validator: Address,
    /// A salted commitment to the identity that it vouches for.
    pub name: B256,
}

impl ProviderKey {
    /// Reads `authProvider ‖ validator ‖ name`.
    pub fn parse(key: &[u8]) -> Option<Self> {
        let mut reader = Reader(key);
        let key = Self {
            provider: reader.array()?.into(),
            default_validator: reader.array()?.into(),
            name: reader.array()?.into(),
        };
        reader.finish(key)
    }

    /// The factor with this key.
    pub fn factor(&self) -> Factor {
        let parts =
            [self.provider.as_slice(), self.default_validator.as_slice(), self.name.as_slice()];
        Kind::Provider.factor(&parts.concat())
    }

    /// Whether `signer` is the validator that cannot be revoked. Zero stands for none.
    pub fn is_default(&self, signer: Address) -> bool {
        signer == self.default_validator && !signer.is_zero()
    }
}

/// The address that leads the key of a provider or contract factor, and the rest of that key.
pub fn split_contract(key: &[u8]) -> Option<(Address, &[u8])> {
    key.split_first_chunk().map(|(contract, rest)| (contract.into(), rest))
}

/// Twenty bytes that commit to a key, as an address does.
pub fn fingerprint(kind: Kind, key: &[u8]) -> Address {
    match (kind, Address::try_from(key)) {
        (Kind::Ecdsa, Ok(address)) => address,
        _ => Address::from_word(keccak256(key)),
    }
}

/// What events index a factor by. A passkey's leaves out its pins, so that an assertion is enough
/// to find the accounts that it belongs to.
pub fn key_hash(factor: &Factor) -> B256 {
    match PasskeyKey::parse(&factor.key) {
        Some(key) if factor.kind == Kind::Passkey as u8 => keccak256(key.point.as_flattened()),
        _ => keccak256(&factor.key),
    }
}

/// Fails for a key that nobody could approve with.
pub fn check_key(kind: Kind, key: &[u8]) -> Result {
    let is_usable = match kind {
        Kind::Passkey => {
            PasskeyKey::parse(key).is_some_and(|PasskeyKey { point: [x, y], .. }| {
                AffinePoint::from_coordinates(x.into(), y.into()).is_some().into()
            })
        }
        Kind::Ecdsa => Address::try_from(key).is_ok_and(|address| !address.is_zero()),
        Kind::Provider => ProviderKey::parse(key).is_some_and(|key| !key.provider.is_zero()),
        Kind::Contract => split_contract(key).is_some_and(|(validator, _)| !validator.is_zero()),
    };
    ensure!(is_usable, InvalidKey { key: key.to_vec().into() });
    Ok(())
}

/// All of a factor but its key, in one word.
///
/// | Bits | Field |
/// |---|---|
/// | 4, 2, 1, 9 | kind, role, waiver, length of the key |
/// | 40, 40 | window |
/// | 160 | fingerprint of the key |
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record {
    /// How it approves.
    pub kind: Kind,
    /// What it counts towards.
    pub role: Role,
    /// Whether it may approve without having verified its user.
    pub waives_user_verification: bool,
    /// In bytes.
    pub key_length: usize,
    /// When it counts.
    pub window: Window,
    /// See [`fingerprint`].
    pub fingerprint: Address,
}

impl Record {
    /// Checks everything in `factor` but what [`check_key`] does.
    pub fn new(role: Role, factor: &Factor) -> Result<Self> {
        let kind = Kind::new(factor.kind).ok_or(UnknownKind { kind: factor.kind })?;
        ensure!(factor.key.len() <= MAX_KEY_LENGTH, InvalidKey { key: factor.key.clone() });
        ensure!(
            kind == Kind::Passkey || !factor.waiveUserVerification,
            NothingToWaive { kind: factor.kind }
        );
        Ok(Self {
            kind,
            role,
            waives_user_verification: factor.waiveUserVerification,
            key_length: factor.key.len(),
            window: Window::new(factor.validAfter, factor.validUntil)?,
            fingerprint: fingerprint(kind, &factor.key),
        })
    }

    /// The factor that this record and `key` were made from.
    pub fn factor(&self, key: &[u8]) -> Factor {
        Factor {
            waiveUserVerification: self.waives_user_verification,
            validAfter: self.window.after,
            validUntil: self.window.valid_until(),
            ..self.kind.factor(key)
        }
    }

    /// `None` for an empty slot.
    pub fn unpack(word: &B256) -> Option<Self> {
        let mut fields = Unpack::new(word);
        let bits = u16::from_be_bytes(fields.bytes());
        Some(Self {
            kind: Kind::new((bits >> 12) as u8)?,
            role: Role::new((bits >> 10 & 3) as u8)?,
            waives_user_verification: bits >> 9 & 1 == 1,
            key_length: usize::from(bits) & MAX_KEY_LENGTH,
            window: Window { after: fields.time(), until: fields.time() },
            fingerprint: fields.address(),
        })
    }

    /// The word to store.
    pub fn pack(&self) -> B256 {
        let bits = (self.kind as u16) << 12
            | (self.role as u16) << 10
            | u16::from(self.waives_user_verification) << 9
            | self.key_length as u16;
        pack(&[
            &bits.to_be_bytes(),
            &time_bytes(self.window.after),
            &time_bytes(self.window.until),
            self.fingerprint.as_slice(),
        ])
    }
}
