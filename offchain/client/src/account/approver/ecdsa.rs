//! A secp256k1 key in each of its three jobs: a factor, the 2FA hook's key, a provider's validator.

use alloy_primitives::{Address, B256, Signature};
use alloy_signer::SignerSync;
use stile_core::{
    approval::Message,
    crypto::eip191,
    factor::{Kind, ProviderKey},
    signature::ProviderProof,
    time::NEVER,
    typed_data::Domain,
};
use stile_interface::{Factor, Hook, Voucher};

use super::Approver;
use crate::{
    Result, Signer,
    proof::{Credential, Proof, low_s},
    seed::derive_key,
};

/// A key that approves as its address.
#[derive(Clone, Debug)]
pub struct EcdsaKey(pub Signer);

impl EcdsaKey {
    /// A new key, from the system's randomness.
    pub fn random() -> Self {
        Self(Signer::random())
    }

    /// The key that follows from `seed`, and is only as secret as that. For tests.
    pub fn from_seed(seed: impl AsRef<[u8]>) -> Self {
        Self(derive_key(seed.as_ref(), Signer::from_slice))
    }

    /// Its address.
    pub fn address(&self) -> Address {
        self.0.address()
    }

    /// The factor that it approves as.
    pub fn factor(&self) -> Factor {
        Kind::Ecdsa.factor(self.address().as_slice())
    }

    /// Signs `digest` as it is.
    pub fn sign(&self, digest: B256) -> Result<Signature> {
        Ok(self.0.sign_hash_sync(&digest)?)
    }
}

impl Approver for EcdsaKey {
    fn credential(&self) -> Credential {
        Credential::Ecdsa(self.address())
    }

    fn prove(&self, _: &Domain, message: &Message) -> Result<Proof> {
        self.sign(message.ecdsa_digest()).map(Proof::Ecdsa)
    }
}

/// The key that the 2FA hook asks for.
#[derive(Clone, Debug)]
pub struct HookKey {
    /// The hook's address.
    pub hook: Address,
    /// The key.
    pub key: EcdsaKey,
}

impl HookKey {
    /// The hook, set up with this key.
    pub fn installation(&self) -> Hook {
        Hook { hook: self.hook, initData: self.key.address().to_vec().into() }
    }
}

impl Approver for HookKey {
    fn credential(&self) -> Credential {
        Credential::hook(self.hook)
    }

    fn prove(&self, _: &Domain, message: &Message) -> Result<Proof> {
        Ok(Proof::Opaque(self.key.sign(eip191(message.hash))?.as_bytes().into()))
    }
}

/// A provider's validator, vouching for one name. It checks nobody's identity: its holder must.
#[derive(Clone, Debug)]
pub struct ValidatorKey {
    /// The provider and the name.
    pub identity: ProviderKey,
    /// The validator's key.
    pub key: EcdsaKey,
    /// The last second in which its vouchers count.
    pub expiry: u64,
}

impl ValidatorKey {
    /// The factor that it vouches for.
    pub fn factor(&self) -> Factor {
        self.identity.factor()
    }
}

impl Approver for ValidatorKey {
    fn credential(&self) -> Credential {
        Credential::Provider { key: self.identity, validator: self.key.address() }
    }

    fn prove(&self, domain: &Domain, message: &Message) -> Result<Proof> {
        // A proof has five bytes for it, and the voucher must say what the proof does.
        let expiry = self.expiry.min(NEVER);
        let ProviderKey { provider, name, .. } = self.identity;
        let voucher = Voucher { provider, name, hash: message.hash, expiry };
        let signature = low_s(&self.key.sign(domain.digest(&voucher))?);
        Ok(Proof::Provider(ProviderProof { signer: self.key.address(), expiry, signature }))
    }
}
