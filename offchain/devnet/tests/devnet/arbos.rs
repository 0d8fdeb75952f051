//! The life of a program, the chain's owners, and the kinds of genesis.

use alloy_primitives::{Address, Bytes, U256, hex};
use alloy_sol_types::{SolCall, SolError, SolEvent, sol};
use revm::precompile::u64_to_address;
use serde_json::{Value, json};
use stile_devnet::Config;
use stile_entry_points::{
    CREATE2_DEPLOYER, CREATE2_DEPLOYER_FUNDING, CREATE2_DEPLOYER_SIGNER,
    CREATE2_DEPLOYER_TRANSACTION, DEV_ADDRESS, Version,
};

use crate::fixture::{
    ARB_WASM, ARB_WASM_CACHE, BASE_FEE, Chain, DAY, FEE, activateProgramCall, cacheProgramCall,
    echo, pack,
};

const ARB_OWNER: Address = u64_to_address(0x70);
const ARB_DEBUG: Address = u64_to_address(0xff);

sol! {
    function programVersion(address program) returns (uint16);
    function programTimeLeft(address program) returns (uint64);
    function codehashKeepalive(bytes32 codehash);
    function codehashIsCached(bytes32 codehash) returns (bool);
    function allCacheManagers() returns (address[]);
    function addWasmCacheManager(address manager);
    function setL1PricePerUnit(uint256 price);
    function becomeChainOwner();

    event ProgramActivated(bytes32 indexed codehash, bytes32 moduleHash, address program, uint256 dataFee, uint16 version);

    error ProgramNeedsUpgrade(uint16 version, uint16 stylusVersion);
    error ProgramExpired(uint64 age);
    error ProgramKeepaliveTooSoon(uint64 age);
    error ProgramInsufficientValue(uint256 have, uint256 want);
}

fn revert_of<E: SolError>(chain: &Chain, call: impl SolCall) -> E {
    E::abi_decode(&chain.call(ARB_WASM, call.abi_encode()).unwrap_err().data.unwrap()).unwrap()
}

fn has_code(chain: &Chain, address: Address) -> bool {
    !chain.get::<Bytes>("eth_getCode", json!([address])).is_empty()
}

#[test]
fn activation_takes_the_data_fee_and_gives_back_the_rest() {
    let chain = Chain::new();
    let program = chain.deploy(&pack(&echo()));
    let wanted =
        revert_of::<ProgramInsufficientValue>(&chain, activateProgramCall { program }).want;
    let before = chain.balance(DEV_ADDRESS);

    let receipt = chain.send(ARB_WASM, activateProgramCall { program }.abi_encode(), FEE);

    let event = ProgramActivated::decode_log(&receipt.logs()[0].inner).unwrap();
    assert_eq!((event.codehash, event.dataFee), (chain.code_hash(program), wanted));
    assert_eq!(
        before - chain.balance(DEV_ADDRESS),
        wanted + U256::from(receipt.gas_used as u128 * BASE_FEE)
    );
    // About half a megabyte of machine code, at a little over 0.083 gwei a byte.
    assert_eq!(wanted / U256::from(10u64.pow(12)), U256::from(43));
}

#[test]
fn a_program_runs_to_the_last_second_of_its_year_and_again_once_activated() {
    let chain = Chain::new();
    let program = chain.program(&echo());

    chain.wait(chain.view(ARB_WASM, programTimeLeftCall { program }));
    assert!(chain.call(program, []).is_ok());

    chain.wait(1);
    assert!(chain.call(program, []).unwrap_err().message.starts_with("ProgramExpired"));
    assert_eq!(
        revert_of::<ProgramExpired>(&chain, programVersionCall { program }).age,
        365 * DAY + 1
    );

    chain.activate(program);
    assert!(chain.call(program, []).is_ok());
}

#[test]
fn a_program_can_be_kept_alive_once_it_is_31_days_old() {
    let chain = Chain::new();
    let program = chain.program(&echo());
    let keepalive = codehashKeepaliveCall { codehash: chain.code_hash(program) };
    let age = || 365 * DAY - chain.view(ARB_WASM, programTimeLeftCall { program });

    chain.wait(31 * DAY - age() - 1);
    assert_eq!(revert_of::<ProgramKeepaliveTooSoon>(&chain, keepalive.clone()).age, 31 * DAY - 1);

    chain.wait(1);
    chain.send(ARB_WASM, keepalive.abi_encode(), FEE);
    assert_eq!(age(), 0);
}

