//! ArbWasmCache: marks programs as cached, which makes entering them cheaper.

use alloy_primitives::B256;
use alloy_sol_types::{SolValue, sol};

use self::ArbWasmCache::ArbWasmCacheCalls as Calls;
use super::{
    call::{Call, Failure, Method, Mutability, READ_GAS},
    programs::{Inactive, Record, stylus_version},
    storage::Set,
};

sol! {
    interface ArbWasmCache {
        function cacheProgram(address program) external;
        function evictCodehash(bytes32 codehash) external;
        function codehashIsCached(bytes32 codehash) external view returns (bool);
        function isCacheManager(address manager) external view returns (bool);
        function allCacheManagers() external view returns (address[] memory);

        event UpdateProgramCache(address indexed manager, bytes32 indexed codehash, bool cached);
    }
}

impl Method for Calls {
    fn mutability(&self) -> Mutability {
        match self {
            Self::cacheProgram(_) | Self::evictCodehash(_) => Mutability::NonPayable,
            _ => Mutability::View,
        }
    }

    fn run(self, call: &mut Call) -> Result<Vec<u8>, Failure> {
        Ok(match self {
            Self::cacheProgram(args) => {
                let code_hash = call.code_hash(args.program)?;
                set_cached(call, code_hash, true)?;
                Vec::new()
            }
            Self::evictCodehash(args) => {
                set_cached(call, args.codehash, false)?;
                Vec::new()
            }
            Self::codehashIsCached(args) => Record::load(call, args.codehash)?.cached.abi_encode(),
            Self::isCacheManager(args) => {
                Set::CacheManagers.contains(call, args.manager)?.abi_encode()
            }
            Self::allCacheManagers(_) => Set::CacheManagers.members(call)?.abi_encode(),
        })
    }
}

fn set_cached(call: &mut Call, code_hash: B256, cached: bool) -> Result<(), Failure> {
    let manager = call.inputs.caller;
    if !Set::CacheManagers.contains(call, manager)? && !Set::ChainOwners.contains(call, manager)? {
        return Err(Failure::Burn);
    }
    let current = stylus_version(call)?;
    let record = Record::load(call, code_hash)?;
    if cached {
        // Here Nitro reports a program that was never activated as one of version 0.
        record.if_active(current, call.now()).map_err(|inactive| match inactive {
            Inactive::NotActivated => Inactive::NeedsUpgrade { version: 0, current },
            other => other,
        })?;
    }
    if record.cached == cached {
        return Ok(());
    }

    call.emit(&ArbWasmCache::UpdateProgramCache { manager, codehash: code_hash, cached })?;
    // Pays for reading the module's hash, and for loading the module.
    call.spend(READ_GAS + u64::from(record.uncached_entry))?;
    Record { cached, ..record }.save(call, code_hash)
}
