//! Recovery and freezing. Each step is a signed message in a transaction that anyone can send.

use alloy_primitives::{B256, Bytes};
use alloy_rpc_types_eth::Filter;
use alloy_sol_types::{SolEvent, SolValue};
use stile_core::{
    approval::Message,
    factor::Role,
    policy::{Member, Policy, additions},
};
use stile_interface::{
    Change, Freeze,
    IAccountRecovery::{
        RecoveryProposed, finishRecoveryCall, freezeCall, proposeRecoveryCall, unfreezeCall,
        vetoRecoveryCall,
    },
    IAccountViews::getRecoveryStatusCall,
    Proposal, RecoveryStatus, Unfreeze, Veto,
};

use super::{Account, Approver, events, policy};
use crate::{Error, Receipt, Result, Signer, Transaction};

/// A recovery that has been proposed, and has not been vetoed, finished or left to lapse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PendingRecovery {
    /// What a veto names.
    pub hash: B256,
    /// What it would change.
    pub proposal: Proposal,
    /// The first second in which it can be finished.
    pub ready_at: u64,
}

impl Account {
    /// Recovery and freezing as they stand.
    pub async fn recovery_status(&self) -> Result<RecoveryStatus> {
        self.read(&getRecoveryStatusCall {}).await
    }

    /// The pending recovery. The account stores only its hash, so the rest comes from its event.
    pub async fn pending_recovery(&self) -> Result<Option<PendingRecovery>> {
        let RecoveryStatus { proposal: hash, readyAt, .. } = self.recovery_status().await?;
        if hash.is_zero() {
            return Ok(None);
        }
        let filter = (Filter::new().from_block(0).address(self.address))
            .event_signature(RecoveryProposed::SIGNATURE_HASH)
            .topic1(hash);
        let proposal = events::<RecoveryProposed>(&self.chain.logs(&filter).await?, self.address)
            .iter()
            .filter_map(|event| Proposal::abi_decode(&event.proposal).ok())
            .find(|proposal| self.domain().digest(proposal) == hash)
            .ok_or(Error::ProposalNotFound(hash))?;
        Ok(Some(PendingRecovery { hash, proposal, ready_at: readyAt }))
    }

    /// The transaction by which `proposers`, who hold `role`, propose `change` until `deadline`.
    /// `newcomers` hold the factors and hooks that it adds.
    ///
    /// # Errors
    ///
    /// [`Error::RepeatedKey`] if one key would count twice afterwards. All else is for the account
    /// to refuse.
    pub async fn sign_proposal(
        &self,
        role: Role,
        change: Change,
        deadline: u64,
        proposers: &[&dyn Approver],
        newcomers: &[&dyn Approver],
    ) -> Result<Transaction> {
        match self.check_change(&change).await {
            Ok(_) | Err(Error::InvalidPolicy(_)) => {}
            Err(error) => return Err(error),
        }
        let nonce = role.pick(self.recovery_status().await?.nonces);
        let proposal = Proposal { role: role as u8, change, nonce, deadline };
        let signature = self.sign_struct(&proposal, proposers).await?;
        let cosignatures = self.cosign(&proposal, newcomers)?;
        self.transaction(&proposeRecoveryCall { proposal, signature, cosignatures }).await
    }

    /// The `cosignatures` by which `newcomers` show that they hold what `proposal` adds.
    pub fn cosign(&self, proposal: &Proposal, newcomers: &[&dyn Approver]) -> Result<Bytes> {
        let added = added_by(&proposal.change)?;
        let message = Message::typed(self.domain().digest(proposal));
        self.join(&message, &policy::seat_in(&added, newcomers)?)
    }

    /// The transaction by which `vetoers` cancel the proposal with this hash, until `deadline`.
    pub async fn sign_veto(
        &self,
        proposal: B256,
        deadline: u64,
        vetoers: &[&dyn Approver],
    ) -> Result<Transaction> {
        let veto = Veto { proposal, deadline };
        let signature = self.sign_struct(&veto, vetoers).await?;
        self.transaction(&vetoRecoveryCall { veto, signature }).await
    }

    /// Applies `proposal`, once its delay is over. Anyone may.
    pub async fn finish_recovery(&self, submitter: &Signer, proposal: Proposal) -> Result<Receipt> {
        self.chain.send(submitter, self.transaction(&finishRecoveryCall { proposal }).await?).await
    }

    /// The transaction by which one factor or guardian freezes the account, until `deadline`.
    pub async fn sign_freeze(&self, deadline: u64, freezer: &dyn Approver) -> Result<Transaction> {
        let message = Freeze { nonce: self.recovery_status().await?.freezeNonce, deadline };
        let signature = self.sign_struct(&message, &[freezer]).await?;
        self.transaction(&freezeCall { message, signature }).await
    }

    /// The transaction by which the full policy ends a freeze and applies `change`, until
    /// `deadline`. With `rearm`, the account can be frozen again.
    pub async fn sign_unfreeze(
        &self,
        change: Change,
        rearm: bool,
        deadline: u64,
        approvers: &[&dyn Approver],
    ) -> Result<Transaction> {
        let nonce = self.recovery_status().await?.freezeNonce;
        let message = Unfreeze { change, rearm, nonce, deadline };
        let signature = self.sign_struct(&message, approvers).await?;
        self.transaction(&unfreezeCall { message, signature }).await
    }
}

/// The factors and hooks that `change` adds, each counted from 0: the seats of its cosignatures.
pub fn added_by(change: &Change) -> Result<Policy> {
    let members = (0..).zip(additions(change));
    let members = members.map(|(id, (role, factor))| Member::new(id, role, factor));
    Ok(Policy {
        members: members.collect::<Result<_, _>>().map_err(policy::invalid)?,
        hooks: change.addHooks.iter().map(|new| new.hook).collect(),
        ..Policy::default()
    })
}
