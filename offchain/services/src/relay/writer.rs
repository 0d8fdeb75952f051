//! Commits changes in groups, so that many share one wait for the disk.

use std::time::Duration;

use tokio::{
    sync::{mpsc, oneshot},
    time::timeout,
};

use super::{
    ledger::{Change, Ledger, NotApplied},
    store::Store,
};
use crate::{Tasks, http::Refusal};

const LARGEST_GROUP: usize = 64;

/// A connection that has gone silent must not hold up every later group.
const GROUP_TIMEOUT: Duration = Duration::from_secs(20);

type Outcome = Result<(), Refusal>;

/// The queue of changes. Each is some connection's, so the cap on those bounds it.
pub struct Writer(mpsc::UnboundedSender<(Change, oneshot::Sender<Outcome>)>);

impl Writer {
    /// Its task ends when the writer is dropped, which is after the last request.
    pub fn start(store: Store, tasks: &Tasks) -> Self {
        let (sender, mut queue) = mpsc::unbounded_channel::<(_, oneshot::Sender<_>)>();
        tasks.spawn(async move {
            let mut group = Vec::new();
            while queue.recv_many(&mut group, LARGEST_GROUP).await > 0 {
                let (changes, replies): (_, Vec<_>) = group.drain(..).unzip();
                let outcomes = timeout(GROUP_TIMEOUT, commit(&store, changes)).await;
                let outcomes = outcomes.unwrap_or_else(|late| Err(Refusal::internal(late)));
                let outcomes = outcomes.unwrap_or_else(|failure| vec![Err(failure); replies.len()]);
                for (reply, outcome) in replies.into_iter().zip(outcomes) {
                    let _ = reply.send(outcome);
                }
            }
        });
        Self(sender)
    }

    /// Returns once `change` is on disk, or is refused.
    pub async fn apply(&self, change: Change) -> Outcome {
        let (reply, outcome) = oneshot::channel();
        // If this fails it drops `reply`, which the next line reports.
        let _ = self.0.send((change, reply));
        outcome.await.map_err(|_| Refusal::internal("the writer has ended"))?
    }
}

async fn commit(store: &Store, changes: Vec<Change>) -> Result<Vec<Outcome>, Refusal> {
    let mut ledger = Ledger::begin(store).await?;
    let mut outcomes = Vec::new();
    for change in changes {
        outcomes.push(match ledger.apply(change).await {
            Ok(()) => Ok(()),
            Err(NotApplied::Refused(refusal)) => Err(refusal),
            Err(NotApplied::Failed(error)) => return Err(error.into()),
        });
    }
    ledger.commit().await?;
    Ok(outcomes)
}

/// Deletes what has expired, in steps between which other changes get their turn.
pub async fn sweep(store: Store) -> sqlx::Result<()> {
    loop {
        let mut ledger = Ledger::begin(&store).await?;
        let has_more = ledger.sweep().await?;
        ledger.commit().await?;
        if !has_more {
            return Ok(());
        }
    }
}
