//! Long polls.

use std::{collections::HashMap, sync::Mutex, time::Duration};

use prometheus_client::{metrics::gauge::Gauge, registry::Registry};
use tokio::{
    sync::watch,
    time::{Instant, sleep, sleep_until},
};

use crate::{Tasks, http::Refusal, locked};

/// How often a poll looks for what another replica wrote.
const RECHECK: Duration = Duration::from_millis(500);

/// The polls in progress, by the id of the mailbox or request that each waits on.
pub struct Polls {
    bells: Mutex<HashMap<String, watch::Sender<()>>>,
    has_replicas: bool,
    tasks: Tasks,
    open: Gauge,
}

impl Polls {
    pub fn new(has_replicas: bool, tasks: Tasks, metrics: &mut Registry) -> Self {
        let open = Gauge::default();
        metrics.register("stile_relay_polls", "Polls in progress", open.clone());
        Self { bells: Mutex::default(), has_replicas, tasks, open }
    }

    /// Calls `look` until it finds something, `wait` is over, or the service stops.
    pub async fn until<T, Look: Future<Output = Result<Option<T>, Refusal>>>(
        &self,
        id: &str,
        wait: Duration,
        look: impl Fn() -> Look,
    ) -> Result<Option<T>, Refusal> {
        // Before the first look, so that nothing falls between the two.
        let mut listener = Listener::new(self, id);
        let deadline = Instant::now() + wait;
        let mut is_last = wait.is_zero();
        loop {
            let found = look().await?;
            if found.is_some() || is_last {
                return Ok(found);
            }
            is_last = tokio::select! {
                _ = listener.bell.changed() => false,
                () = sleep(RECHECK), if self.has_replicas => false,
                () = sleep_until(deadline) => true,
                () = self.tasks.stopping() => true,
            };
        }
    }

    /// Makes this replica's polls on `id` look again.
    pub fn wake(&self, id: &str) {
        if let Some(bell) = locked(&self.bells).get(id) {
            bell.send_replace(());
        }
    }
}

struct Listener<'a> {
    polls: &'a Polls,
    id: &'a str,
    bell: watch::Receiver<()>,
}

impl<'a> Listener<'a> {
    fn new(polls: &'a Polls, id: &'a str) -> Self {
        polls.open.inc();
        let bell = locked(&polls.bells).entry(id.to_owned()).or_default().subscribe();
        Self { polls, id, bell }
    }
}

impl Drop for Listener<'_> {
    fn drop(&mut self) {
        self.polls.open.dec();
        let mut bells = locked(&self.polls.bells);
        // Let go under the lock, or two listeners that leave together would each count the other.
        self.bell = watch::channel(()).1;
        if bells.get(self.id).is_some_and(watch::Sender::is_closed) {
            bells.remove(self.id);
        }
    }
}
