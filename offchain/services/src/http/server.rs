//! Starting and stopping a service.

use std::{io, net::SocketAddr, sync::Arc, time::Duration};

use axum::Router;
use prometheus_client::registry::Registry;
use tokio::{
    net::TcpListener,
    time::{sleep, timeout},
};

use super::{Settings, connection::Connections, observer::Observer, openapi, routes, seats::Seats};
use crate::{Tasks, database::Database};

/// How long a clean shutdown waits for work in progress.
const GRACE: Duration = Duration::from_secs(10);

/// What is a service's own.
pub struct Service {
    /// Its routes, apart from health, metrics and the description.
    pub routes: Router,
    /// Its part of the OpenAPI description: `info`, `paths`, and its error codes.
    pub openapi: &'static str,
    /// Checked by `/health`, and closed last.
    pub database: Database,
    /// Its background work.
    pub tasks: Tasks,
    /// Its metrics, apart from those of requests and refusals.
    pub metrics: Registry,
}

/// A running service. It begins to stop when this is dropped.
pub struct Server {
    address: SocketAddr,
    database: Database,
    tasks: Tasks,
}

impl Server {
    /// Listens, and serves in the background.
    pub async fn start(service: Service, settings: Settings) -> io::Result<Self> {
        let Service { routes: own, openapi, database, tasks, metrics } = service;
        let mut server = Self { address: settings.address, database, tasks: tasks.clone() };
        let listener = TcpListener::bind(settings.address).await?;
        server.address = listener.local_addr()?;

        let observer = Observer::new(metrics);
        let description = openapi::describe(openapi)?.into();
        let standard = routes::standard(server.database.clone(), observer.clone(), description);
        let routes =
            routes::guarded(own.merge(standard), observer.clone(), settings, tasks.clone());
        let connections =
            Connections { routes, observer, tasks, client_timeout: settings.client_timeout };
        server.tasks.spawn(accept(listener, Seats::new(&settings), Arc::new(connections)));
        tracing::info!(url = server.url(), "listening");
        Ok(server)
    }

    /// Its URL, without a trailing slash.
    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    /// Stops listening, ends long polls, lets other work finish, and closes the database.
    pub async fn stop(self) {
        self.tasks.stop();
        let finish = async {
            self.tasks.ended().await;
            self.database.close().await;
        };
        match timeout(GRACE, finish).await {
            Ok(()) => tracing::info!("stopped"),
            Err(_) => tracing::warn!("stopped with work unfinished"),
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.tasks.stop();
    }
}

async fn accept(listener: TcpListener, seats: Arc<Seats>, connections: Arc<Connections>) {
    loop {
        let accepted = tokio::select! {
            biased;
            () = connections.tasks.stopping() => return,
            accepted = listener.accept() => accepted,
        };
        match accepted.map(|(stream, peer)| (stream, seats.take(peer.ip().into()))) {
            Ok((stream, Some(seat))) => {
                let shared = connections.clone();
                connections.tasks.spawn(async move { shared.serve(stream, Arc::new(seat)).await });
            }
            Ok((stream, None)) => connections.turn_away(stream),
            // Out of open files, most likely. Some will close.
            Err(error) => {
                tracing::error!(cause = %error, "cannot accept a connection");
                sleep(Duration::from_millis(100)).await;
            }
        }
    }
}
