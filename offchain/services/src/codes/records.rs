//! Enrolments and open requests. Their JSON is sealed into the database, so its shape is final.

use alloy_primitives::{Address, B128, B256, FixedBytes};
use serde::{Deserialize, Serialize};
use sqlx::{Any, AnyConnection, Executor};
use stile_client::{account::provider, codes::IdType};

use super::{
    refusals,
    sealing::{Sealed, Table},
    totp,
    vault::Vault,
};
use crate::{http::Refusal, now};

/// What an enrolment's answers are checked against.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Secret {
    /// Whichever code was sent for the request.
    SentCode,
    Totp(FixedBytes<{ totp::SECRET_BYTES }>),
    Key(Address),
}

/// An enrolment. The identity is not kept: the name and the salt tell whether a caller has it.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Enrolled {
    pub id_type: IdType,
    pub salt: B256,
    pub secret: Secret,
}

/// A challenge that waits for its answer.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Pending {
    pub id_type: IdType,
    pub identity: String,
    pub name: B256,
    pub purpose: Purpose,
    /// The row that counts its tries.
    pub lock: String,
    /// The keyed hash of the request's id and the code that was sent.
    pub code_hash: Option<String>,
    /// The EIP-191 hash of what a key is to sign.
    pub message_hash: Option<B256>,
}

/// What the right answer does.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Purpose {
    Enrolment { salt: B256, secret: Secret },
    SignIn,
    Approval { account: Address, hash: B256, validator: Option<Address> },
    Replacement { secret: Secret },
}

impl Enrolled {
    pub fn row(vault: &Vault, name: B256) -> String {
        vault.hash("enrolment", &[name.as_slice()])
    }

    /// The enrolment that `pending` claims to be for, if it is, and its last accepted TOTP step.
    pub async fn find(
        executor: impl Executor<'_, Database = Any>,
        vault: &Vault,
        pending: &Pending,
    ) -> Result<Option<(Self, i64)>, Refusal> {
        let row = Self::row(vault, pending.name);
        let sql = "SELECT sealed_by, sealed, last_step FROM codes_enrolments WHERE id = $1";
        let found = sqlx::query_as(sql).bind(&row).fetch_optional(executor).await?;
        let Some((by, bytes, last_step)) = found else { return Ok(None) };
        let enrolled: Self =
            vault.keyring().open(Table::Enrolments, &row, &Sealed { by, bytes })?;
        let is_claimed = enrolled.id_type == pending.id_type
            && provider::name(&pending.identity, enrolled.salt) == pending.name;
        Ok(is_claimed.then_some((enrolled, last_step)))
    }

    pub async fn save(
        &self,
        transaction: &mut AnyConnection,
        vault: &Vault,
        name: B256,
        last_step: i64,
    ) -> Result<(), Refusal> {
        let row = Self::row(vault, name);
        let Sealed { by, bytes } = vault.keyring().seal(Table::Enrolments, &row, self)?;
        let sql = "INSERT INTO codes_enrolments (id, sealed_by, sealed, last_step) \
                   VALUES ($1, $2, $3, $4) \
                   ON CONFLICT (id) DO UPDATE SET sealed_by = $2, sealed = $3, last_step = $4";
        sqlx::query(sql)
            .bind(row)
            .bind(by)
            .bind(bytes)
            .bind(last_step)
            .execute(transaction)
            .await?;
        Ok(())
    }
}

impl Pending {
    /// The id itself is not kept, so even the database and its keys do not give a code away.
    fn row(vault: &Vault, id: B128) -> String {
        vault.hash("request", &[id.as_slice()])
    }

    pub async fn find(
        executor: impl Executor<'_, Database = Any>,
        vault: &Vault,
        id: B128,
    ) -> Result<Self, Refusal> {
        let row = Self::row(vault, id);
        let sql = "SELECT sealed_by, sealed FROM codes_requests WHERE id = $1 AND expires_at > $2";
        let found = sqlx::query_as(sql).bind(&row).bind(now()).fetch_optional(executor).await?;
        let (by, bytes) = found.ok_or_else(refusals::unknown_request)?;
        Ok(vault.keyring().open(Table::Requests, &row, &Sealed { by, bytes })?)
    }

    pub async fn save(
        &self,
        transaction: &mut AnyConnection,
        vault: &Vault,
        id: B128,
        expires_at: i64,
    ) -> Result<(), Refusal> {
        let row = Self::row(vault, id);
        let Sealed { by, bytes } = vault.keyring().seal(Table::Requests, &row, self)?;
        let sql = "INSERT INTO codes_requests (id, sealed_by, sealed, expires_at) \
                   VALUES ($1, $2, $3, $4)";
        sqlx::query(sql)
            .bind(row)
            .bind(by)
            .bind(bytes)
            .bind(expires_at)
            .execute(transaction)
            .await?;
        Ok(())
    }

    /// Uses the request up, unless the transaction is rolled back. Only one caller can.
    pub async fn take(
        transaction: &mut AnyConnection,
        vault: &Vault,
        id: B128,
    ) -> Result<(), Refusal> {
        let delete = sqlx::query("DELETE FROM codes_requests WHERE id = $1 AND expires_at > $2");
        let deleted = delete.bind(Self::row(vault, id)).bind(now()).execute(transaction).await?;
        if deleted.rows_affected() == 1 { Ok(()) } else { Err(refusals::unknown_request()) }
    }
}
