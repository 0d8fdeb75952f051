//! Whose tries and whose hourly budgets a request counts against.
//!
//! A stranger can name an identity, and can read a name on chain, but has no salt. So enrolments,
//! sign-ins and approvals share neither a lock nor a budget.

use alloy_primitives::B256;
use sqlx::AnyConnection;

use super::{
    Limits, refusals,
    request::{Request, Wish},
    vault::Vault,
};
use crate::{
    http::{Caller, Refusal},
    now,
};

const WINDOW: i64 = 3_600;
/// So many callers are needed to spend a budget that strangers can reach.
const SHARES: u32 = 4;

const CALLER: &str = "caller";
const SHARE: &str = "share";
const IDENTITY: &str = "identity";
/// In the order in which a request spends them, which keeps transactions from deadlock.
pub const KINDS: [&str; 3] = [CALLER, SHARE, IDENTITY];

/// The rows that one request counts against.
pub struct Ledger {
    pub lock: String,
    budgets: Vec<Budget>,
}

struct Budget {
    kind: &'static str,
    id: String,
    limit: u32,
}

impl Ledger {
    pub fn new(
        vault: &Vault,
        limits: &Limits,
        request: &Request,
        name: B256,
        caller: Caller,
    ) -> Self {
        let (id_type, caller) = (request.id_type.to_string(), caller.to_string());
        let (id_type, identity) = (id_type.as_bytes(), request.identity.as_bytes());
        let (scope, is_open_to_strangers) = match request.wish {
            Wish::Enrolment { .. } if request.id_type.is_sent_to() => {
                (vault.hash("enrolments", &[id_type, identity]), true)
            }
            // Nothing is sent, and a label is nobody's own.
            Wish::Enrolment { .. } => (vault.hash("new secret", &[name.as_slice()]), false),
            Wish::SignIn { .. } => {
                (vault.hash("sign-ins", &[id_type, identity, name.as_slice()]), true)
            }
            Wish::Approval { .. } | Wish::Replacement { .. } => {
                (vault.hash("approvals", &[name.as_slice()]), false)
            }
        };
        let share = vault.hash(SHARE, &[scope.as_bytes(), caller.as_bytes()]);
        // A guessed enrolment opens no account, so the budget is bound enough on all callers together.
        let lock =
            if matches!(request.wish, Wish::Enrolment { .. }) { &share } else { &scope }.clone();

        let budget = |kind, id, limit| Budget { kind, id, limit };
        let budgets = [
            Some(budget(CALLER, vault.hash(CALLER, &[caller.as_bytes()]), limits.per_caller)),
            is_open_to_strangers
                .then(|| budget(SHARE, share, limits.per_identity.div_ceil(SHARES))),
            Some(budget(IDENTITY, scope, limits.per_identity)),
        ];
        Self { lock, budgets: budgets.into_iter().flatten().collect() }
    }

    /// Spends one of each budget. After a refusal, dropping the transaction gives all back.
    pub async fn spend(&self, transaction: &mut AnyConnection) -> Result<(), Refusal> {
        let now = now();
        for Budget { kind, id, limit } in &self.budgets {
            let (spent, expires_at): (i64, i64) = sqlx::query_as(
                "INSERT INTO codes_budgets AS old (id, kind, spent, expires_at) \
                 VALUES ($1, $2, 1, $3) \
                 ON CONFLICT (id) DO UPDATE SET \
                   spent = CASE WHEN old.expires_at > $4 THEN old.spent + 1 ELSE 1 END, \
                   expires_at = CASE WHEN old.expires_at > $4 THEN old.expires_at ELSE $3 END \
                 RETURNING spent, expires_at",
            )
            .bind(id)
            .bind(*kind)
            .bind(now + WINDOW)
            .bind(now)
            .fetch_one(&mut *transaction)
            .await?;
            if spent > i64::from(*limit) {
                return Err(refusals::rate_limited(expires_at - now));
            }
        }
        Ok(())
    }
}
