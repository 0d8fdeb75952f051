//! Granting, reading and revoking session keys. [`Approver::in_session`] signs with one.

use alloy_sol_types::SolCall;
use stile_interface::{
    IAccountSessions::{
        SessionGranted, SessionNotFound, getSessionCall, getSessionRangeCall, grantSessionCall,
        revokeSessionCall,
    },
    Session,
};

use super::{Account, Approver, Outcome};
use crate::{Error, Result, Signer};

/// A session that has not been revoked. Its window may be over.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GrantedSession {
    /// Never reused.
    pub id: u32,
    /// Its terms. `feeBudget` is what is left of it.
    pub session: Session,
    /// What each of its limits allows now.
    pub available: Vec<u128>,
}

impl Account {
    /// Grants `session` in an operation that `approvers` sign, and returns its id.
    pub async fn grant_session(
        &self,
        submitter: &Signer,
        session: Session,
        approvers: &[&dyn Approver],
    ) -> Result<u32> {
        let outcome = self.set(submitter, &grantSessionCall { session }, approvers).await?;
        let granted = outcome.events::<SessionGranted>(self.address).pop();
        let unanswered =
            Error::BadReturn { to: self.address, function: grantSessionCall::SIGNATURE };
        granted.map(|granted| granted.id).ok_or(unanswered)
    }

    /// Revokes session `id` in an operation that `approvers` sign, and fails unless that ran.
    pub async fn revoke_session(
        &self,
        submitter: &Signer,
        id: u32,
        approvers: &[&dyn Approver],
    ) -> Result<Outcome> {
        self.set(submitter, &revokeSessionCall { id }, approvers).await
    }

    /// Session `id`, unless it was never granted or has been revoked.
    pub async fn session(&self, id: u32) -> Result<Option<GrantedSession>> {
        match self.read(&getSessionCall { id }).await {
            Ok(it) => Ok(Some(GrantedSession { id, session: it.session, available: it.available })),
            Err(error) if error.decode::<SessionNotFound>().is_some() => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Every session that has not been revoked, by rising id.
    pub async fn sessions(&self) -> Result<Vec<GrantedSession>> {
        let range = self.read(&getSessionRangeCall {}).await?;
        let mut sessions = Vec::new();
        for id in range.first..range.next {
            sessions.extend(self.session(id).await?);
        }
        Ok(sessions)
    }
}
