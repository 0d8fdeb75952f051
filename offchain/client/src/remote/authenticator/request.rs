//! From what a relay delivers to an operation that can be shown.

use alloy_primitives::{Address, U64};
use serde::Deserialize;
use serde_json::{Map, Value};
use stile_core::typed_data::Domain;

use super::Authenticator;
use crate::{
    UserOperation,
    account::{EntryPoint, Operation},
    remote::{REPLY_KEY, RemoteError, jwe::EncryptionKey},
    words,
};

/// A request that has passed every check. Whether to sign it is for a person to say.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    /// An operation of the account, on its chain and EntryPoint.
    pub operation: Operation,
    /// What the dApp calls itself. Anyone can claim anything here, and it is not escaped.
    pub origin: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Written {
    entrypoint: Address,
    chain_id: U64,
    user_op: UserOperation,
    origin: Option<String>,
}

impl Authenticator {
    /// Decrypts and checks a stranger's request to the account in `domain`. Returns the key that its
    /// answer goes to as well, since a refusal is an answer too.
    pub fn read(
        &self,
        sealed: Map<String, Value>,
        domain: &Domain,
        entry_point: EntryPoint,
    ) -> (Result<Request, RemoteError>, Option<EncryptionKey>) {
        let opened = self.schema.open(sealed, &self.key).and_then(|members| {
            let reply_key = members.get(REPLY_KEY).map(EncryptionKey::from_jwk).transpose()?;
            Ok((members, reply_key))
        });
        match opened {
            Ok((members, reply_key)) => (self.check(members, domain, entry_point), reply_key),
            Err(error) => (Err(error), None),
        }
    }

    fn check(
        &self,
        members: Map<String, Value>,
        domain: &Domain,
        entry_point: EntryPoint,
    ) -> Result<Request, RemoteError> {
        self.schema.check(&members)?;
        let Written { entrypoint, chain_id, user_op, origin } = Written::deserialize(members)
            .map_err(|error| RemoteError::BadRequest(words::one_line(error)))?;
        if chain_id.to::<u64>() != domain.chain_id {
            return Err(RemoteError::WrongChain { asked: chain_id.to(), own: domain.chain_id });
        }
        if entrypoint != entry_point.address() {
            return Err(RemoteError::WrongEntryPoint {
                asked: entrypoint,
                own: entry_point.address(),
            });
        }
        Ok(Request { operation: user_op.unsigned(entry_point, domain)?, origin })
    }
}
