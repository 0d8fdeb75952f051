//! Auth providers: creating a registry, naming an identity, and keeping an account's cache in line.

use alloy_primitives::{Address, B256, U256, aliases::U96, keccak256};
use alloy_sol_types::SolError;
use stile_core::factor::ProviderKey;
use stile_interface::{
    ApprovalErrors::InvalidSigner,
    IAccountProviders::{isCachedValidatorCall, isValidatorInFlightCall, setValidatorCall},
    IAuthProvider::{getDefaultValidatorCall, getValidatorCall},
    IProviderFactory::{createAuthProviderCall, getAuthProviderAddressCall},
    ProviderConfig,
};

use super::{Account, Approver, Credential, Refusal, Seat};
use crate::{Chain, Deployment, Error, Receipt, Result, Signer, Transaction};

/// Creates the registry that `config` and `nonce` give, unless it exists, and returns its address.
pub async fn create(
    chain: &Chain,
    deployment: &Deployment,
    submitter: &Signer,
    config: ProviderConfig,
    nonce: U256,
) -> Result<Address> {
    let factory = deployment.factory;
    let predict = getAuthProviderAddressCall { config: config.clone(), nonce };
    let provider = chain.call(factory, &predict).await?;
    if !chain.has_code(provider).await? {
        let create = createAuthProviderCall { config, nonce };
        chain.send(submitter, Transaction::call(factory, &create)).await?;
    }
    Ok(provider)
}

/// A factor's name: a commitment to `identity`, such as an email address. Identities are easy to
/// guess, so `salt` must be random, and must stay off the chain.
pub fn name(identity: &str, salt: B256) -> B256 {
    keccak256([salt.as_slice(), identity.as_bytes()].concat())
}

/// The key of the factor by which `provider` vouches for `name`.
pub async fn key(chain: &Chain, provider: Address, name: B256) -> Result<ProviderKey> {
    let default_validator = chain.call(provider, &getDefaultValidatorCall {}).await?;
    Ok(ProviderKey { provider, default_validator, name })
}

impl Account {
    /// Calls `setValidator` for each validator among `approvers` that is not cached or is in flight,
    /// so that validation accepts it. That deploys the account if need be. `submitter` pays.
    ///
    /// # Errors
    ///
    /// [`Error::OperationRefused`] for one that its provider does not know. Nothing is sent for it.
    pub async fn cache_validators(
        &self,
        submitter: &Signer,
        approvers: &[&dyn Approver],
    ) -> Result<()> {
        for approver in self.seat(approvers).await? {
            let (Seat::Factor(id), Credential::Provider { key, validator }) =
                (approver.seat, approver.credential())
            else {
                continue;
            };
            if key.is_default(validator) || self.can_sign(key.provider, validator).await? {
                continue;
            }
            if self.chain.call(key.provider, &getValidatorCall { from: validator }).await?
                != validator
            {
                let reason = InvalidSigner {}.abi_encode().into();
                let refusal = Refusal { culprit: Some(approver.seat), ..Refusal::because(reason) };
                return Err(Error::OperationRefused(refusal));
            }
            self.deploy(submitter).await?;
            self.set_validator(submitter, validator, id).await?;
        }
        Ok(())
    }

    /// Caches or evicts `validator`, as the provider of factor `id` says. Anyone may.
    pub async fn set_validator(
        &self,
        submitter: &Signer,
        validator: Address,
        id: u32,
    ) -> Result<Receipt> {
        let call = setValidatorCall { signer: validator, factorId: U96::from(id) };
        self.chain.send(submitter, self.transaction(&call).await?).await
    }

    async fn can_sign(&self, provider: Address, validator: Address) -> Result<bool> {
        Ok(self.read(&isCachedValidatorCall { provider, validator }).await?
            && !self.read(&isValidatorInFlightCall { provider, validator }).await?)
    }
}
