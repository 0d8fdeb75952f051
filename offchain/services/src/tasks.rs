//! A service's background work, and the signal that ends it.

use std::{fmt::Display, time::Duration};

use tokio::{sync::watch, time::sleep};

/// The tasks of one service. Each holds a receiver, so all have ended when the channel closes.
#[derive(Clone, Default)]
pub struct Tasks(watch::Sender<bool>);

impl Tasks {
    /// Runs `work` in the background. A clean shutdown waits for it.
    pub fn spawn(&self, work: impl Future<Output = ()> + Send + 'static) {
        let running = self.0.subscribe();
        tokio::spawn(async move {
            work.await;
            drop(running);
        });
    }

    /// Runs `job` now, and `pause` after each run, until the service stops. A failure is logged under `name`.
    pub fn every<Run, Error>(
        &self,
        name: &'static str,
        pause: Duration,
        mut job: impl FnMut() -> Run + Send + 'static,
    ) where
        Run: Future<Output = Result<(), Error>> + Send,
        Error: Display,
    {
        let tasks = self.clone();
        self.spawn(async move {
            loop {
                if let Err(error) = job().await {
                    tracing::error!(job = name, cause = %error, "a periodic job failed");
                }
                tokio::select! {
                    biased;
                    () = tasks.stopping() => break,
                    () = sleep(pause) => {}
                }
            }
        });
    }

    /// Returns once the service has begun to stop.
    pub async fn stopping(&self) {
        // It fails only without a sender, and `self` is one.
        let _ = self.0.subscribe().wait_for(|&stopping| stopping).await;
    }

    pub(crate) fn stop(&self) {
        self.0.send_replace(true);
    }

    pub(crate) async fn ended(&self) {
        self.0.closed().await;
    }
}
