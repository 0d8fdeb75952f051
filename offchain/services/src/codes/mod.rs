//! A provider's validator: it has an identity prove itself, and then signs a voucher.
//!
//! [`request`] reads what is asked, `challenge` sends the code, and `answer` checks it and signs.

mod answer;
mod budgets;
mod challenge;
mod courier;
mod error;
pub mod identity;
mod keys;
mod locks;
mod records;
mod refusals;
pub mod request;
mod routes;
mod sealing;
pub mod totp;
mod upkeep;
mod validators;
mod vault;
mod wording;

use std::sync::Arc;

use alloy_primitives::Address;
use prometheus_client::registry::Registry;
use stile_client::Chain;

use self::{courier::Post, request::Context, validators::Validators, vault::Vault};
pub use self::{
    courier::{Courier, Letter, Smtp, Webhook},
    error::{SealError, SetupError},
    identity::Region,
    keys::Keys,
};
use crate::{
    Tasks,
    database::{Database, Schema},
    http::Service,
};

const SCHEMA: Schema = Schema { service: "codes", migrations: &[include_str!("migrations/1.sql")] };

/// What a code service needs. All of its replicas should have the same.
pub struct Settings {
    /// The chain that it signs for.
    pub chain: Chain,
    /// The provider that it is a validator of.
    pub provider: Address,
    /// The keys that may sign.
    pub validator_keys: Keys,
    /// The keys of its database.
    pub sealing_keys: Keys,
    /// Without one, it takes no email addresses.
    pub email: Option<Courier>,
    /// Without one, it takes no phone numbers.
    pub phone: Option<Courier>,
    /// Where phone numbers without a country code are.
    pub region: Option<Region>,
    /// How long, and how often.
    pub limits: Limits,
}

/// Spans are in seconds.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// How long a challenge can be answered.
    pub code_lifetime: u32,
    /// How long a voucher counts.
    pub voucher_lifetime: u32,
    /// How long the first five wrong answers lock. Each further five double it.
    pub first_lock: u32,
    /// Where the doubling ends.
    pub longest_lock: u32,
    /// Challenges in an hour for an identity's enrolments, a factor's sign-ins, or its approvals.
    pub per_identity: u32,
    /// Challenges in an hour from one caller.
    pub per_caller: u32,
}

impl Limits {
    /// What `stile serve codes` has unless told otherwise.
    pub const DEFAULT: Self = Self {
        code_lifetime: 5 * 60,
        voucher_lifetime: 15 * 60,
        first_lock: 60,
        longest_lock: 86_400,
        per_identity: 20,
        per_caller: 100,
    };
}

struct Codes {
    provider: Address,
    context: Context,
    limits: Limits,
    validators: Validators,
    database: Database,
    vault: Arc<Vault>,
    post: Post,
}

/// The service, on the database at `location`. It checks its keys against the chain and the database.
pub async fn service(location: &str, settings: Settings) -> Result<Service, SetupError> {
    let Settings { chain, provider, validator_keys, sealing_keys, email, phone, region, limits } =
        settings;
    if !chain.is_dev() && email.iter().chain(&phone).any(|it| matches!(it, Courier::Local(_))) {
        return Err(SetupError::NotDevChain);
    }
    let context = Context { chain_id: chain.id(), region };
    let validators = Validators::new(chain, provider, validator_keys).await?;
    let database = Database::open(location, &SCHEMA).await?;
    let vault = Arc::new(Vault::open(sealing_keys, &database).await?);

    let (tasks, mut metrics) = (Tasks::default(), Registry::default());
    upkeep::start(&tasks, &database, &vault, &mut metrics);
    let post = Post::new(email, phone, tasks.clone(), &mut metrics);
    let codes =
        Codes { provider, context, limits, validators, database: database.clone(), vault, post };
    let openapi = include_str!("openapi.json");
    Ok(Service { routes: routes::router(codes), openapi, database, tasks, metrics })
}
