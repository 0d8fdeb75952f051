//! The dApp's side: from an account's address to its signature.

use std::sync::Mutex;

use alloy_primitives::{Address, Bytes};
use futures_util::{StreamExt, stream::FuturesUnordered};
use stile_interface::{AuthenticationInfo, IAccountMetadata::getAuthenticationInfoCall};
use tokio::time;

use super::{Answer, Asking, Progress, RemoteError, Report, courier::Courier, joining::Joiner};
use crate::{
    Error, Result, Transaction,
    account::{Account, Operation, Refusal},
    chain::decode_return,
    revert,
    untrusted::Web,
    words,
};

/// What a Stile account can store. Any contract may be at an address, and a longer list whose
/// offsets overlap would decode to gigabytes.
const MAX_METADATA: usize = 4096;
const MAX_AUTHENTICATORS: usize = 32;

impl Account {
    /// Its ERC-6662 metadata: none before it is deployed.
    pub async fn authenticators(&self) -> Result<Vec<AuthenticationInfo>> {
        let (to, function) = (self.address(), "getAuthenticationInfo()");
        let call = Transaction::call(to, &getAuthenticationInfoCall {});
        let output = self.chain().simulate(Address::ZERO, &call, None).await?;
        match output.len() {
            0 => Ok(Vec::new()),
            1..=MAX_METADATA => decode_return::<getAuthenticationInfoCall>(to, &output),
            _ => Err(Error::BadReturn { to, function }),
        }
    }

    /// Asks all its authenticators at once, and returns a signature for `operation` as soon as it
    /// accepts one. `tell` hears of each step.
    ///
    /// # Errors
    ///
    /// [`Error::NoAuthenticators`], and [`Error::NotApproved`] once all have answered or time is up.
    pub async fn ask_authenticators(
        &self,
        operation: &Operation,
        asking: &Asking,
        tell: impl Fn(&Report) + Sync,
    ) -> Result<Bytes> {
        let mut entries = self.authenticators().await?;
        entries.truncate(MAX_AUTHENTICATORS);
        if entries.is_empty() {
            return Err(Error::NoAuthenticators(self.address()));
        }
        let verdicts = Mutex::new(vec![Progress::Failed(RemoteError::Silent); entries.len()]);
        let record = |authenticator: usize, progress: Progress| {
            let report = Report { authenticator, progress };
            tell(&report);
            if !matches!(report.progress, Progress::Sent { .. } | Progress::RelayFailed { .. }) {
                verdicts.lock().expect("nothing panics under it")[authenticator] = report.progress;
            }
        };
        let gathering = self.gather(operation, asking, &entries, &record);
        if let Some(signature) =
            time::timeout(asking.timeout, gathering).await.unwrap_or(Ok(None))?
        {
            return Ok(signature);
        }
        let verdicts = verdicts.into_inner().expect("nothing panics under it").into_iter();
        let report = |(authenticator, progress)| Report { authenticator, progress };
        Err(Error::NotApproved(verdicts.enumerate().map(report).collect()))
    }

    async fn gather(
        &self,
        operation: &Operation,
        asking: &Asking,
        entries: &[AuthenticationInfo],
        record: &(impl Fn(usize, Progress) + Sync),
    ) -> Result<Option<Bytes>> {
        let web = &Web::for_chain(self.chain().id());
        let mut answers = FuturesUnordered::new();
        for (index, info) in entries.iter().enumerate() {
            answers.push(async move {
                let tell = &|progress| record(index, progress);
                (
                    index,
                    Courier { chain: self.chain(), web, asking, tell }.ask(info, operation).await,
                )
            });
        }

        let mut joiner = Joiner::new(self, operation.hash()).await?;
        let mut signature = joiner.add(None, asking.at_hand.clone()).await?;
        loop {
            for (source, error) in joiner.refused.drain(..) {
                let Some(index) = source else {
                    return Err(Error::OperationRefused(Refusal::because(error)));
                };
                let reason = words::one_line(revert::describe(&error));
                record(index, Progress::Failed(RemoteError::BadProof(reason)));
            }
            if signature.is_some() {
                return Ok(signature);
            }
            match answers.next().await {
                Some((index, Ok(Answer::Proofs(proofs)))) => {
                    record(index, Progress::Approved);
                    signature = joiner.add(Some(index), proofs).await?;
                }
                Some((index, Ok(Answer::Declined(why)))) => record(index, Progress::Declined(why)),
                Some((index, Err(error))) => record(index, Progress::Failed(error)),
                None => return Ok(None),
            }
        }
    }
}
