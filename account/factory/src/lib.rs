//! Creates accounts and auth providers, each in one step and at an address that its settings fix.

#![cfg(target_arch = "wasm32")]
#![no_std]

extern crate alloc;

mod stake;

use alloc::vec::Vec;

use alloy_primitives::{Address, U256};
use alloy_sol_types::SolCall;
use stile_account_common::enrolment::check_is_hook;
use stile_core::{
    Result, calldata::Calldata, code::Proxy, config, ensure, registry, require_address,
};
use stile_interface::{
    Config,
    IAccountFactory::{
        AccountCreated, CreationFailed, IAccountFactoryCalls as Calls, addStakeCall,
    },
    IAccountSetup, IEntryPointLedger,
    IProviderFactory::{AuthProviderCreated, IProviderFactoryCalls as ProviderCalls},
    IProviderRegistry,
    PolicyErrors::NoCode,
    ProviderConfig,
};
use stile_runtime::{
    calls,
    dispatch::{Answer, decode, decode_last, done, refuse_value, returns},
    host, program_address,
};

const ACCOUNT: Address = program_address(include_str!("../../../contracts/wasm/account.address"));
const AUTH_PROVIDER: Address =
    program_address(include_str!("../../../contracts/wasm/auth-provider.address"));

stile_runtime::program!(dispatch);

fn dispatch(input: &[u8]) -> Answer {
    let calldata = Calldata::new(input)?;
    if calldata.selector != addStakeCall::SELECTOR {
        refuse_value()?;
    }
    match decode(calldata)? {
        Some(ProviderCalls::createAuthProvider(call)) => {
            return returns(&call, create_provider(&call.config, call.nonce)?);
        }
        Some(ProviderCalls::getAuthProviderAddress(call)) => {
            registry::check_config(&call.config)?;
            return returns(&call, Plan::provider(&call.config, call.nonce).address);
        }
        None => {}
    }
    match decode_last(calldata)? {
        Calls::createAccount(call) => {
            returns(&call, create_account(&config::from_owners(&call.owners), call.nonce)?)
        }
        Calls::getAddress(call) => {
            returns(&call, predict(&config::from_owners(&call.owners), call.nonce)?)
        }
        Calls::createConfiguredAccount(call) => {
            returns(&call, create_account(&call.config, call.nonce)?)
        }
        Calls::getConfiguredAddress(call) => returns(&call, predict(&call.config, call.nonce)?),
        Calls::implementation(call) => returns(&call, ACCOUNT),
        Calls::admin(call) => returns(&call, stake::admin()),
        Calls::addStake(call) => {
            let add = IEntryPointLedger::addStakeCall { unstakeDelaySec: call.unstakeDelaySec };
            done(stake::forward(call.entryPoint, &add))
        }
        Calls::unlockStake(call) => {
            done(stake::forward(call.entryPoint, &IEntryPointLedger::unlockStakeCall {}))
        }
        Calls::withdrawStake(call) => {
            require_address(call.to)?;
            done(stake::forward(
                call.entryPoint,
                &IEntryPointLedger::withdrawStakeCall { to: call.to },
            ))
        }
    }
}

/// Names no address for an account that is known to be impossible: what was sent there would be lost.
/// A view cannot try the hooks' `Init`, so a client must check their data itself.
fn predict(config: &Config, nonce: U256) -> Result<Address> {
    config::check(config)?;
    config.hooks.iter().try_for_each(|new| check_is_hook(new.hook))?;
    Ok(Plan::account(config, nonce).address)
}

fn create_account(config: &Config, nonce: U256) -> Result<Address> {
    let plan = Plan::account(config, nonce);
    if plan.create()? {
        host::emit(AccountCreated { account: plan.address });
    }
    Ok(plan.address)
}

fn create_provider(config: &ProviderConfig, nonce: U256) -> Result<Address> {
    let plan = Plan::provider(config, nonce);
    if plan.create()? {
        host::emit(AuthProviderCreated { provider: plan.address, admin: config.admin });
    }
    Ok(plan.address)
}

/// A proxy, and the call that initialises it.
struct Plan {
    proxy: Proxy,
    initialize: Vec<u8>,
    address: Address,
}

impl Plan {
    fn new(implementation: Address, initialize: Vec<u8>, nonce: U256) -> Self {
        let proxy = Proxy::new(implementation, &initialize, nonce);
        Self { address: proxy.address(host::this()), proxy, initialize }
    }

    fn account(config: &Config, nonce: U256) -> Self {
        Self::new(
            ACCOUNT,
            IAccountSetup::initializeCall { config: config.clone() }.abi_encode(),
            nonce,
        )
    }

    fn provider(config: &ProviderConfig, nonce: U256) -> Self {
        let initialize = IProviderRegistry::initializeCall { config: config.clone() };
        Self::new(AUTH_PROVIDER, initialize.abi_encode(), nonce)
    }

    /// False if it exists already.
    fn create(&self) -> Result<bool> {
        if host::has_code(self.address) {
            return Ok(false);
        }
        let is_created = calls::create2(&self.proxy.init_code, self.proxy.salt);
        ensure!(is_created, CreationFailed { expected: self.address });
        // A proxy of a missing program would accept this call, and wait for anyone to initialise it.
        ensure!(
            host::has_code(self.proxy.implementation),
            NoCode { target: self.proxy.implementation }
        );
        calls::call(self.address, U256::ZERO, &self.initialize).map(|()| true)
    }
}
