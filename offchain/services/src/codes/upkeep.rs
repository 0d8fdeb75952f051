//! Work in the background: forgetting what has expired, and moving rows to a new sealing key.
//!
//! Each transaction keeps to one table, or one kind of budget, so it cannot deadlock with a request.

use std::{sync::Arc, time::Duration};

use prometheus_client::{metrics::gauge::Gauge, registry::Registry};
use sqlx::AssertSqlSafe;

use super::{
    SetupError, budgets,
    sealing::{Keyring, Sealed, Table},
    vault::Vault,
};
use crate::{Tasks, database::Database, now};

const UPKEEP: &[u8] = b"codes upkeep";
/// The rows that one transaction deals with.
const BATCH: u64 = 500;

pub fn start(tasks: &Tasks, database: &Database, vault: &Arc<Vault>, metrics: &mut Registry) {
    let swept = database.clone();
    tasks.every("sweep", Duration::from_secs(60), move || sweep(swept.clone()));

    let left = Gauge::default();
    metrics.register("stile_rows_to_reseal", "Rows that need an older sealing key", left.clone());
    let (database, vault) = (database.clone(), vault.clone());
    tasks.every("reseal", Duration::from_secs(1), move || {
        rotate(database.clone(), vault.clone(), left.clone())
    });
}

async fn sweep(database: Database) -> sqlx::Result<()> {
    let budgets = budgets::KINDS.map(|kind| ("codes_budgets", format!("AND kind = '{kind}'")));
    let others = ["codes_requests", "codes_locks"].map(|table| (table, String::new()));
    for (table, filter) in others.into_iter().chain(budgets) {
        // The outer test spares a row that a request renews while this waits for it.
        let sql = format!(
            "DELETE FROM {table} WHERE expires_at <= $1 AND id IN \
             (SELECT id FROM {table} WHERE expires_at <= $1 {filter} LIMIT {BATCH})"
        );
        let mut deleted = BATCH;
        while deleted == BATCH {
            let mut transaction = database.write(UPKEEP).await?;
            let delete = sqlx::query(AssertSqlSafe(sql.clone())).bind(now());
            deleted = delete.execute(&mut *transaction).await?.rows_affected();
            transaction.commit().await?;
        }
    }
    Ok(())
}

/// A list of keys that is refused does not stop the work with the list that is in use.
async fn rotate(database: Database, vault: Arc<Vault>, left: Gauge) -> Result<(), SetupError> {
    let reloaded = vault.reload(&database).await;
    let keyring = vault.keyring();
    let mut count = 0;
    for old in keyring.ids().into_iter().skip(1) {
        for table in Table::ALL {
            reseal(&database, &keyring, table, &old).await?;
            let sql = format!("SELECT COUNT(*) FROM {} WHERE sealed_by = $1", table.name());
            let query = sqlx::query_scalar::<_, i64>(AssertSqlSafe(sql)).bind(&old);
            count += query.fetch_one(database.reader()).await?;
        }
    }
    left.set(count);
    reloaded
}

async fn reseal(
    database: &Database,
    keyring: &Keyring,
    table: Table,
    old: &str,
) -> sqlx::Result<()> {
    let name = table.name();
    let sql = format!("SELECT id, sealed FROM {name} WHERE sealed_by = $1 LIMIT {BATCH}");
    let rows: Vec<(String, Vec<u8>)> =
        sqlx::query_as(AssertSqlSafe(sql)).bind(old).fetch_all(database.reader()).await?;
    if rows.is_empty() {
        return Ok(());
    }
    let mut transaction = database.write(UPKEEP).await?;
    for (id, bytes) in rows {
        let before = Sealed { by: old.to_owned(), bytes };
        let Ok(after) = keyring.reseal(table, &id, &before) else {
            tracing::error!(table = name, id, "a row does not open, and keeps its old key");
            continue;
        };
        // Unless a request has written it since, which may have replaced its secret.
        let sql =
            format!("UPDATE {name} SET sealed_by = $1, sealed = $2 WHERE id = $3 AND sealed = $4");
        let update = sqlx::query(AssertSqlSafe(sql)).bind(after.by).bind(after.bytes);
        update.bind(id).bind(before.bytes).execute(&mut *transaction).await?;
    }
    transaction.commit().await
}
