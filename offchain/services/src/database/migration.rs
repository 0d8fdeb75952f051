//! Bringing a service's tables up to date.

use std::time::Duration;

use sqlx::{
    AnyConnection, AssertSqlSafe, Connection, Executor, SqlSafeStr,
    migrate::{MigrateError, Migration, MigrationType, Migrator},
};
use tokio::time::{Instant, sleep};

use super::{Engine, OpenError, PATIENCE, lock};

const SQLITE_BUSY: &str = "5";

/// A service's tables.
pub struct Schema {
    /// Its history is in the table `<service>_migrations`, so services can share a database.
    pub service: &'static str,
    /// SQL for both engines, oldest first. `BYTEA` becomes `BLOB` for SQLite. A released one is never edited.
    pub migrations: &'static [&'static str],
}

impl Schema {
    /// All of it is one transaction under a lock, so that replicas can start together.
    pub(super) async fn apply(&self, connection: &mut AnyConnection) -> Result<(), OpenError> {
        let engine = Engine::of(connection);
        if engine == Engine::Sqlite {
            use_write_ahead_log(connection).await?;
        }
        let mut transaction = connection.begin_with(engine.begin()).await?;
        lock(&mut transaction, b"migrations").await?;
        self.migrator(engine).run(&mut *transaction).await.map_err(|error| match error {
            MigrateError::VersionMissing(version) => OpenError::LaterRelease(version),
            other => OpenError::Migration(other),
        })?;
        Ok(transaction.commit().await?)
    }

    fn migrator(&self, engine: Engine) -> Migrator {
        let migrations = (1..).zip(self.migrations).map(|(version, &sql)| {
            let sql = match engine {
                Engine::Sqlite => AssertSqlSafe(sql.replace("BYTEA", "BLOB")).into_sql_str(),
                Engine::Postgres => sql.into_sql_str(),
            };
            Migration::new(version, self.service.into(), MigrationType::Simple, sql, false)
        });
        let mut migrator = Migrator::with_migrations(migrations.collect());
        migrator
            .set_locking(false)
            .dangerous_set_table_name(format!("{}_migrations", self.service));
        migrator
    }
}

/// SQLite does not wait for the lock that this takes, which a service starting beside this one may hold.
async fn use_write_ahead_log(connection: &mut AnyConnection) -> sqlx::Result<()> {
    let deadline = Instant::now() + PATIENCE;
    loop {
        match connection.execute("PRAGMA journal_mode = WAL").await {
            Err(sqlx::Error::Database(error))
                if error.code().as_deref() == Some(SQLITE_BUSY) && Instant::now() < deadline =>
            {
                sleep(Duration::from_millis(20)).await;
            }
            outcome => return outcome.map(drop),
        }
    }
}
