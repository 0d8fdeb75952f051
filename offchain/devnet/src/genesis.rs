//! Block 0: the funded key, ArbOS, and the contracts that every chain is expected to have.

use alloy_consensus::{Transaction, TxEnvelope};
use alloy_eips::Decodable2718;
use alloy_primitives::{Address, Bytes, TxKind, U256, uint};
use revm::context::TxEnv;
use stile_entry_points::{
    CREATE2_DEPLOYER, CREATE2_DEPLOYER_SIGNER, CREATE2_DEPLOYER_TRANSACTION, DEV_ADDRESS,
    DEV_CHAIN_ID, Version,
};

use crate::{
    Config, Error, arbos,
    chain::{self, Chain, MAX_TRANSACTION_GAS},
    clock::Clock,
    state::State,
    vm::{Environment, Mode},
};

/// A million ether.
const DEV_BALANCE: U256 = uint!(1_000_000_000_000_000_000_000_000_U256);

pub fn chain(config: Config) -> Result<Chain, Error> {
    let mut state = State::default();
    state.update(DEV_ADDRESS, |account| account.info.balance = DEV_BALANCE);
    arbos::initialize(&mut state, (!config.bare).then_some(DEV_ADDRESS));

    let clock = Clock::new(config.manual_clock);
    let block = chain::block_env(0, clock.now());
    let mut genesis = Environment { state, block, p256_precompile: config.p256_precompile };
    if !config.bare {
        let presigned = TxEnvelope::decode_2718_exact(CREATE2_DEPLOYER_TRANSACTION)
            .map_err(|_| Error::Genesis(CREATE2_DEPLOYER))?;
        let init_code = presigned.input().clone();
        create(&mut genesis, CREATE2_DEPLOYER_SIGNER, TxKind::Create, init_code, CREATE2_DEPLOYER)?;
        for version in Version::ALL {
            let data = [version.salt().as_slice(), &version.init_code()?].concat().into();
            create(&mut genesis, arbos::ARBOS, CREATE2_DEPLOYER.into(), data, version.address())?;
        }
    }
    Ok(Chain::new(genesis, clock))
}

/// Makes a free call that must leave code at `expected`.
fn create(
    genesis: &mut Environment,
    caller: Address,
    kind: TxKind,
    data: Bytes,
    expected: Address,
) -> Result<(), Error> {
    let (gas_limit, chain_id) = (MAX_TRANSACTION_GAS, Some(DEV_CHAIN_ID));
    let tx = TxEnv { caller, kind, data, gas_limit, chain_id, ..TxEnv::default() };
    let outcome = genesis.execute(tx, Mode::Call).map_err(|_| Error::Genesis(expected))?;
    genesis.state.commit(outcome.changes);
    if genesis.state.account(expected).info.is_empty_code_hash() {
        return Err(Error::Genesis(expected));
    }
    Ok(())
}
