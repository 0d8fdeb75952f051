//! Pricing an operation before it is known who will sign it.

use std::cmp::Reverse;

use alloy_primitives::Address;
use stile_core::{
    factor::{Kind, ProviderKey, split_contract},
    policy::Member,
};
use stile_interface::Call;

use super::{Account, Approver, Credential, Operation, Options, Role, Seat, Stub};
use crate::Result;

impl Account {
    /// Like [`Self::build`], for signers whose keys are elsewhere.
    pub async fn build_for(
        &self,
        calls: &[Call],
        stubs: &[(Seat, Stub)],
        options: &Options,
    ) -> Result<Operation> {
        let seated = Vec::from_iter(stubs.iter().map(|(seat, stub)| stub.at(*seat)));
        let approvers = Vec::from_iter(seated.iter().map(|seated| seated as &dyn Approver));
        self.build(calls, &approvers, options).await
    }

    /// Stubs for the dearest set of factors that meets its policy, and for every hook. A provider
    /// is among them only if `validators` names one for its factor's id.
    pub async fn dearest_stubs(&self, validators: &[(u32, Address)]) -> Result<Vec<(Seat, Stub)>> {
        let policy = self.policy().await?;
        let mut stubs = Vec::new();
        let needed =
            [(Role::First, policy.thresholds.first), (Role::Second, policy.thresholds.second)];
        for (role, threshold) in needed {
            let members = policy.members.iter().filter(|member| member.record.role == role);
            let mut ranked = Vec::from_iter(members.filter_map(|member| {
                let validator = validators.iter().find(|&&(id, _)| id == member.id);
                Some((Seat::Factor(member.id), credential(member, validator.map(|it| it.1))?))
            }));
            ranked.sort_by_key(|(_, credential)| Reverse(credential.cost()));
            stubs.extend(ranked.into_iter().take(threshold.into()));
        }
        stubs
            .extend((0..).zip(policy.hooks).map(|(at, it)| (Seat::Hook(at), Credential::hook(it))));
        Ok(stubs.into_iter().map(|(seat, credential)| (seat, Stub(credential))).collect())
    }
}

fn credential(member: &Member, validator: Option<Address>) -> Option<Credential> {
    let key = member.key.as_slice();
    Some(match member.record.kind {
        Kind::Ecdsa => Credential::Ecdsa(key.try_into().ok()?),
        Kind::Passkey => Credential::passkey(key.to_vec().into()),
        Kind::Provider => {
            Credential::Provider { key: ProviderKey::parse(key)?, validator: validator? }
        }
        Kind::Contract => {
            let (validator, key) = split_contract(key)?;
            Credential::contract(validator, key.to_vec().into())
        }
    })
}
