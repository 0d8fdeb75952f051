//! The keys that sign. The service may hold several, and the provider says which of them count.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use alloy_primitives::{Address, U256};
use serde_json::json;
use stile_client::{Chain, Signer, account::EcdsaKey};
use stile_entry_points::DEV_ADDRESS;
use stile_interface::IAuthProvider::{getDefaultValidatorCall, getValidatorCall};
use tokio::sync::Mutex;

use super::{Keys, SetupError, refusals};
use crate::{http::Refusal, now};

const KIND: &str = "validator";
/// How long the node's word is reused, so that callers cannot flood it.
const MAX_AGE: Duration = Duration::from_secs(5);
/// Creation code that returns `TIMESTAMP`. An idle chain's latest block does not show its clock.
const READ_CLOCK: &str = "0x4260005260206000f3";

pub struct Validators {
    chain: Chain,
    provider: Address,
    source: Keys,
    last: Mutex<Reading>,
}

struct Reading {
    at: Instant,
    held: Vec<EcdsaKey>,
    standing: Result<Arc<Standing>, Refusal>,
}

/// What the chain says of the keys.
pub struct Standing {
    pub default_validator: Address,
    /// Those that the provider accepts, preferred first.
    pub accepted: Vec<EcdsaKey>,
    /// A dev chain's clock, which may have been moved ahead.
    dev_time: u64,
}

impl Validators {
    /// Fails unless the provider accepts one of the keys.
    pub async fn new(chain: Chain, provider: Address, source: Keys) -> Result<Self, SetupError> {
        let (at, held) = (Instant::now(), read_keys(&source, &chain).await?);
        let standing = Standing::read(&chain, provider, &held).await?;
        if standing.accepted.is_empty() {
            return Err(SetupError::NoValidator(provider));
        }
        let last = Mutex::new(Reading { at, held, standing: Ok(Arc::new(standing)) });
        Ok(Self { chain, provider, source, last })
    }

    /// Reads the keys and asks the node, unless that was just done. Callers that wait share a reading.
    pub async fn now(&self) -> Result<Arc<Standing>, Refusal> {
        let asked = Instant::now();
        let mut last = self.last.lock().await;
        // A script changes a dev chain, and expects the next request to know.
        let max_age = if self.chain.is_dev() { Duration::ZERO } else { MAX_AGE };
        if asked.saturating_duration_since(last.at) > max_age {
            let at = Instant::now();
            match read_keys(&self.source, &self.chain).await {
                Ok(held) => last.held = held,
                Err(error) => {
                    tracing::error!(cause = %error, "the validator keys stay as they were")
                }
            }
            let standing = Standing::read(&self.chain, self.provider, &last.held).await;
            (last.at, last.standing) = (at, standing.map(Arc::new).map_err(Refusal::internal));
        }
        last.standing.clone()
    }
}

impl Standing {
    async fn read(
        chain: &Chain,
        provider: Address,
        held: &[EcdsaKey],
    ) -> stile_client::Result<Self> {
        let default_validator = chain.call(provider, &getDefaultValidatorCall {}).await?;
        let mut accepted = Vec::new();
        for key in held {
            let from = key.address();
            if chain.call(provider, &getValidatorCall { from }).await? == from {
                accepted.push(key.clone());
            }
        }
        let mut dev_time = U256::ZERO;
        if chain.is_dev() {
            let call = (json!({ "data": READ_CLOCK }), "latest");
            dev_time = chain.rpc().request("eth_call", call).await?;
        }
        Ok(Self { default_validator, accepted, dev_time: dev_time.saturating_to::<u32>().into() })
    }

    /// The key of `asked`, or else the preferred one.
    pub fn signer(&self, asked: Option<Address>) -> Result<&EcdsaKey, Refusal> {
        let is_asked = |key: &&EcdsaKey| asked.is_none_or(|asked| asked == key.address());
        self.accepted.iter().find(is_asked).ok_or_else(|| refusals::unknown_validator(asked))
    }

    /// The time that a voucher's expiry counts from.
    pub fn time(&self) -> u64 {
        now().unsigned_abs().max(self.dev_time)
    }
}

async fn read_keys(source: &Keys, chain: &Chain) -> Result<Vec<EcdsaKey>, SetupError> {
    let mut keys = Vec::new();
    for (index, secret) in source.read(KIND).await?.iter().enumerate() {
        let malformed = SetupError::MalformedKey { kind: KIND, place: index + 1 };
        let key = EcdsaKey(Signer::from_bytes(secret).map_err(|_| malformed)?);
        if key.address() == DEV_ADDRESS && !chain.is_dev() {
            return Err(SetupError::DevKey);
        }
        keys.push(key);
    }
    Ok(keys)
}
