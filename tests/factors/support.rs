//! Set-up and assertions that these modules share.

use alloy_primitives::{LogData, aliases::U96};
use stile_client::{Receipt, Result};
use stile_core::{approval::Message, typed_data::Domain};
use stile_interface::IAccountProviders::{
    isCachedValidatorCall, isValidatorInFlightCall, setValidatorCall,
};
use stile_tests::prelude::*;

/// Levels of trust in a paymaster.
pub const NAMED: u8 = 1;
pub const SPONSOR: u8 = 2;

/// A factor of any kind, with whoever approves as it.
pub struct Holder {
    pub kind: &'static str,
    pub factor: Factor,
    approver: Box<dyn Approver>,
}

impl Approver for Holder {
    fn credential(&self) -> Credential {
        self.approver.credential()
    }

    fn prove(&self, domain: &Domain, message: &Message) -> Result<Proof> {
        self.approver.prove(domain, message)
    }
}

pub async fn one_of_each_kind(world: &World) -> [Holder; 4] {
    let (passkey, ecdsa) = (world.passkey(), world.ecdsa());
    let (validator, contract) = (world.validator().await, world.contract_key());
    [
        Holder { kind: "passkey", factor: passkey.factor(), approver: Box::new(passkey) },
        Holder { kind: "ECDSA", factor: ecdsa.factor(), approver: Box::new(ecdsa) },
        Holder { kind: "provider", factor: validator.factor(), approver: Box::new(validator) },
        Holder { kind: "contract", factor: contract.factor(), approver: Box::new(contract) },
    ]
}

pub fn factors(holders: &[Holder]) -> Vec<Factor> {
    holders.iter().map(|holder| holder.factor.clone()).collect()
}

pub fn approvers(holders: &[Holder]) -> Vec<&dyn Approver> {
    holders.iter().map(|holder| holder as &dyn Approver).collect()
}

/// Ways to vary an account's settings.
pub trait Settings {
    fn under(self, entry_point: EntryPoint) -> Self;
    /// Seeds the cache with the validators among `approvers`.
    fn caching(self, approvers: &[&dyn Approver]) -> Self;
    fn trusting(self, paymaster: &Paymaster, trust: u8) -> Self;
    fn with_second(self, factors: impl IntoIterator<Item = Factor>) -> Self;
    fn needing(self, first: u8, second: u8) -> Self;
}

impl Settings for Config {
    fn under(self, entry_point: EntryPoint) -> Self {
        Self { entryPoint: entry_point.address(), ..self }
    }

    fn caching(mut self, approvers: &[&dyn Approver]) -> Self {
        for approver in approvers {
            if let Credential::Provider { key, validator } = approver.credential() {
                self.validators.push(CachedValidator { provider: key.provider, validator });
            }
        }
        self
    }

    fn trusting(mut self, paymaster: &Paymaster, trust: u8) -> Self {
        self.paymasters.push(NamedPaymaster { paymaster: paymaster.address, trust });
        self
    }

    fn with_second(self, factors: impl IntoIterator<Item = Factor>) -> Self {
        Self { secondFactors: factors.into_iter().collect(), ..self }
    }

    fn needing(self, first: u8, second: u8) -> Self {
        Self { thresholds: Thresholds { first, second, ..self.thresholds }, ..self }
    }
}

/// The settings of an account whose one factor is `validator`'s, with that validator cached.
pub fn vouched_by(validator: &ValidatorKey) -> Config {
    config([validator.factor()]).caching(&[validator])
}

/// The default validator of a new provider.
pub async fn default_validator(world: &World) -> ValidatorKey {
    let (key, admin) = (world.ecdsa(), world.sender.address());
    let config = ProviderConfig { admin, defaultValidator: key.address(), ..Default::default() };
    world.validator_at(world.provider_with(config).await, key).await
}

/// A key that vouches for the same name, and that the provider does not know.
pub fn impostor(world: &World, of: &ValidatorKey) -> ValidatorKey {
    ValidatorKey { key: world.ecdsa(), ..of.clone() }
}

/// A new validator of the same provider, vouching for the same name.
pub async fn colleague(world: &World, of: &ValidatorKey) -> ValidatorKey {
    let new = impostor(world, of);
    let add = IProviderRegistry::addValidatorCall { validator: new.key.address() };
    world.send(of.identity.provider, &add).await;
    new
}

