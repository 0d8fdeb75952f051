//! Starting a challenge. Whether the enrolment exists decides only whether a letter goes out.

use alloy_primitives::{Address, B128, B256, eip191_hash_message};
use stile_client::{
    account::provider,
    codes::{
        IdType,
        wire::{AuthType, Challenge, heading},
    },
};

use super::{
    Codes,
    budgets::Ledger,
    locks,
    records::{Enrolled, Pending, Purpose, Secret},
    refusals,
    request::{Request, Wish},
    totp, wording,
};
use crate::{
    http::{Caller, Refusal},
    now, random,
};

impl Codes {
    pub(super) async fn challenge(
        &self,
        request: Request,
        caller: Caller,
    ) -> Result<Challenge, Refusal> {
        let Request { id_type, ref identity, ref description, .. } = request;
        if !self.post.id_types().contains(&id_type) {
            return Err(refusals::unsupported_id_type(id_type));
        }
        let (name, purpose) = purpose(&request)?;
        let (mut hash, mut otpauth_uri) = (None, None);
        match purpose {
            Purpose::Approval { hash: subject, validator, .. } => {
                // Nobody should be sent a code that can bring no voucher.
                self.validators.now().await?.signer(validator)?;
                hash = Some(subject);
            }
            Purpose::Enrolment { secret: Secret::Totp(secret), .. }
            | Purpose::Replacement { secret: Secret::Totp(secret) } => {
                let uri = totp::uri(&secret, identity);
                otpauth_uri = Some(uri.map_err(|_| Refusal::internal("a label fits no URI"))?);
            }
            _ => {}
        }

        let id = B128::new(random()?);
        let code = id_type.is_sent_to().then(new_code).transpose()?;
        let message = (id_type == IdType::Key).then(|| {
            wording::message(&heading(self.provider, self.context.chain_id), description, id, hash)
        });
        let ledger = Ledger::new(&self.vault, &self.limits, &request, name, caller);
        let pending = Pending {
            id_type,
            identity: identity.clone(),
            name,
            purpose,
            lock: ledger.lock.clone(),
            code_hash: (code.as_ref())
                .map(|code| self.vault.hash("code", &[id.as_slice(), code.as_bytes()])),
            message_hash: message.as_ref().map(eip191_hash_message),
        };
        let expires_at = self.accept(id, &pending, &ledger).await?;

        if let Some(code) = code {
            let letter = wording::letter(&request, &code, self.limits.code_lifetime);
            let (database, vault) = (self.database.clone(), self.vault.clone());
            // Even the look-up is in the background, so the reply takes as long for a stranger.
            self.post.send_if(id_type, letter, async move {
                Ok(matches!(purpose, Purpose::Enrolment { .. })
                    || Enrolled::find(database.reader(), &vault, &pending).await?.is_some())
            });
        }
        Ok(Challenge {
            request_id: id,
            auth_type: if message.is_some() { AuthType::Signature } else { AuthType::Otp },
            expires_at: expires_at.unsigned_abs(),
            description: request.description,
            otpauth_uri,
            message,
            hash,
        })
    }

    /// Stores the request if its lock and its budgets allow, and returns when it expires.
    async fn accept(&self, id: B128, pending: &Pending, ledger: &Ledger) -> Result<i64, Refusal> {
        let mut transaction = self.database.write(pending.lock.as_bytes()).await?;
        locks::ensure_open(&mut transaction, &pending.lock).await?;
        ledger.spend(&mut transaction).await?;
        let expires_at = now() + i64::from(self.limits.code_lifetime);
        pending.save(&mut transaction, &self.vault, id, expires_at).await?;
        transaction.commit().await?;
        Ok(expires_at)
    }
}

/// The enrolment's name, and the wish with any new salt and secret that it needs.
fn purpose(request: &Request) -> Result<(B256, Purpose), Refusal> {
    Ok(match request.wish {
        Wish::Enrolment { key } => {
            let (salt, secret) = (B256::new(random()?), new_secret(request.id_type, key)?);
            (provider::name(&request.identity, salt), Purpose::Enrolment { salt, secret })
        }
        Wish::SignIn { name } => (name, Purpose::SignIn),
        Wish::Approval { name, account, hash, validator } => {
            (name, Purpose::Approval { account, hash, validator })
        }
        Wish::Replacement { name, key } => {
            (name, Purpose::Replacement { secret: new_secret(request.id_type, key)? })
        }
    })
}

fn new_secret(id_type: IdType, key: Option<Address>) -> Result<Secret, Refusal> {
    Ok(match key {
        Some(key) => Secret::Key(key),
        None if id_type.is_sent_to() => Secret::SentCode,
        None => Secret::Totp(random()?.into()),
    })
}

/// From 128 bits, the remainder has no bias that could be measured.
fn new_code() -> Result<String, Refusal> {
    Ok(format!("{:06}", u128::from_be_bytes(random()?) % 1_000_000))
}
