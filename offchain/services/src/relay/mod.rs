//! The relay: mailboxes between dApps and authenticators. It knows no chain, and reads nothing that it carries.

mod allowance;
mod extract;
mod ledger;
mod limits;
mod polls;
mod refusals;
mod routes;
mod store;
mod writer;

use std::{sync::Arc, time::Duration};

use prometheus_client::registry::Registry;

pub use self::limits::Limits;
use self::{allowance::Allowances, polls::Polls, store::Store, writer::Writer};
use crate::{
    Tasks,
    database::{Database, OpenError, Schema},
    http::Service,
};

const SCHEMA: Schema = Schema { service: "relay", migrations: &[include_str!("migrations/1.sql")] };

const SWEEP_PAUSE: Duration = Duration::from_secs(10);

/// What the routes share.
struct Relay {
    store: Store,
    writer: Writer,
    allowances: Allowances,
    polls: Polls,
}

/// The relay on the database at `location`, ready for [`Server::start`](crate::http::Server::start).
pub async fn service(location: &str, limits: Limits) -> Result<Service, OpenError> {
    let database = Database::open(location, &SCHEMA).await?;
    let (tasks, mut metrics) = (Tasks::default(), Registry::default());
    let store = Store::new(database.clone(), limits, &mut metrics);
    let relay = Arc::new(Relay {
        writer: Writer::start(store.clone(), &tasks),
        allowances: Allowances::new(limits.max_bytes_per_minute),
        polls: Polls::new(database.has_replicas(), tasks.clone(), &mut metrics),
        store,
    });
    let routes = routes::all().with_state(relay.clone());
    tasks.every("sweep", SWEEP_PAUSE, move || {
        relay.allowances.sweep();
        writer::sweep(relay.store.clone())
    });
    Ok(Service { routes, openapi: include_str!("openapi.json"), database, tasks, metrics })
}
