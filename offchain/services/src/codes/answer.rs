//! Answering a challenge: count the try, then check it, then give what was asked for.

use alloy_primitives::{B128, B256, Signature};
use serde::Serialize;
use stile_client::codes::{
    Enrolment, IdType,
    wire::{Answer, Approval},
};
use stile_core::typed_data::Domain;
use stile_interface::Voucher;

use super::{
    Codes, locks,
    records::{Enrolled, Pending, Purpose, Secret},
    totp,
};
use crate::{database, http::Refusal, now};

/// What the right answer brings.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Granted {
    Enrolment(Enrolment),
    Approval(Approval),
}

impl Codes {
    pub(super) async fn answer(&self, answer: Answer) -> Result<Granted, Refusal> {
        let pending = Pending::find(self.database.reader(), &self.vault, answer.request_id).await?;
        let is_replacement = matches!(pending.purpose, Purpose::Replacement { .. });
        if answer.new_credentials.is_some() != is_replacement {
            return Err(Refusal::invalid(
                "A replacement takes newCredentials, and nothing else does.",
            ));
        }
        let Purpose::Approval { account, hash, validator } = pending.purpose else {
            let salt = self.settle(&pending, &answer).await?;
            let Pending { id_type, identity, name, .. } = pending;
            return Ok(Granted::Enrolment(Enrolment { id_type, identity, salt, name }));
        };

        // First, so that a node that is down costs neither a try nor the code.
        let validators = self.validators.now().await?;
        let signer = validators.signer(validator)?;
        self.settle(&pending, &answer).await?;

        let expiry = validators.time() + u64::from(self.limits.voucher_lifetime);
        let voucher = Voucher { provider: self.provider, name: pending.name, hash, expiry };
        let digest = Domain { chain_id: self.context.chain_id, account }.digest(&voucher);
        let signature = signer.sign(digest).map_err(Refusal::internal)?.as_bytes().into();
        tracing::info!(validator = %signer.address(), %hash, "signed a voucher");
        Ok(Granted::Approval(Approval { validator: signer.address(), expiry, signature, hash }))
    }

    /// Uses the request up if `answer` is right, and returns the enrolment's salt.
    async fn settle(&self, pending: &Pending, answer: &Answer) -> Result<B256, Refusal> {
        let (id, lock) = (answer.request_id, pending.lock.as_str());

        // The try is on disk before anything looks at it, so no crash or fault makes a guess free.
        let mut transaction = self.database.write(lock.as_bytes()).await?;
        Pending::find(&mut *transaction, &self.vault, id).await?;
        let counted = locks::count(&mut transaction, lock, &self.limits).await?;
        transaction.commit().await?;

        let mut transaction = self.database.write(lock.as_bytes()).await?;
        // Sign-ins and approvals have locks of their own, but one secret and one last step.
        database::lock(&mut transaction, Enrolled::row(&self.vault, pending.name).as_bytes())
            .await?;
        Pending::take(&mut transaction, &self.vault, id).await?;
        let found = match pending.purpose {
            Purpose::Enrolment { salt, secret } => {
                Some((Enrolled { id_type: pending.id_type, salt, secret }, 0))
            }
            _ => Enrolled::find(&mut *transaction, &self.vault, pending).await?,
        };
        let (enrolled, step) =
            self.judge(pending, answer, found).ok_or_else(|| counted.refusal())?;
        enrolled.save(&mut transaction, &self.vault, pending.name, step).await?;
        locks::reset(&mut transaction, lock).await?;
        transaction.commit().await?;
        Ok(enrolled.salt)
    }

    /// The enrolment and its last step as they are after `answer`, if that is right. It does the
    /// same checks when nobody is enrolled, and whichever of two credentials is wrong.
    fn judge(
        &self,
        pending: &Pending,
        answer: &Answer,
        found: Option<(Enrolled, i64)>,
    ) -> Option<(Enrolled, i64)> {
        let check = |secret, last_step, credentials| {
            self.check(answer.request_id, pending, secret, last_step, credentials)
        };
        let (secret, last_step) =
            found.map_or((decoy(pending.id_type), 0), |(enrolled, step)| (enrolled.secret, step));
        let step = check(secret, last_step, answer.credentials.as_str());
        let (secret, step) = match pending.purpose {
            Purpose::Replacement { secret } => {
                (secret, step.and(check(secret, 0, answer.new_credentials.as_deref()?)))
            }
            _ => (secret, step),
        };
        Some((Enrolled { secret, ..found?.0 }, step?))
    }

    /// The last accepted step from now on, if `credentials` are right.
    fn check(
        &self,
        id: B128,
        pending: &Pending,
        secret: Secret,
        last_step: i64,
        credentials: &str,
    ) -> Option<i64> {
        match secret {
            Secret::SentCode => {
                let parts = [id.as_slice(), credentials.as_bytes()];
                self.vault
                    .is_hash_of(pending.code_hash.as_ref()?, "code", &parts)
                    .then_some(last_step)
            }
            Secret::Totp(secret) => {
                totp::step_of(&secret, credentials, now()).filter(|&step| step > last_step)
            }
            Secret::Key(key) => {
                let signature: Signature = credentials.parse().ok()?;
                let signer = signature.recover_address_from_prehash(&pending.message_hash?).ok()?;
                (signer == key).then_some(last_step)
            }
        }
    }
}

/// Costs as much to check as a real secret. Whatever the check says is thrown away.
fn decoy(id_type: IdType) -> Secret {
    match id_type {
        IdType::Email | IdType::Phone => Secret::SentCode,
        IdType::Totp => Secret::Totp(Default::default()),
        IdType::Key => Secret::Key(Default::default()),
    }
}
