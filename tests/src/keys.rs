//! Keys and addresses. Each call gives one that nothing else has.

use std::sync::atomic::Ordering;

use alloy_primitives::{Address, B256, U256, keccak256};
use stile_client::{
    Signer,
    account::{ContractKey, EcdsaKey, HookKey, SoftwarePasskey, ValidatorKey, provider},
};
use stile_core::time::NEVER;
use stile_interface::ProviderConfig;

use crate::{ETHER, World};

impl World {
    /// A new seed.
    pub fn seed(&self) -> B256 {
        let count = self.seeds.fetch_add(1, Ordering::Relaxed);
        keccak256([self.seed.as_slice(), &count.to_be_bytes()].concat())
    }

    /// An address with no code and no balance.
    pub fn address(&self) -> Address {
        Address::from_word(self.seed())
    }

    /// A pinned passkey.
    pub fn passkey(&self) -> SoftwarePasskey {
        SoftwarePasskey::from_seed(self.seed())
    }

    /// An ECDSA key.
    pub fn ecdsa(&self) -> EcdsaKey {
        EcdsaKey::from_seed(self.seed())
    }

    /// A key for the 2FA hook.
    pub fn hook_key(&self) -> HookKey {
        HookKey { hook: self.deployment.crypto2fa_hook, key: self.ecdsa() }
    }

    /// A contract factor: a passkey that the passkey validator judges.
    pub fn contract_key(&self) -> ContractKey {
        ContractKey::passkey(self.deployment.passkey_validator, self.passkey())
    }

    /// Another sender, with one ETH.
    pub async fn stranger(&self) -> Signer {
        let EcdsaKey(signer) = self.ecdsa();
        self.fund(signer.address(), ETHER).await;
        signer
    }

    /// A provider with these validators and no default one. The sender is its admin.
    pub async fn provider(&self, validators: &[Address]) -> Address {
        let (admin, validators) = (self.sender.address(), validators.to_vec());
        self.provider_with(ProviderConfig { admin, validators, ..ProviderConfig::default() }).await
    }

    /// A provider with any settings.
    pub async fn provider_with(&self, config: ProviderConfig) -> Address {
        let nonce: U256 = self.seed().into();
        provider::create(&self.chain, &self.deployment, &self.sender, config, nonce).await.unwrap()
    }

    /// `key`, vouching for a new name at `provider` with vouchers that never expire.
    pub async fn validator_at(&self, provider: Address, key: EcdsaKey) -> ValidatorKey {
        let identity = provider::key(&self.chain, provider, self.seed()).await.unwrap();
        ValidatorKey { identity, key, expiry: NEVER }
    }

    /// The one validator of a new provider. No account has cached it.
    pub async fn validator(&self) -> ValidatorKey {
        let key = self.ecdsa();
        self.validator_at(self.provider(&[key.address()]).await, key).await
    }
}
