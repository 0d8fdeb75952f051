//! Approvals that need no EntryPoint: ERC-1271 messages and relayed batches.

use std::borrow::Cow;

use alloy_primitives::{B256, Bytes, eip191_hash_message};
use alloy_sol_types::{Eip712Domain, SolCall, SolStruct};
use stile_core::{
    approval::Message,
    erc7739::{TypedData, personal_digest},
    typed_data::Typed,
};
use stile_interface::{
    Batch, Call,
    IAccountMessages::{executeSignedCall, getRelayNonceCall, isValidSignatureCall},
};

use super::{Account, Approver};
use crate::{Error, Result, Transaction};

impl Account {
    /// Signs `message` as `personal_sign` does. An app verifies it against its EIP-191 hash.
    pub async fn sign_message(&self, message: &[u8], approvers: &[&dyn Approver]) -> Result<Bytes> {
        self.sign_hash(eip191_hash_message(message), approvers).await
    }

    /// The signature that `isValidSignature` accepts for `hash`, nested as ERC-7739's `PersonalSign`.
    pub async fn sign_hash(&self, hash: B256, approvers: &[&dyn Approver]) -> Result<Bytes> {
        self.approve(&Message::typed(personal_digest(&self.domain(), hash)), approvers).await
    }

    /// Signs an app's typed data, nested as ERC-7739's `TypedDataSign`. The app verifies it against
    /// the data's usual EIP-712 hash.
    pub async fn sign_typed_data<T: SolStruct>(
        &self,
        app: &Eip712Domain,
        data: &T,
        approvers: &[&dyn Approver],
    ) -> Result<Bytes> {
        let description = description::<T>();
        let typed = TypedData {
            separator: app.separator(),
            contents: data.eip712_hash_struct(),
            description: description.as_bytes(),
        };
        let unfit = || Error::CannotNest { type_name: T::NAME };
        let digest = typed.digest(&self.domain()).ok_or_else(unfit)?;
        let signature = self.approve(&Message::typed(digest), approvers).await?;
        typed.wrap(&signature).map(Bytes::from).ok_or_else(unfit)
    }

    /// Whether the account accepts `signature` for `hash` by ERC-1271, or will once it is deployed.
    pub async fn is_valid_signature(&self, hash: B256, signature: &[u8]) -> Result<bool> {
        let call = isValidSignatureCall { hash, signature: Bytes::copy_from_slice(signature) };
        Ok(self.read(&call).await? == isValidSignatureCall::SELECTOR)
    }

    /// Signs one of the account's own EIP-712 messages, such as a `Batch` or a `Veto`.
    pub async fn sign_struct(
        &self,
        message: &impl Typed,
        approvers: &[&dyn Approver],
    ) -> Result<Bytes> {
        self.approve(&Message::typed(self.domain().digest(message)), approvers).await
    }

    /// The call of `executeSigned` that makes `calls`. Anyone can send it, once, until `deadline`,
    /// and the account pays no fee.
    pub async fn sign_batch(
        &self,
        calls: &[Call],
        deadline: u64,
        approvers: &[&dyn Approver],
    ) -> Result<Transaction> {
        let nonce = self.read(&getRelayNonceCall {}).await?;
        let batch = Batch { calls: calls.to_vec(), nonce, deadline };
        let signature = self.sign_struct(&batch, approvers).await?;
        self.transaction(&executeSignedCall { calls: batch.calls, nonce, deadline, signature })
            .await
    }
}

fn description<T: SolStruct>() -> String {
    let mut types = T::eip712_components();
    types.push(T::eip712_root_type());
    type_description(T::NAME, types)
}

/// The [`TypedData::description`] of the type `name`, given its definition and those that it uses.
pub(crate) fn type_description(name: &str, mut types: Vec<Cow<'_, str>>) -> String {
    types.sort_unstable();
    types.dedup();
    let comes_first = types.first().is_some_and(|first| first.split('(').next() == Some(name));
    types.concat() + if comes_first { "" } else { name }
}
