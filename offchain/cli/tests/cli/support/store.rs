//! A fresh database for a service, and a look inside it.

use std::{
    fs,
    process::Command,
    sync::atomic::{AtomicU32, Ordering},
};

use sqlx::{AnyConnection, AssertSqlSafe, Connection, Executor};
use tempfile::TempDir;

use super::{
    Run,
    postgres::{POSTGRES, tool},
    repository,
};

pub struct Store {
    /// What `--database` takes.
    pub location: String,
    /// `sqlite` or `postgres`.
    pub engine: &'static str,
    url: String,
    _folder: Option<TempDir>,
}

impl Store {
    pub fn sqlite() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let location = folder.path().join("stile.db").display().to_string();
        let url = format!("sqlite://{location}?mode=rwc");
        Self { location, engine: "sqlite", url, _folder: Some(folder) }
    }

    pub fn postgres() -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let name = format!("test_{}", COUNT.fetch_add(1, Ordering::Relaxed));
        Self::in_postgres("postgres")
            .execute(&format!("CREATE DATABASE {name} TEMPLATE template0"));
        Self::in_postgres(&name)
    }

    pub fn both() -> [Self; 2] {
        [Self::sqlite(), Self::postgres()]
    }

    fn in_postgres(name: &str) -> Self {
        let url = POSTGRES.url(name);
        Self { location: url.clone(), engine: "postgres", url, _folder: None }
    }

    /// Makes a PostgreSQL database drop its clients and refuse new ones, or lets them back.
    pub fn set_reachable(&self, is_reachable: bool) {
        let (name, server) = (self.url.rsplit('/').next().unwrap(), Self::in_postgres("postgres"));
        server.execute(&format!("ALTER DATABASE {name} ALLOW_CONNECTIONS {is_reachable}"));
        if !is_reachable {
            let clients = format!("pg_stat_activity WHERE datname = '{name}'");
            server.execute(&format!("SELECT pg_terminate_backend(pid, 30000) FROM {clients}"));
        }
    }

    pub fn execute(&self, sql: &str) {
        self.with(async |connection| connection.execute(AssertSqlSafe(sql)).await);
    }

    pub fn number(&self, sql: &str) -> i64 {
        self.with(async |connection| {
            sqlx::query_scalar(AssertSqlSafe(sql)).fetch_one(connection).await
        })
    }

    /// The first column of each row.
    pub fn texts(&self, sql: &str) -> Vec<String> {
        self.with(async |connection| {
            sqlx::query_scalar(AssertSqlSafe(sql)).fetch_all(connection).await
        })
    }

    /// SQL that makes the whole database again.
    pub fn dump(&self) -> String {
        let lines = if self.engine == "sqlite" { self.dump_sqlite() } else { self.dump_postgres() };
        lines.join("\n") + "\n"
    }

    /// Loads what the first release of `service` wrote.
    pub fn restore_release(&self, service: &str) {
        let file = format!("tests/released/v1/{service}.{}.sql", self.engine);
        self.execute(&fs::read_to_string(repository().join(file)).unwrap());
    }

    fn dump_sqlite(&self) -> Vec<String> {
        let mut lines = self.texts("SELECT sql || ';' FROM sqlite_schema WHERE sql IS NOT NULL");
        for table in self.texts("SELECT name FROM sqlite_schema WHERE type = 'table'") {
            let columns = self.texts(&format!(
                "SELECT 'quote(' || name || ')' FROM pragma_table_info('{table}')"
            ));
            let values = columns.join(" || ', ' || ");
            lines.extend(self.texts(&format!(
                "SELECT 'INSERT INTO {table} VALUES (' || {values} || ');' FROM {table}"
            )));
        }
        lines
    }

    fn dump_postgres(&self) -> Vec<String> {
        let mut dump = Command::new(tool("pg_dump"));
        let sql = Run::of(dump.args(["--inserts", "--no-owner", &self.url])).succeeds().stdout;
        // Comments, and settings that only psql or this version knows.
        let is_noise = |line: &str| {
            ["--", "\\", "SET ", "SELECT "].iter().any(|start| line.starts_with(start))
        };
        sql.lines().filter(|line| !line.is_empty() && !is_noise(line)).map(String::from).collect()
    }

    fn with<T>(&self, work: impl AsyncFnOnce(&mut AnyConnection) -> sqlx::Result<T>) -> T {
        sqlx::any::install_default_drivers();
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        runtime.block_on(async {
            let mut connection = AnyConnection::connect(&self.url).await.unwrap();
            let outcome = work(&mut connection).await.unwrap();
            connection.close().await.unwrap();
            outcome
        })
    }
}
