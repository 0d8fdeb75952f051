//! The parts of Arbitrum's precompiles that Stile calls.

#![allow(missing_docs, reason = "Arbitrum documents these")]

use alloy_primitives::{Address, address};
use alloy_sol_types::sol;

pub const ARB_OWNER_PUBLIC: Address = Address::with_last_byte(0x6b);
pub const ARB_OWNER: Address = Address::with_last_byte(0x70);
pub const ARB_WASM: Address = Address::with_last_byte(0x71);
pub const ARB_WASM_CACHE: Address = Address::with_last_byte(0x72);
pub const NODE_INTERFACE: Address = Address::with_last_byte(0xc8);
pub const ARB_DEBUG: Address = Address::with_last_byte(0xff);
pub const P256_VERIFY: Address = address!("0x0000000000000000000000000000000000000100");

sol! {
    interface ArbOwnerPublic {
        function isChainOwner(address account) external view returns (bool);
    }

    interface NodeInterface {
        function gasEstimateL1Component(address to, bool contractCreation, bytes data) external payable
            returns (uint64 gasEstimateForL1, uint256 baseFee, uint256 l1BaseFeeEstimate);
    }

    interface ArbOwner {
        function setL1PricePerUnit(uint256 pricePerUnit) external;
    }

    #[sol(abi)]
    interface ArbWasm {
        error ProgramNotWasm();
        error ProgramNotActivated();
        error ProgramNeedsUpgrade(uint16 version, uint16 stylusVersion);
        error ProgramExpired(uint64 ageInSeconds);
        error ProgramUpToDate();
        error ProgramKeepaliveTooSoon(uint64 ageInSeconds);
        error ProgramInsufficientValue(uint256 have, uint256 want);

        function stylusVersion() external view returns (uint16 version);
        function codehashVersion(bytes32 codehash) external view returns (uint16 version);
        function activateProgram(address program) external payable returns (uint16 version, uint256 dataFee);
        function codehashKeepalive(bytes32 codehash) external payable;
        function programTimeLeft(address program) external view returns (uint64 secondsLeft);
    }

    interface ArbWasmCache {
        function cacheProgram(address program) external;
        function codehashIsCached(bytes32 codehash) external view returns (bool);
    }

    interface ArbDebug {
        function becomeChainOwner() external;
    }
}