pub async fn revoke(world: &World, validator: &ValidatorKey) {
    let remove = IProviderRegistry::removeValidatorCall { validator: validator.key.address() };
    world.send(validator.identity.provider, &remove).await;
}

/// `setValidator` for factor 0.
pub fn set_validator(validator: &ValidatorKey) -> setValidatorCall {
    setValidatorCall { signer: validator.key.address(), factorId: U96::ZERO }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Standing {
    Absent,
    Cached,
    InFlight,
}

pub async fn standing(account: &Account, of: &ValidatorKey) -> Standing {
    let (provider, validator) = (of.identity.provider, of.key.address());
    let is_cached = account.read(&isCachedValidatorCall { provider, validator }).await.unwrap();
    let is_marked = account.read(&isValidatorInFlightCall { provider, validator }).await.unwrap();
    match (is_cached, is_marked) {
        (false, false) => Standing::Absent,
        (true, false) => Standing::Cached,
        (true, true) => Standing::InFlight,
        (false, true) => panic!("a validator is in flight, but not cached"),
    }
}

/// The first nonce on `key`.
pub fn nonce_on(key: u64) -> U256 {
    U256::from(key) << 64
}

/// Has the chain judge a payment, which must arrive.
pub async fn assert_pays(world: &World, account: &Account, approvers: &[&dyn Approver]) -> Outcome {
    let payee = world.address();
    let outcome = world.try_execute(account, &payment(payee), approvers).await;
    let outcome = outcome.and_then(Outcome::executed).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(world.balance(payee).await, amount());
    outcome
}

pub async fn try_paying(
    world: &World,
    account: &Account,
    approvers: &[&dyn Approver],
) -> Result<Outcome> {
    world.try_execute(account, &payment(world.address()), approvers).await
}

/// Has a bundler mine `operations` although they are not valid, so that a balance read afterwards
/// means something.
pub async fn mine_refused(world: &World, operations: &[&Operation]) -> Result<Outcome> {
    let bundle = operations[1..].iter().fold(Bundle::from(operations[0]), |all, it| all.and(it));
    match bundle.send_unchecked(&world.chain, &world.sender).await {
        Err(Error::TransactionFailed { data, .. }) => {
            Err(bundle.explain(&world.chain, &data).await)
        }
        other => panic!("expected the bundle to fail, but: {other:?}"),
    }
}

/// All that `emitter` logged, in order.
pub fn logs(receipt: &Receipt, emitter: Address) -> Vec<LogData> {
    let own = receipt.logs().iter().filter(|log| log.address() == emitter);
    own.map(|log| log.data().clone()).collect()
}

/// Whether the account accepts, by ERC-1271, a new message that `approvers` sign.
pub async fn accepts_message(
    world: &World,
    account: &Account,
    approvers: &[&dyn Approver],
) -> bool {
    let hash = world.seed();
    let signature = account.sign_hash(hash, approvers).await.unwrap();
    account.is_valid_signature(hash, &signature).await.unwrap()
}

/// Submits a payment through `executeSigned`.
pub async fn try_relaying(
    world: &World,
    account: &Account,
    approvers: &[&dyn Approver],
) -> Result<Receipt> {
    let (calls, deadline) = (payment(world.address()), world.deadline().await);
    world.try_submit(account.sign_batch(&calls, deadline, approvers).await.unwrap()).await
}

/// `approvers` can sign an operation, a message and a relayed batch.
pub async fn assert_approve_all(world: &World, account: &Account, approvers: &[&dyn Approver]) {
    assert_pays(world, account, approvers).await;
    assert!(accepts_message(world, account, approvers).await);
    try_relaying(world, account, approvers).await.unwrap();
}

/// `approvers` can sign none of the three, for `reason`.
pub async fn assert_approve_nothing(
    world: &World,
    account: &Account,
    approvers: &[&dyn Approver],
    reason: impl SolError + Clone,
) {
    assert_wrong(try_paying(world, account, approvers).await, reason.clone());
    assert!(!accepts_message(world, account, approvers).await);
    assert_fails(try_relaying(world, account, approvers).await, reason);
}
