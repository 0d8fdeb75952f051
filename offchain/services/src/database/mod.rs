//! One interface to SQLite and PostgreSQL.

mod location;
mod migration;

use std::time::Duration;

use ring::digest::{SHA256, digest};
use sqlx::{
    Any, AnyConnection, AnyPool, ConnectOptions, Connection, Executor, any::AnyPoolOptions,
    migrate::MigrateError,
};
use tokio::time::timeout;

use self::location::Location;
pub use self::migration::Schema;

/// Rolled back unless it is committed.
pub type Transaction = sqlx::Transaction<'static, Any>;

/// How long to wait for a connection.
const PATIENCE: Duration = Duration::from_secs(10);

/// Why a service cannot use a database. No message holds the URL, which may hold a password.
#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    /// The location is neither of the two kinds.
    #[error("a database is the path of a SQLite file, or a postgres:// URL")]
    Location,
    /// The SQLite file cannot be made or found.
    #[error("cannot open the database file: {0}")]
    File(#[from] std::io::Error),
    /// The database refused.
    #[error("cannot open the database: {0}")]
    Refused(#[from] sqlx::Error),
    /// The server did not answer.
    #[error("cannot open the database: no answer in {PATIENCE:?}")]
    Silent,
    /// It has a migration that this release does not know.
    #[error("a later release wrote this database (migration {0}): upgrade stile")]
    LaterRelease(i64),
    /// A migration failed, or is not the one that was applied.
    #[error("cannot migrate the database: {0}")]
    Migration(MigrateError),
}

#[derive(Clone, Copy, PartialEq)]
enum Engine {
    Sqlite,
    Postgres,
}

impl Engine {
    fn of(connection: &AnyConnection) -> Self {
        match connection.backend_name() {
            "SQLite" => Self::Sqlite,
            _ => Self::Postgres,
        }
    }

    /// Begins a transaction whose reads, once it has its lock, see every earlier commit.
    fn begin(self) -> &'static str {
        match self {
            Self::Sqlite => "BEGIN IMMEDIATE",
            Self::Postgres => "BEGIN ISOLATION LEVEL READ COMMITTED",
        }
    }
}

/// A service's connections to its database.
#[derive(Clone)]
pub struct Database {
    engine: Engine,
    readers: AnyPool,
    writers: AnyPool,
}

impl Database {
    /// Opens a SQLite file, which it creates if need be, or a `postgres://` URL, and brings `schema` up to date.
    pub async fn open(location: &str, schema: &Schema) -> Result<Self, OpenError> {
        sqlx::any::install_default_drivers();
        let Location { engine, options } = location.parse()?;
        // A pool would retry, and then report only that it had timed out.
        let first = timeout(PATIENCE, options.connect()).await;
        let mut first = first.map_err(|_| OpenError::Silent)??;
        schema.apply(&mut first).await?;
        first.close().await?;

        let pool = |size, setup: &'static str| {
            let pool = AnyPoolOptions::new().max_connections(size).acquire_timeout(PATIENCE);
            pool.test_before_acquire(engine == Engine::Postgres)
                .after_connect(move |new, _| {
                    Box::pin(async move { new.execute(setup).await.map(drop) })
                })
                .connect_lazy_with(options.clone())
        };
        let (readers, writers) = match engine {
            // Writers that queue for one connection are served in order; those that vie for the file are not.
            Engine::Sqlite => {
                (pool(4, "PRAGMA query_only = ON"), pool(1, "PRAGMA synchronous = FULL"))
            }
            // A replica that hangs must not keep its locks.
            Engine::Postgres => {
                let setup = "SET statement_timeout = '10s'; SET idle_in_transaction_session_timeout = '10s'";
                (pool(8, setup), pool(8, setup))
            }
        };
        Ok(Self { engine, readers, writers })
    }

    /// For queries that change nothing.
    pub fn reader(&self) -> &AnyPool {
        &self.readers
    }

    /// Begins a transaction. Those with the same `key` run one at a time, across replicas.
    ///
    /// On SQLite all do, so a task that begins a second one waits for itself.
    pub async fn write(&self, key: &[u8]) -> sqlx::Result<Transaction> {
        let mut transaction = self.writers.begin_with(self.engine.begin()).await?;
        lock(&mut transaction, key).await?;
        Ok(transaction)
    }

    /// Whether other processes are expected to write to it.
    pub(crate) fn has_replicas(&self) -> bool {
        self.engine == Engine::Postgres
    }

    pub(crate) async fn close(&self) {
        self.readers.close().await;
        self.writers.close().await;
    }
}

/// Waits until no other transaction holds `key`, and holds it until this one ends.
pub async fn lock(transaction: &mut AnyConnection, key: &[u8]) -> sqlx::Result<()> {
    if Engine::of(transaction) == Engine::Postgres {
        let hash = digest(&SHA256, key);
        let number = hash.as_ref().first_chunk().map_or(0, |bytes| i64::from_be_bytes(*bytes));
        sqlx::query("SELECT pg_advisory_xact_lock($1)").bind(number).execute(transaction).await?;
    }
    Ok(())
}