#[test]
fn a_new_stylus_version_stops_programs_until_they_are_activated_again() {
    let chain = Chain::new();
    let program = chain.program(&echo());
    chain.send(ARB_WASM_CACHE, cacheProgramCall { program }.abi_encode(), 0);

    assert_eq!(chain.number("devnet_bumpStylusVersion", json!([])), 3);

    assert!(chain.call(program, []).is_err());
    let error = revert_of::<ProgramNeedsUpgrade>(&chain, programVersionCall { program });
    assert_eq!((error.version, error.stylusVersion), (2, 3));
    chain.activate(program);
    assert!(chain.call(program, []).is_ok());
    assert!(
        chain.view(ARB_WASM_CACHE, codehashIsCachedCall { codehash: chain.code_hash(program) })
    );
}

#[test]
fn only_owners_and_cache_managers_may_cache() {
    let chain = Chain::new();
    let (manager, program) = (Address::repeat_byte(1), chain.program(&echo()));
    let data = Bytes::from(cacheProgramCall { program }.abi_encode());
    let request = json!({ "from": manager, "to": ARB_WASM_CACHE, "data": data });
    assert!(chain.call_with(request.clone()).is_err());

    chain.send(ARB_OWNER, addWasmCacheManagerCall { manager }.abi_encode(), 0);

    assert!(chain.call_with(request).is_ok());
    assert_eq!(chain.view(ARB_WASM_CACHE, allCacheManagersCall {}), [manager]);
}

#[test]
fn a_bare_chain_is_set_up_as_the_devnode_script_does_it() {
    let chain = Chain::with(Config { bare: true, ..Config::default() });
    let zero_price = setL1PricePerUnitCall { price: U256::ZERO }.abi_encode();
    assert!(!has_code(&chain, CREATE2_DEPLOYER) && !has_code(&chain, Version::V07.address()));
    assert!(
        chain.call(ARB_OWNER, zero_price.clone()).unwrap_err().message.starts_with("unauthorized")
    );

    chain.send(ARB_DEBUG, becomeChainOwnerCall {}.abi_encode(), 0);
    chain.send(ARB_OWNER, zero_price, 0);
    chain.send(CREATE2_DEPLOYER_SIGNER, [], CREATE2_DEPLOYER_FUNDING.to());
    chain
        .get::<Value>("eth_sendRawTransaction", json!([Bytes::from(CREATE2_DEPLOYER_TRANSACTION)]));

    assert!(has_code(&chain, CREATE2_DEPLOYER));
}

#[test]
fn an_l1_price_is_refused_rather_than_ignored() {
    let error =
        Chain::new().call(ARB_OWNER, setL1PricePerUnitCall { price: U256::ONE }.abi_encode());

    assert!(error.unwrap_err().message.contains("has no L1"));
}

#[test]
fn the_default_chain_has_both_entry_points() {
    let chain = Chain::new();

    assert!(Version::ALL.iter().all(|version| has_code(&chain, version.address())));
}

#[test]
fn without_the_p256_precompile_its_address_is_empty() {
    // With the key and the nonce both 1, r is the generator's x, and s is r plus the hash.
    let x = hex!("6b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296");
    let y = hex!("4fe342e2fe1a7f9b8ee7eb4a7c0f9e162bce33576b315ececbb6406837bf51f5");
    let s = (U256::from_be_bytes(x) + U256::ONE).to_be_bytes();
    let input = [U256::ONE.to_be_bytes(), x, s, x, y].concat();
    let without = Chain::with(Config { p256_precompile: false, bare: true, ..Config::default() });

    assert_eq!(
        Chain::new().call(u64_to_address(0x100), input.clone()).unwrap(),
        U256::ONE.to_be_bytes_vec()
    );
    assert!(without.call(u64_to_address(0x100), input).unwrap().is_empty());
}
