//! Stile's account in each scenario.

use alloy_primitives::{Address, Bytes, U256};
use anyhow::{Context, Result, bail};
use stile_client::account::{
    Account, Approver, EcdsaKey, HookKey, Operation, Seat, Seated, ValidatorKey, call, config,
    provider, signature,
};
use stile_core::{session::ETH, time::DAY};
use stile_interface::{
    CachedValidator, Call, Config, Factor, Limit, Permission, ProviderConfig, Session, Thresholds,
};

use crate::{Bench, Scenario, keys::Keys, operation::Wallet, payments::Payments};

/// A session's daily limit, and its fee budget: 0.05 ETH.
const ALLOWANCE: u128 = 50_000_000_000_000_000;
/// When sessions and vouchers end: far off, and with no zero byte.
const EXPIRY: u64 = 0xf1f2_f3f4;

type Signers = Vec<Box<dyn Approver>>;

pub struct Stile {
    account: Account,
    init_code: Bytes,
    signers: Vec<(Seat, Box<dyn Approver>)>,
    /// Takes the signers' place once they have granted it a session.
    session_key: Option<EcdsaKey>,
    /// Whether execution checks the signers again, which takes `executeUserOp`.
    is_rechecked: bool,
}

impl Wallet for Stile {
    async fn new(bench: &Bench, scenario: Scenario, keys: &mut Keys) -> Result<Self> {
        let (config, signers) = settings(bench, scenario, keys).await?;
        let account = Account::new(&bench.chain, &bench.deployment, config, U256::ZERO)?;
        let policy = account.policy().await?;
        let seat = |signer: Box<dyn Approver>| {
            Ok((signer.credential().seat_in(&policy).context("a signer has no seat")?, signer))
        };
        Ok(Self {
            init_code: account.init_code().await?,
            account,
            signers: signers.into_iter().map(seat).collect::<Result<_>>()?,
            session_key: (scenario == Scenario::Session).then(|| keys.ecdsa()),
            is_rechecked: matches!(scenario, Scenario::Provider | Scenario::Session),
        })
    }

    fn address(&self) -> Address {
        self.account.address()
    }

    fn init_code(&self) -> Bytes {
        self.init_code.clone()
    }

    fn call_data(&self, calls: &[Call]) -> Bytes {
        let call_data = call::encode(calls);
        if self.is_rechecked { call::wrap(&call_data) } else { call_data }
    }

    fn sign(&self, operation: &Operation) -> Result<Bytes> {
        let signers = self.signers.iter();
        let seated = signers.map(|(seat, signer)| Seated { seat: *seat, approver: &**signer });
        Ok(signature::by(&Vec::from_iter(seated), &self.account.domain(), &operation.message())?)
    }

    async fn set_up(&mut self, bench: &Bench, payments: &Payments) -> Result<()> {
        let Some(key) = self.session_key.take() else { return Ok(()) };
        let permit = |&target: &Address| Permission { target, ..Permission::default() };
        let session = Session {
            key: Factor { validUntil: EXPIRY, ..key.factor() },
            permissions: payments.payees.iter().map(permit).collect(),
            limits: vec![Limit { token: ETH, amount: ALLOWANCE, period: DAY.try_into()? }],
            feeBudget: ALLOWANCE,
        };
        let owners: Vec<_> = self.signers.iter().map(|(_, signer)| signer.as_ref()).collect();
        let id = self.account.grant_session(&bench.sender, session, &owners).await?;
        self.signers = vec![(Seat::Session(id), Box::new(key))];
        Ok(())
    }
}

/// The account's settings, and those of its keys that sign.
async fn settings(bench: &Bench, scenario: Scenario, keys: &mut Keys) -> Result<(Config, Signers)> {
    let (passkey, ecdsa) = (keys.passkey(), keys.ecdsa());
    let mut config = config([passkey.factor()]);
    let mut spares = |count| Vec::from_iter((0..count).map(|_| keys.ecdsa().factor()));
    let second: Box<dyn Approver> = match scenario {
        Scenario::Passkey | Scenario::Erc20 | Scenario::Batch | Scenario::Session => {
            return Ok((config, vec![Box::new(passkey)]));
        }
        Scenario::Ecdsa => {
            config.firstFactors = vec![ecdsa.factor()];
            return Ok((config, vec![Box::new(ecdsa)]));
        }
        Scenario::PasskeyEcdsa | Scenario::Create => {
            config.secondFactors = vec![ecdsa.factor()];
            Box::new(ecdsa)
        }
        // Ids follow the order of the settings: owners, then second factors.
        Scenario::Factors3 | Scenario::Factors30 => {
            let count = if scenario == Scenario::Factors3 { 1 } else { 28 };
            config.secondFactors = [vec![ecdsa.factor()], spares(count)].concat();
            Box::new(ecdsa)
        }
        Scenario::Factors30Newest => {
            config.firstFactors = [spares(28), vec![passkey.factor()]].concat();
            config.secondFactors = vec![ecdsa.factor()];
            Box::new(ecdsa)
        }
        Scenario::Multisig => {
            let other = keys.passkey();
            config.firstFactors.extend([other.factor(), ecdsa.factor()]);
            config.thresholds = Thresholds { first: 2, ..Thresholds::default() };
            Box::new(other)
        }
        Scenario::Hook => {
            let key = HookKey { hook: bench.deployment.crypto2fa_hook, key: ecdsa };
            config.hooks = vec![key.installation()];
            Box::new(key)
        }
        Scenario::Provider => {
            let (validator, name) = (ecdsa.address(), keys.word());
            let provider = create_provider(bench, validator).await?;
            let identity = provider::key(&bench.chain, provider, name).await?;
            config.secondFactors = vec![identity.factor()];
            config.validators = vec![CachedValidator { provider, validator }];
            Box::new(ValidatorKey { identity, key: ecdsa, expiry: EXPIRY })
        }
        Scenario::P256Verifier => bail!("{scenario} has no account"),
    };
    Ok((config, vec![Box::new(passkey), second]))
}

async fn create_provider(bench: &Bench, validator: Address) -> Result<Address> {
    let Bench { chain, deployment, sender, .. } = bench;
    let (admin, validators) = (sender.address(), vec![validator]);
    let config = ProviderConfig { admin, validators, ..ProviderConfig::default() };
    Ok(provider::create(chain, deployment, sender, config, U256::ZERO).await?)
}
